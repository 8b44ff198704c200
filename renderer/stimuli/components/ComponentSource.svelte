<!-- The buttons that replace a stimulus's formulas or its table. -->
<script lang="ts">
  import type { Components } from '../../../shared/model/stimuli/stimulus';
  import { attempt } from '../../state/app.svelte';
  import { showDialog } from '../../state/dialogs.svelte';
  import ReadTableDialog from '../ReadTableDialog.svelte';
  import { readTable, startFromFormulas, writeOutAsTable } from './component-edits';

  const { stimulus }: { stimulus: Components } = $props();

  const DIALOG = {
    title: 'Read a table of components',
    help: 'Paste one row for each component, or choose a file. The gain and the phase may be left out. The table replaces the present components, and Undo brings them back.',
    label: 'Table of components',
    example: 'frequency (Hz)\tgain (dB)\tphase (deg)\n1000\t0\t0\n1200\t-6\t90',
    extensions: ['csv', 'tsv', 'txt', 'dat', 'xlsx'],
    read: readTable,
  };

  function changeForm(): void {
    if (stimulus.formulas) writeOutAsTable(stimulus);
    else startFromFormulas();
  }
</script>

<div class="row">
  <button onclick={() => attempt(changeForm)}>
    {stimulus.formulas ? 'Turn into a table' : 'Use formulas'}
  </button>
  <span class="grow"></span>
  <button onclick={() => showDialog(ReadTableDialog, DIALOG)}>Read a table…</button>
</div>
