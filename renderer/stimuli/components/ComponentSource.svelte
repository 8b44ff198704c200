<!-- The buttons that replace a stimulus's formulas or its table. -->
<script lang="ts">
  import type { Components } from '../../../shared/model/stimulus';
  import { attempt } from '../../state/app.svelte';
  import { showDialog } from '../../state/dialogs.svelte';
  import { startFromFormulas, writeOutAsTable } from './component-edits';
  import ReadTableDialog from './ReadTableDialog.svelte';

  const { stimulus }: { stimulus: Components } = $props();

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
  <button onclick={() => showDialog(ReadTableDialog, {})}>Read a table…</button>
</div>
