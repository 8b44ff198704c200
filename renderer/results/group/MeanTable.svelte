<!-- The means of the group's plot, as numbers. -->
<script lang="ts">
  import { formatPrecisely } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import type { Arrangement } from './factors';
  import { formatLevel } from './group-traces';
  import type { GroupData } from './observations';
  import { groupSeries } from './series';

  const { data, arrangement }: { data: GroupData; arrangement: Arrangement } = $props();
  const { unit, isLogarithmic } = $derived(data.measure);
</script>

<FoldedGroup title="The means as numbers" isUsed={false}>
  <table>
    <thead>
      <tr>
        {#each [arrangement.x ?? 'Condition', ...arrangement.lines] as title (title)}<th scope="col">
            {title}
          </th>{/each}
        <th scope="col">Participants</th>
        <th scope="col">{isLogarithmic ? 'Geometric mean' : 'Mean'}{unit && ` (${unit})`}</th>
        <th scope="col">Standard error{isLogarithmic ? ' (factor)' : ''}</th>
      </tr>
    </thead>
    <tbody>
      {#each groupSeries(data, arrangement) as { levels, points }, line (line)}
        {#each points as { x, participants, mean, standardError } (x)}
          <tr>
            {#each [x, ...levels] as level, i (i)}<td>{formatLevel(level)}</td>{/each}
            <td>{participants.length}</td>
            <td>{formatPrecisely(mean)}</td>
            <td>{standardError === null ? '–' : formatPrecisely(standardError)}</td>
          </tr>
        {/each}
      {/each}
    </tbody>
  </table>
</FoldedGroup>
