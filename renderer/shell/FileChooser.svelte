<!-- The browser host's file dialog. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Response } from '../../shared/api/contract';
  import { hasExtension, withExtension, type FileRequest } from '../../shared/api/exports';
  import { safeFileName } from '../../shared/util/file-names';
  import { messageOf } from '../../shared/util/refusal';
  import { call } from '../api';
  import Check from '../controls/Check.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { request, done }: { request: FileRequest } & DialogProps<string> = $props();
  const { mode, title, extensions, suggestedName } = untrack(() => request);
  const MOST_SHOWN = 1000;

  let listing: Response<'files.browse'> | null = $state.raw(null);
  let name = $state(
    mode === 'save' ? withExtension(safeFileName(suggestedName ?? 'Untitled'), extensions) : '',
  );
  let showAll = $state(false);
  let error: string | null = $state(null);
  /** The existing file that the user has been warned of. */
  let replacing: string | null = $state(null);

  const entries = $derived.by(() =>
    (listing?.entries ?? []).filter(
      (entry) => entry.isFolder || (mode !== 'folder' && (showAll || hasExtension(entry.name, extensions))),
    ),
  );

  async function enter(folder: string | null): Promise<void> {
    try {
      [listing, error] = [await call('files.browse', { folder }), null];
    } catch (problem) {
      error = messageOf(problem);
    }
  }
  const opened = enter(null);

  function inside(entry: string): string {
    if (/^([a-z]:)?[/\\]/i.test(entry) || !listing) return entry;
    return listing.folder + (listing.folder.endsWith(listing.separator) ? '' : listing.separator) + entry;
  }

  async function accept(): Promise<void> {
    await opened;
    const typed = inside(name.trim());
    if (mode === 'folder') return done(typed);
    const folder = await call('files.browse', { folder: typed }).catch(() => null);
    if (folder) [listing, name] = [folder, ''];
    else if (mode === 'open') done(typed);
    else {
      const path = withExtension(typed, extensions);
      if (replacing !== path && (await call('files.exists', { path }))) replacing = path;
      else done(path);
    }
  }

  function choose(entry: { name: string; isFolder: boolean }): void {
    if (entry.isFolder) void enter(inside(entry.name));
    else [name, replacing] = [entry.name, null];
  }

  const label = $derived(
    replacing ? 'Replace' : { open: 'Open', save: 'Save', folder: 'Use this folder' }[mode],
  );
</script>

<Dialog
  {title}
  widthPx={620}
  accept={{ label, disabled: mode !== 'folder' && name.trim() === '', action: accept }}
  oncancel={() => done(null)}
>
  <label class="row">
    {mode === 'folder' ? 'New folder or path' : 'Name or path'}
    <input
      class="grow"
      autocomplete="off"
      bind:value={name}
      oninput={() => (replacing = null)}
      onfocus={(event) => event.currentTarget.select()}
    />
  </label>
  <div class="row">
    <button
      type="button"
      disabled={listing?.parent === listing?.folder}
      onclick={() => enter(listing?.parent ?? null)}
    >
      ↑ Up
    </button>
    <span class="grow clip" title={listing?.folder}>{listing?.folder}</span>
    {#if mode === 'open'}<Check
        label="All files"
        value={showAll}
        onvalue={(value) => (showAll = value)}
      />{/if}
  </div>
  <div class="entries scroll">
    {#each entries.slice(0, MOST_SHOWN) as entry (entry.name)}
      <button
        type="button"
        class="quiet clip"
        class:folder={entry.isFolder}
        onclick={() => choose(entry)}
        ondblclick={() => entry.isFolder || accept()}
      >
        {entry.name}{entry.isFolder ? listing?.separator : ''}
      </button>
    {:else}
      <p class="empty">Nothing of this kind is here.</p>
    {/each}
  </div>
  {#if error}<p class="callout error" role="alert">{error}</p>{/if}
  {#if replacing}<p class="callout warning" role="alert">{replacing} exists already.</p>{/if}
</Dialog>

<style>
  .entries {
    display: flex;
    flex-direction: column;
    height: 280px;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  .entries button {
    text-align: left;
  }
  .folder {
    font-weight: 600;
  }
</style>
