<script lang="ts" module>
  /** Text that was not used is still there when the dialog is opened again. */
  let text = $state('');
</script>

<script lang="ts">
  import type { FileSource } from '../../../shared/api/contract';
  import { messageOf } from '../../../shared/util/refusal';
  import Dialog from '../../controls/Dialog.svelte';
  import type { DialogProps } from '../../state/dialogs.svelte';
  import { chooseFile } from '../../state/prompts';
  import { pastedText, readTable } from './component-edits';

  const { done }: DialogProps<true> = $props();
  const EXAMPLE = 'frequency (Hz)\tgain (dB)\tphase (deg)\n1000\t0\t0\n1200\t-6\t90';
  let error: string | null = $state(null);

  async function read(source: FileSource): Promise<void> {
    try {
      await readTable(source);
      text = '';
      done(true);
    } catch (problem) {
      error = messageOf(problem);
    }
  }

  async function readFile(): Promise<void> {
    const path = await chooseFile('open', 'Choose a table of components', [
      'csv',
      'tsv',
      'txt',
      'dat',
      'xlsx',
    ]);
    if (path !== null) await read({ path });
  }
</script>

<Dialog
  title="Read a table of components"
  oncancel={() => done(null)}
  accept={{ label: 'Use this text', disabled: text.trim() === '', action: () => read(pastedText(text)) }}
>
  <p>
    Paste one row for each component, or choose a file. The gain and the phase may be left out. The table
    replaces the present components, and Undo brings them back.
  </p>
  <textarea
    aria-label="Table of components"
    rows="10"
    spellcheck="false"
    placeholder={EXAMPLE}
    bind:value={text}></textarea>
  {#if error}<p class="callout error" role="alert">{error}</p>{/if}
  {#snippet buttons()}<button type="button" onclick={readFile}>Choose a file…</button>{/snippet}
</Dialog>

<style>
  textarea {
    font-family: ui-monospace, Consolas, monospace;
    tab-size: 16;
  }
</style>
