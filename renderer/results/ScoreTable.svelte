<!-- The score at each value of one condition. -->
<script lang="ts">
  import type { RunDetail, RunSummary } from '../../shared/api/results';
  import { formatSignificant, formatValue } from '../format';
  import { scoreLabelOf } from './result-plots';

  const { summary, points }: { summary: RunSummary; points: RunDetail['functions'][number]['points'] } =
    $props();
  const hasDPrime = $derived(points.some(({ dPrime }) => dPrime !== null));
</script>

<table aria-label="Scores">
  <thead>
    <tr>
      {#if summary.variable}<th>Value</th>{/if}
      <th>{scoreLabelOf(summary)}</th>
      <th>%</th>
      <th>95 % interval</th>
      {#if hasDPrime}<th>d′</th>{/if}
    </tr>
  </thead>
  <tbody>
    {#each points as { value, correct, trials, low, high, dPrime } (value)}
      <tr>
        {#if summary.variable}<td>{value === null ? '–' : formatSignificant(value)}</td>{/if}
        <td>{correct} of {trials}</td>
        <td>{formatValue((100 * correct) / trials)}</td>
        <td>{formatValue(100 * low)} to {formatValue(100 * high)}</td>
        {#if hasDPrime}<td>{formatValue(dPrime, 2)}</td>{/if}
      </tr>
    {/each}
  </tbody>
</table>
