<!-- Whether formulas or a table give the components. -->
<script lang="ts">
  import type { Components } from '../../../shared/model/stimulus';
  import Segmented from '../../controls/Segmented.svelte';
  import { attempt } from '../../state/app.svelte';
  import { showDialog } from '../../state/dialogs.svelte';
  import { useFormulas, useTable } from './component-edits';
  import ReadTableDialog from './ReadTableDialog.svelte';

  const { stimulus }: { stimulus: Components } = $props();
  const hasFormulas = $derived(stimulus.formulas !== null);

  function choose(wantsFormulas: boolean): void {
    if (wantsFormulas === hasFormulas) return;
    void attempt(() => (wantsFormulas ? useFormulas(stimulus) : useTable(stimulus)));
  }
</script>

<div class="row">
  <Segmented
    label="Components from"
    value={hasFormulas}
    choices={[
      [true, 'Formulas'],
      [false, 'Table'],
    ]}
    onvalue={choose}
  />
  <span class="grow"></span>
  <button onclick={() => showDialog(ReadTableDialog, {})}>Read a table…</button>
</div>
