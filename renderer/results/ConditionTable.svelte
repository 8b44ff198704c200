<script lang="ts">
  import type { RunSummary } from '../../shared/api/results';
  import { formatValue } from '../format';
  import { conditionColumns } from './condition-columns';

  const { summary }: { summary: RunSummary } = $props();
  const columns = $derived(conditionColumns(summary));
</script>

<table aria-label="Conditions">
  <thead>
    <tr>
      <th>Condition</th>
      {#each columns as { title } (title)}<th>{title}</th>{/each}
      <td></td>
    </tr>
  </thead>
  <tbody>
    {#each summary.conditions as result, i (i)}
      {@const isInDoubt = result.threshold !== null && result.reason !== null}
      {@const showsReason = isInDoubt || (summary.status === 'finished' && summary.variable)}
      <tr>
        <td>{result.condition}</td>
        {#each columns as column (column.title)}
          <td class:main={column.isMain}>{formatValue(column.valueOf(result), column.decimals)}</td>
        {/each}
        <td class="reason {isInDoubt ? 'warning' : 'muted'}">
          {showsReason ? result.reason : ''}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  .main {
    font-weight: bold;
  }
  .reason {
    white-space: normal;
  }
</style>
