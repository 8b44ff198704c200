<!-- Lets the user choose among copies of a run that went on differently. The others are excluded, and stay on the disk. -->
<script lang="ts">
  import type { RunSummary } from '../../shared/api/results';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import { formatDateTime, formatResult } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { storedRuns } from '../state/stored-runs.svelte';

  const { summary }: { summary: RunSummary } = $props();
  const MOST_RESULTS = 6;
  const versions = $derived(
    storedRuns.runs.filter(({ id }) => id === summary.id || summary.otherVersions.includes(id)),
  );

  function describe({ status, trialCount, conditions, unit, lastDay }: RunSummary): string {
    const results = conditions.flatMap(({ condition, threshold }) => {
      if (threshold === null) return [];
      return `${conditions.length > 1 ? `${condition}: ` : ''}${formatResult(threshold)} ${unit}`;
    });
    const end = lastDay ? ` until ${formatDateTime(lastDay.at)}` : '';
    return [status, plural(trialCount, 'trial') + end, ...results.slice(0, MOST_RESULTS)].join(', ');
  }

  async function keep({ id: keptId, simulated }: RunSummary): Promise<void> {
    for (const { id } of versions.filter((version) => version.id !== keptId)) {
      await call('results.exclude', { id, reason: `Another version of this run was chosen: ${keptId}` });
    }
    app.shownRun = { id: keptId, simulated };
    await storedRuns.refresh();
  }
</script>

<div class="stack callout warning flowing" role="group" aria-label="Versions of this run">
  <p>
    Copies of this run went on differently. Until you keep one, none is in the group’s plot. The others are
    then excluded.
  </p>
  {#each versions as version (version.id)}
    <div class="row">
      <span class="grow">
        <bdi>{version.id}</bdi>{version.id === summary.id ? ' (shown here)' : ''}: {describe(version)}
      </span>
      <button onclick={() => attempt(() => keep(version))}>Keep this version</button>
    </div>
  {/each}
</div>
