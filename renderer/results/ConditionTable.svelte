<script lang="ts">
  import type { ConditionResult, RunSummary } from '../../shared/api/results';
  import { conditionColumns } from './condition-columns';

  const { summary }: { summary: RunSummary } = $props();
  const columns = $derived(conditionColumns(summary));

  /** The doubts about the whole run stand above the table, and are only marked here. */
  function ownReason({ reason }: ConditionResult): string {
    const own = summary.doubts.reduce((rest, doubt) => rest.replace(doubt, ''), reason ?? '').trim();
    return own || (reason ? 'In doubt' : '');
  }
</script>

<table aria-label="Conditions">
  <thead>
    <tr>
      <th>Condition</th>
      {#each columns as { title }, i (i)}<th>{title}</th>{/each}
      <td></td>
    </tr>
  </thead>
  <tbody>
    {#each summary.conditions as result, i (i)}
      {@const isInDoubt = result.threshold !== null && result.reason !== null}
      {@const showsReason = isInDoubt || (summary.status === 'finished' && summary.variable)}
      <tr>
        <td>{result.condition}</td>
        {#each columns as column, place (place)}<td class:main={place === 0}>
            {column.textOf(result)}
          </td>{/each}
        <td class="reason {isInDoubt ? 'warning' : 'muted'}">
          {showsReason ? ownReason(result) : ''}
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
