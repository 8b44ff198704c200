<!-- Each track's own result in one condition. -->
<script lang="ts">
  import type { Breakdown, Measure } from '../../shared/api/results';
  import { formatResult } from '../format';
  import { measureTitle } from './measures';

  /** `measure` is the threshold, or the value at which a track stopped. */
  const { tracks, measure }: { tracks: Breakdown['tracks']; measure: Measure } = $props();
</script>

<div class="scroll">
  <table aria-label="Tracks">
    <thead>
      <tr><th>Repeat</th><th>{measureTitle(measure)}</th><th>Trials</th><td></td></tr>
    </thead>
    <tbody>
      {#each tracks as { repeat, threshold, stoppedAt, trials, reason } (repeat)}
        <tr>
          <td>{repeat}</td>
          <td>{formatResult(stoppedAt ?? threshold)}</td>
          <td>{trials}</td>
          <td class="reason {threshold === null ? 'muted' : 'warning'}">
            {reason ?? (stoppedAt === null ? 'No rating stopped it.' : '')}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  div {
    flex: none;
    max-height: 200px;
  }
  .reason {
    white-space: normal;
  }
</style>
