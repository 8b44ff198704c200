<script lang="ts">
  import type { Request } from '../../shared/api/contract';
  import type { LiveRun } from '../../shared/api/results';
  import { formatDose, WARNING_DOSE_PERCENT } from '../../shared/model/rigs/dose';
  import { RUN_PROCEDURES } from '../../shared/model/experiments/procedure-table';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import Plot from '../plots/Plot.svelte';
  import ConditionTable from '../results/ConditionTable.svelte';
  import { trackSpec } from '../results/result-plots';
  import { app, attempt } from '../state/app.svelte';
  import { callAsking, confirmedDespiteRisk } from '../state/prompts';
  import SpokenScore from './SpokenScore.svelte';
  import { showListenerWindow } from './listener-window';

  const { live }: { live: LiveRun } = $props();
  const { summary, phase } = $derived(live);
  const isScript = $derived(summary.procedure === 'script');
  const underflowNote = $derived(
    summary.underflows
      ? `, ${summary.underflows} ${isScript ? 'more with' : 'repeated after'} an audio dropout`
      : '',
  );
  const PHASE_LABELS: Record<LiveRun['phase'], string> = {
    idle: 'Starting',
    ready: 'The listener is reading the instructions',
    break: 'The listener is on a break',
    waiting: 'Between trials',
    playing: 'Playing',
    answer: 'Waiting for the answer',
    feedback: 'Between trials',
    form: 'The listener is filling in a form',
    paused: 'Paused',
    over: '',
  };

  const setsValue = $derived(RUN_PROCEDURES[summary.procedure].needs === 'value-steps');
  const phaseLabel = $derived.by(() => {
    if (phase === 'over') return `The run is ${summary.status}`;
    if (isScript && phase === 'waiting') return 'Waiting for the script';
    if (live.toScore) return 'Waiting for your score';
    const isAdjusting = setsValue && ['waiting', 'playing', 'answer'].includes(phase);
    return isAdjusting ? 'The listener is adjusting' : PHASE_LABELS[phase];
  });
  /** Only an answered question is called a trial. */
  const isPresentation = $derived((summary.task === null && !isScript) || setsValue);

  async function sendControl(action: Request<'run.control'>['action']): Promise<void> {
    await attempt(() => call('run.control', { action }));
  }

  async function resume(event: { currentTarget: HTMLElement }): Promise<void> {
    // The listener's keys must reach the listener's window, and must not press this button again.
    event.currentTarget.blur();
    const resumed = await attempt(() => callAsking('run.control', { action: 'resume' }));
    if (resumed && !summary.simulated && summary.task !== null) await attempt(showListenerWindow);
  }

  function pauseOrResume(event: MouseEvent & { currentTarget: HTMLElement }): void {
    // The second click of a double click would take back the first.
    if (event.detail <= 1) void (phase === 'paused' ? resume(event) : sendControl('pause'));
  }

  async function abort(): Promise<void> {
    await sendControl('pause');
    const detail = isScript
      ? 'Its trials are kept, and the script is told.'
      : 'Its trials and the thresholds of finished tracks are kept, but it cannot be resumed.';
    if (await confirmedDespiteRisk('Abort the run?', detail, 'Abort')) await sendControl('abort');
  }

  function showResults(): void {
    app.shownRun = { id: live.id, simulated: summary.simulated };
    app.screen = 'Results';
    app.liveRun = null;
  }
</script>

<section class="pane stack loose fills" aria-label="Run" data-uses-no-field>
  <div class="row">
    <h2 class="grow clip">
      {summary.experiment}: {summary.participant}{summary.simulated ? ' (simulated)' : ''}
    </h2>
    {#if phase === 'over'}
      <button class="primary" onclick={showResults}>Show the results</button>
      <button onclick={() => (app.liveRun = null)}>
        Back to the {app.screen === 'Study' ? 'study' : 'experiment'}
      </button>
    {:else}
      <button onclick={() => attempt(showListenerWindow)}>Listener’s window</button>
      <button class="primary" onclick={pauseOrResume}>
        {phase === 'paused' ? 'Resume' : 'Pause'}
      </button>
      <button
        title={isScript
          ? 'The run keeps its trials, and the script is told'
          : `The run can be resumed from the ${summary.step ? 'Study' : 'Results'} screen`}
        onclick={() => sendControl('leave')}
      >
        {isScript ? 'Leave' : 'Leave for later'}
      </button>
      <button onclick={() => attempt(abort)}>Abort</button>
    {/if}
  </div>
  <div class="row">
    {#if !isScript}<progress aria-label="Progress" value={live.progress}></progress>{/if}
    <b>{phaseLabel}.</b>
    <span class="muted">
      {plural(summary.trialCount, isPresentation ? 'presentation' : 'trial')} saved{underflowNote}.
    </span>
  </div>
  {#if live.toScore}{#key live.toScore.turn}<SpokenScore toScore={live.toScore} />{/key}{/if}
  {#if live.message}<p class="callout warning" role="alert">{live.message}</p>{/if}
  {#if live.dayDosePercent > WARNING_DOSE_PERCENT}
    <p class="callout flowing warning">
      The participant’s noise dose is at {formatDose(live.dayDosePercent)} of the limit for today, from this session’s
      runs.
    </p>
  {/if}
  {#if RUN_PROCEDURES[summary.procedure].isAdaptive}<div class="fills track">
      <Plot spec={trackSpec(summary, live.tracks)} />
    </div>{/if}
  {#if summary.conditions.length > 0}<ConditionTable {summary} />{/if}
</section>

<style>
  progress {
    width: 240px;
    accent-color: var(--accent);
  }
  .track {
    display: grid;
    min-height: 260px;
  }
</style>
