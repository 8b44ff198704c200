<!-- Takes a table as pasted text or as a file. -->
<script lang="ts" module>
  /** Text that was not used is still there when the same dialog is opened again. */
  const texts: Record<string, string> = $state({});
</script>

<script lang="ts">
  import type { FileSource } from '../../shared/api/contract';
  import { messageOf } from '../../shared/util/refusal';
  import Dialog from '../controls/Dialog.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { chooseFile } from '../state/prompts';
  import { pastedText } from './pasted-text';

  interface Props extends DialogProps<true> {
    title: string;
    help: string;
    label: string;
    example: string;
    extensions: string[];
    /** Uses the table, or rejects with the reason. */
    read(source: FileSource): Promise<void>;
  }
  const { title, help, label, example, extensions, read, done }: Props = $props();
  const text = $derived(texts[title] ?? '');
  let error: string | null = $state(null);

  async function use(source: FileSource): Promise<void> {
    try {
      await read(source);
      texts[title] = '';
      done(true);
    } catch (problem) {
      error = messageOf(problem);
    }
  }

  async function useFile(): Promise<void> {
    const path = await chooseFile('open', title, extensions);
    if (path !== null) await use({ path });
  }
</script>

<Dialog
  {title}
  oncancel={() => done(null)}
  accept={{ label: 'Use this text', disabled: text.trim() === '', action: () => use(pastedText(text)) }}
>
  <p>{help}</p>
  <textarea aria-label={label} rows="10" spellcheck="false" placeholder={example} bind:value={texts[title]}
  ></textarea>
  {#if error}<p class="callout error" role="alert">{error}</p>{/if}
  {#snippet buttons()}<button type="button" onclick={useFile}>Choose a file…</button>{/snippet}
</Dialog>

<style>
  textarea {
    font-family: ui-monospace, Consolas, monospace;
    tab-size: 16;
  }
</style>
