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
  const MAX_SHOWN = 1000;

  let listing: Response<'files.browse'> | null = $state.raw(null);
  let name = $state(
    mode === 'save' ? withExtension(safeFileName(suggestedName ?? 'Untitled'), extensions) : '',
  );
  let showAll = $state(false);
  let error: string | null = $state(null);
  /** The existing file that the user has been warned of. */
  let pathToReplace: string | null = $state(null);

  function isListed(entry: { name: string; isFolder: boolean }): boolean {
    if (entry.isFolder) return true;
    if (mode === 'folder') return false;
    return showAll || hasExtension(entry.name, extensions);
  }

  const entries = $derived.by(() => (listing?.entries ?? []).filter(isListed));

  async function openFolder(folder: string | null): Promise<void> {
    try {
      listing = await call('files.browse', { folder });
      error = null;
    } catch (problem) {
      error = messageOf(problem);
    }
  }
  const firstFolderOpened = openFolder(null);

  function fullPath(entry: string): string {
    const isAbsolute = /^([a-z]:)?[/\\]/i.test(entry);
    if (isAbsolute || !listing) return entry;
    const { folder, separator, home } = listing;
    if (/^~([/\\]|$)/.test(entry)) return home + entry.slice(1);
    return folder.endsWith(separator) ? folder + entry : folder + separator + entry;
  }

  async function accept(): Promise<void> {
    await firstFolderOpened;
    const typedPath = fullPath(name.trim());
    if (mode === 'folder') return done(typedPath);
    const folder = await call('files.browse', { folder: typedPath }).catch(() => null);
    if (folder) {
      listing = folder;
      name = '';
      return;
    }
    if (mode === 'open') return done(typedPath);
    const path = withExtension(typedPath, extensions);
    const needsWarning = pathToReplace !== path && (await call('files.exists', { path }));
    if (needsWarning) pathToReplace = path;
    else done(path);
  }

  function choose(entry: { name: string; isFolder: boolean }, { detail: clickCount }: MouseEvent): void {
    // After a folder has opened, the second click of a double click lands on an entry of that folder.
    if (clickCount > 1) {
      if (!entry.isFolder && entry.name === name) void accept();
    } else if (entry.isFolder) {
      void openFolder(fullPath(entry.name));
    } else {
      name = entry.name;
      pathToReplace = null;
    }
  }

  const ACCEPT_LABELS = { open: 'Open', save: 'Save', folder: 'Use this folder' };
  const label = $derived(pathToReplace ? 'Replace' : ACCEPT_LABELS[mode]);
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
      oninput={() => (pathToReplace = null)}
      onfocus={(event) => event.currentTarget.select()}
    />
  </label>
  <div class="row">
    <button
      type="button"
      disabled={listing?.parent === listing?.folder}
      onclick={() => openFolder(listing?.parent ?? null)}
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
    {#each entries.slice(0, MAX_SHOWN) as entry (entry.name)}
      <button
        type="button"
        class="quiet clip"
        class:folder={entry.isFolder}
        onclick={(event) => choose(entry, event)}
      >
        {entry.name}{entry.isFolder ? listing?.separator : ''}
      </button>
    {:else}
      <p class="empty">This folder has no files of this type.</p>
    {/each}
  </div>
  {#if error}<p class="callout error" role="alert">{error}</p>{/if}
  {#if pathToReplace}<p class="callout warning" role="alert">{pathToReplace} exists already.</p>{/if}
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
