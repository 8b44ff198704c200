<script lang="ts">
  import type { RunSummary } from '../../shared/api/results';
  import { PROCEDURES } from '../../shared/model/experiment';
  import { formatValue } from '../format';

  const { summary }: { summary: RunSummary } = $props();
  const unit = $derived(summary.unit && ` (${summary.unit})`);
  const hasReversals = $derived(PROCEDURES[summary.procedure].hasReversals);
  const hasRepeats = $derived(summary.conditions.some(({ thresholdSd }) => thresholdSd !== null));
</script>

<table aria-label="Conditions">
  <thead>
    <tr>
      <th>Condition</th><th>Trials</th><th>Correct (%)</th>
      {#if summary.variable}<th>Threshold{unit}</th>{:else}<th>d′</th>{/if}
      {#if hasReversals}<th>SD of reversals</th>{/if}
      {#if hasRepeats}<th>SD of thresholds</th>{/if}
      <td></td>
    </tr>
  </thead>
  <tbody>
    {#each summary.conditions as result, i (i)}
      {@const isInDoubt = result.threshold !== null && result.reason !== null}
      {@const showsReason = isInDoubt || (summary.status === 'finished' && summary.variable)}
      <tr>
        <td>{result.condition}</td><td>{result.trials}</td><td>{formatValue(result.percentCorrect)}</td>
        {#if summary.variable}<td><b>{formatValue(result.threshold, 2)}</b></td>{:else}<td>
            {formatValue(result.dPrime, 2)}
          </td>{/if}
        {#if hasReversals}<td>{formatValue(result.reversalSd, 2)}</td>{/if}
        {#if hasRepeats}<td>{formatValue(result.thresholdSd, 2)}</td>{/if}
        <td class="reason {isInDoubt ? 'warning' : 'muted'}">
          {showsReason ? result.reason : ''}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  .reason {
    white-space: normal;
  }
</style>
