<script lang="ts">
  import { formatDose, louderEarPercent } from '../../../shared/model/rigs/dose';
  import { isPlaylist, seeksThreshold, type Experiment } from '../../../shared/model/experiments/experiment';
  import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
  import { participantSchema } from '../../../shared/model/participant';
  import { hasResponse } from '../../../shared/model/rigs/rig';
  import { simulatedListenerSchema, type SimulatedListener } from '../../../shared/model/run';
  import { describeProblem } from '../../../shared/util/refusal';
  import { plural } from '../../../shared/util/units';
  import { parseOrRefuse } from '../../../shared/util/validation';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { formatDateTime, formatDuration, formatValue } from '../../format';
  import UsedThresholds from '../../results/UsedThresholds.svelte';
  import BandButton from '../../shell/BandButton.svelte';
  import { save } from '../../shell/commands';
  import { app, attempt, showInfo } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { latestResponse } from '../../state/latest.svelte';
  import { callAsking } from '../../state/prompts';
  import { soundFilesState } from '../../state/sound-files.svelte';
  import { storedRuns } from '../../state/stored-runs.svelte';
  import { showListenerWindow } from '../listener-window';
  import { settleParticipant } from '../participant-question';
  import { preview } from '../preview.svelte';
  import { mayRunAsShown } from './changed-file';
  import SimulatePanel from './SimulatePanel.svelte';

  type RunMode = 'real' | 'rehearsal' | 'simulated';

  const { experiment }: { experiment: Experiment } = $props();
  const { participant } = $derived(preview);
  let listener: SimulatedListener = $state.raw({ midpoint: null, spread: null });
  let startButton: HTMLButtonElement;
  let starting = $state(false);
  let checkCount = $state(0);

  const plan = $derived(preview.requestFor(experiment));
  const check = latestResponse(
    'experiment.check',
    () => plan,
    () => [app.rigState, checkCount, soundFilesState(plan.design)],
  );
  const { rig } = $derived(app.rigState);
  const report = $derived(check.value);
  const canStart = $derived(!starting && report?.problems.length === 0);

  /** The versions of one run count once. */
  const earlierRuns = $derived(
    storedRuns
      .realRunsOf(experiment)
      .filter((run) => run.participant === participant && run.otherVersions.every((id) => id > run.id)),
  );

  function setParticipant(text: string): void {
    preview.participant = text && parseOrRefuse(participantSchema, text);
  }

  function setListener(change: Partial<SimulatedListener>): void {
    listener = parseOrRefuse(simulatedListenerSchema, { ...listener, ...change });
  }

  async function start(mode: RunMode): Promise<void> {
    if (mode === 'real' && !(await mayRunAsShown())) return;
    const settled = participant && (await settleParticipant(participant, mode !== 'real'));
    if (settled === null) return;
    const isCorrected = settled !== participant;
    preview.participant = settled;
    // What this screen says before a run, such as the thresholds and the dose, was about someone else.
    if (isCorrected) {
      return showInfo(
        `The participant is now “${settled}”. Look at what is shown for them, and start again.`,
      );
    }
    const request = { ...plan, mode, participant: participant || 'nobody', listener };
    // A real run's results are kept beside the session's file, which must hold the design that they are from.
    if (mode === 'real' && (editor.info.path === null || editor.dirty)) {
      const saved = await save(
        editor.info.path === null,
        'Save the session, so that its results can be kept beside it',
      );
      if (!saved) return;
    }
    const started = await callAsking('run.start', request);
    if (!started) return;
    const hasSomethingToShow = !isPlaylist(request.experiment) || Boolean(request.experiment.instructions);
    if (mode !== 'simulated' && hasSomethingToShow) await showListenerWindow();
  }

  async function tryToStart(mode: RunMode): Promise<void> {
    starting = true;
    await attempt(() => start(mode));
    starting = false;
  }
</script>

