<!-- The earlier results that an experiment's formulas get, and the runs that they come from. -->
<script lang="ts">
  import type { UsedThreshold } from '../../shared/model/run';
  import { thresholdCall } from '../../shared/model/experiments/threshold-names';
  import { formatDateTime, formatResult } from '../format';
  import { storedRuns } from '../state/stored-runs.svelte';

  const { thresholds = [] }: { thresholds: UsedThreshold[] | undefined } = $props();

  function sourceOf({ run: id }: UsedThreshold): string {
    const run = storedRuns.runs.find((each) => each.id === id || each.copies.includes(id));
    if (!run) return `the run ${id}`;
    return `${run.participant}’s ${run.simulated ? 'rehearsal' : 'run'} of “${run.experiment}” on ${formatDateTime(run.startedAt)}`;
  }
</script>

{#each thresholds as used, i (i)}
  <p>{thresholdCall(used)} is <b>{formatResult(used.value)} {used.unit}</b>, from {sourceOf(used)}.</p>
{/each}
