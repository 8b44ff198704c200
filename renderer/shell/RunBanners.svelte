<!-- Points to runs that need the user: one that has paused, one that can be resumed, and those that a rename left behind. -->
<script lang="ts">
  import { canBeResumed, type RunSummary } from '../../shared/api/results';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import { formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { storedRuns } from '../state/stored-runs.svelte';
  import { showInStudy } from '../study/study-view.svelte';
  import { runCommand } from './commands';

  /** The ids of runs and the names of folders. */
  let dismissed: string[] = $state.raw([]);
  const runScreen = $derived(app.isInVisit || editor.isLocked ? 'Study' : 'Experiments');
  const leftFolder = $derived(storedRuns.list?.leftFolder);
  /** Only the latest real run is pointed to. An earlier one was passed over on purpose. */
  const interrupted = $derived.by(() => {
    const latest = storedRuns.runs.findLast(({ simulated }) => !simulated);
    const isOnItsScreen = app.screen === 'Results' || (app.screen === 'Study' && latest?.step !== undefined);
    const isInView = isOnItsScreen || app.running || app.liveRun !== null || storedRuns.pending;
    return latest && canBeResumed(latest) && !latest.excluded && !isInView ? latest : undefined;
  });

  function dismiss(key: string): void {
    dismissed = [...dismissed, key];
  }

  function show(run: RunSummary): void {
    if (run.step && editor.session.study) return showInStudy(run);
    app.shownRun = { id: run.id, simulated: false };
    app.screen = 'Results';
  }

  async function copyLeftFolder(): Promise<void> {
    await call('results.copyLeftFolder', null);
    await storedRuns.refresh();
  }
</script>

{#if app.scriptAddress !== null}
  <div class="row" class:warning={app.isInScript} role="status" data-uses-no-field>
    <span class="grow">
      {#if app.isInScript}
        <b>The script “{app.liveRun?.summary.experiment}” is in control.</b> Stop pauses it. Your edits count from
        its next run.
      {:else}
        Scripts on this PC may start a run and play.
      {/if}
    </span>
    <button onclick={() => runCommand('scripts')}>Scripts…</button>
  </div>
{/if}
{#if app.liveVisit && app.screen !== 'Study' && (app.liveVisit.message || app.liveVisit.phase === 'paused')}
  <div class="row warning" role="alert" data-uses-no-field>
    <span class="grow">The visit {app.isInVisit ? 'is paused' : 'has stopped'}. {app.liveVisit.message}</span>
    <button onclick={() => (app.screen = 'Study')}>Go to the study</button>
  </div>
{:else if app.liveRun && app.screen !== runScreen && (app.liveRun.phase === 'paused' || (!app.running && app.liveRun.message))}
  <div class="row warning" role="alert" data-uses-no-field>
    <span class="grow">The run {app.running ? 'is paused' : 'has stopped'}. {app.liveRun.message}</span>
    <button onclick={() => (app.screen = runScreen)}>Go to the run</button>
  </div>
{/if}
{#if interrupted && !dismissed.includes(interrupted.id)}
  <div class="row warning" data-uses-no-field>
    <span class="grow">
      The run of “{interrupted.experiment}” with {interrupted.participant}, begun on {formatDateTime(
        interrupted.startedAt,
      )}, is not finished. It can be resumed.
    </span>
    <button onclick={() => show(interrupted)}>Show the run</button>
    <button onclick={() => dismiss(interrupted.id)}>Not now</button>
  </div>
{/if}
{#if leftFolder && !dismissed.includes(leftFolder.name)}
  <div class="row warning" data-uses-no-field>
    {#if leftFolder.hasSession}
      <span class="grow">
        This session has no runs, and seems to be a copy. The original beside it has {plural(
          leftFolder.runCount,
          'run',
        )} in “{leftFolder.name}”. Open that one to go on with the study.
      </span>
    {:else}
      <span class="grow">
        The folder “{leftFolder.name}” has no session, and holds {plural(leftFolder.runCount, 'run')}. If this
        session was renamed, that is where its results are.
      </span>
      <button onclick={() => attempt(copyLeftFolder)}>Copy them to this session</button>
    {/if}
    <button onclick={() => dismiss(leftFolder.name)}>Not now</button>
  </div>
{/if}

<style>
  div {
    padding: 5px 12px;
    border-bottom: 1px solid var(--line);
  }
</style>
