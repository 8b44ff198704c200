<script lang="ts">
  import type { RunSummary } from '../../shared/results';
  import { shown } from '../format';

  const { summary }: { summary: RunSummary } = $props();
  const unit = $derived(summary.unit && ` (${summary.unit})`);
</script>

<table aria-label="Conditions">
  <thead>
    <tr>
      <th>Condition</th><th>Trials</th><th>Correct (%)</th>
      {#if summary.variable}<th>Threshold{unit}</th><th>SD</th>{:else}<th>d′</th>{/if}
      <td></td>
    </tr>
  </thead>
  <tbody>
    {#each summary.conditions as result, i (i)}
      <tr>
        <td>{result.condition}</td><td>{result.trials}</td><td>{shown(result.percentCorrect)}</td>
        {#if summary.variable}<td><b>{shown(result.threshold, 2)}</b></td><td>
            {shown(result.sd, 2)}
          </td>{:else}<td>{shown(result.dPrime, 2)}</td>{/if}
        <td class="muted">{summary.status === 'finished' && summary.variable ? result.reason : ''}</td>
      </tr>
    {/each}
  </tbody>
</table>