<section class="pane stack loose" aria-label="Start a run">
  <div class="stack" aria-busy={check.pending}>
    <h2>Before the run</h2>
    {#if check.problem}<p class="callout error" role="alert">{check.problem.message}</p>{/if}
    {#if report}
      {#each report.problems.slice(0, 3) as problem, i (i)}<p class="callout error" role="alert">
          {describeProblem(problem)}
        </p>{/each}
      {@const tooWide = report.problems.find(({ bandHz }) => bandHz)}
      {#if tooWide}<BandButton problem={tooWide} />{/if}
      {#if report.problems.length > 3}<p class="muted">There are more problems. Correct these first.</p>{/if}
      {#each report.warnings as warning (warning)}<p class="callout warning">{warning}</p>{/each}
      <UsedThresholds thresholds={report.thresholds} />
      {#if report.problems.length === 0}
        {#if app.calibrated}
          <p class="callout good flowing">
            All conditions are within the rig’s limits. The loudest is {formatValue(report.loudestDbSpl)} dB SPL,
            and the ceiling is {rig?.ceilingDbSpl} dB SPL.
          </p>
          {#if rig && !hasResponse(rig)}
            <p class="muted">
              The rig has no frequency response, so its levels are right only at {rig.referenceHz} Hz.
            </p>
          {/if}
        {:else}
          <p class="callout warning">
            Every sound can be made, but a real run needs a calibrated rig. Rehearsals are silent until then.
          </p>
          <button onclick={() => (app.screen = 'Rig')}>Calibrate a rig</button>
        {/if}
        <p>
          {PROCEDURES[experiment.procedure].isAdaptive ? 'About ' : ''}{plural(report.trials, 'trial')}, in
          about {formatDuration(report.durationS)}.
          {#if app.calibrated}The noise dose is {formatDose(louderEarPercent(report.dosePercent))} of a day’s limit.{/if}
        </p>
      {/if}
    {:else if check.pending}
      <p class="muted">Checking…</p>
    {:else if !check.problem}
      <p class="muted">The check was cancelled, and a run cannot start without it.</p>
      <button onclick={() => checkCount++}>Check again</button>
    {/if}
  </div>
  <div class="stack">
    <h3>Run</h3>
    <TextField
      label="Participant"
      hint={participant ? undefined : 'A real run needs a participant’s ID.'}
      value={participant}
      onenter={() => startButton.focus()}
      onvalue={setParticipant}
    />
    {#if earlierRuns.length > 0}
      {@const { startedAt, status } = earlierRuns[earlierRuns.length - 1]}
      <p class="callout warning flowing" role="status">
        {participant} already has {plural(earlierRuns.length, 'run')} of this experiment. The latest began on {formatDateTime(
          startedAt,
        )}, and is {status}.
      </p>
    {/if}
    <button
      bind:this={startButton}
      class="primary"
      disabled={!canStart || !app.calibrated || !participant}
      onclick={() => tryToStart('real')}
    >
      Start the run
    </button>
  </div>
  <div class="stack">
    <h3>Rehearse</h3>
    <p class="muted">Rehearsals are marked simulated, and kept apart from real results.</p>
    <div class="pair">
      <button disabled={!canStart} onclick={() => tryToStart('rehearsal')}>Try it myself</button>
      <button disabled={!canStart} onclick={() => tryToStart('simulated')}>Simulate a listener</button>
    </div>
    {#if !isPlaylist(experiment) && experiment.vary}
      <FieldRow>
        <NumberField
          label="Listener’s midpoint"
          blank="mid-range"
          value={listener.midpoint}
          onvalue={(midpoint) => setListener({ midpoint })}
        />
        <NumberField
          label="Listener’s spread"
          blank="range ÷ 20"
          value={listener.spread}
          onvalue={(spread) => setListener({ spread })}
        />
      </FieldRow>
      {#if seeksThreshold(experiment)}<SimulatePanel {experiment} {listener} {report} />{/if}
    {/if}
  </div>
</section>

<style>
  /* The verdict is about the design before the last edit. A quick check should not make it flicker. */
  [aria-busy='true'] > :global(p) {
    opacity: 0.35;
    transition: opacity 0s 0.4s;
  }
  .pair {
    display: grid;
    grid-template-columns: auto auto;
    gap: 6px;
  }
</style>
