<!-- The measures at each value of one condition. -->
<script lang="ts">
  import type { Breakdown } from '../../shared/api/results';
  import { formatSignificant } from '../format';
  import { formatMeasure, measureColumns, measureIn, measureTitle } from './measures';

  const { byValue, unit }: { byValue: Breakdown['byValue']; unit: string } = $props();
  const columns = $derived(measureColumns(byValue.map(({ measures }) => measures)));
</script>

<table aria-label="Results by value">
  <thead>
    <tr>
      <th>Value{unit ? ` (${unit})` : ''}</th>
      {#each columns as column (column.id)}<th>{measureTitle(column)}</th>{/each}
      <th>Trials</th>
    </tr>
  </thead>
  <tbody>
    {#each byValue as { value, trials, measures } (value)}
      <tr>
        <td>{formatSignificant(value)}</td>
        {#each columns as { id } (id)}<td>{formatMeasure(measureIn(measures, id))}</td>{/each}
        <td>{trials}</td>
      </tr>
    {/each}
  </tbody>
</table>
