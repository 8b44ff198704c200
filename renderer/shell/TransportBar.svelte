<!-- The bar that is always visible: the output in use, the level in each ear, Play and Stop. -->
<script lang="ts">
  import { LEVEL_UNIT_LABELS } from '../../shared/model/stimuli/fields';
  import { correctionOf, doubtAbout, UNCALIBRATED_CAP_DBFS } from '../../shared/model/rigs/rig';
  import { EARS, type Ear } from '../../shared/model/stimuli/stimulus';
  import { call } from '../api';
  import Check from '../controls/Check.svelte';
  import { calibrationStateOf, capitalized, formatValue } from '../format';
  import { app } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { card } from '../state/card.svelte';
  import { editor } from '../state/editor.svelte';
  import { spacePlaysOn } from './screens';

  const { rig, output } = $derived(app.rigState);
  const levelCheck = $derived(audition.levelCheck.value);
  /** The levels of a run, of the sound that is playing, or of a calibration signal. */
  const activeLevelsDbFs = $derived.by(() => {
    if (app.running) return app.liveRun?.levelDbFs;
    return app.playing?.levelDbFs ?? app.calibrationLevels;
  });
  /** The selected stimulus's level is shown only if no other sound is playing or set up to play. */
  const showsSelection = $derived(!activeLevelsDbFs);
  const levelsDbFs = $derived(activeLevelsDbFs ?? levelCheck?.levelDbFs);
  const refused = $derived(showsSelection && Boolean(levelCheck?.problem));
  const stale = $derived(showsSelection && audition.levelCheck.pending);
  const CARD_PROBLEMS = { present: null, missing: 'card not found', ambiguous: 'choose which card' };
  const cardProblem = $derived(CARD_PROBLEMS[card.presence?.state ?? 'present']);
  const rigClass = $derived.by(() => {
    if (cardProblem || doubtAbout(rig)?.kind === 'failed') return 'error';
    return app.calibrated ? 'good' : 'warning';
  });
  const job = $derived(app.jobs[0]);

  const CORRECTION_LABELS = {
    none: 'gain and phase not corrected',
    gain: 'gain corrected, phase not',
    'gain and phase': 'gain and phase corrected',
  };
  const correction = $derived.by(() => {
    const [left, right] = rig ? EARS.map((ear) => correctionOf(rig[ear])) : [];
    if (left !== right) return `corrected: left ${left}, right ${right}`;
    return CORRECTION_LABELS[left];
  });

  const isPaused = $derived(app.liveRun?.phase === 'paused' || app.liveVisit?.phase === 'paused');
  const status = $derived.by(() => {
    if (app.running) return isPaused ? 'The run is paused' : 'A run is in progress';
    if (app.playing) return `${app.playing.looped ? 'Looping' : 'Playing'} ${app.playing.name}`;
    return app.calibrationLevels ? 'Calibration signal' : (editor.current?.name ?? '');
  });
  const attenuationDb = $derived((showsSelection ? levelCheck?.heldDb : app.playing?.heldDb) ?? 0);

  const statedLevel = $derived(showsSelection ? levelCheck?.statedLevel : app.playing?.statedLevel);

  /** Returns what follows the ear's name: the level in dB HL or dB peSPL, and whether it is refused. */
  function captionOf(ear: Ear): string {
    const levelDb = statedLevel?.[ear] ?? null;
    const stated =
      statedLevel && levelDb !== null
        ? `, ${formatValue(levelDb)} ${LEVEL_UNIT_LABELS[statedLevel.unit]}`
        : '';
    const measure = app.running && levelsDbFs?.[ear] ? ', loudest 50 ms' : '';
    return `${stated}${measure}${refused ? ', refused' : ''}`;
  }

  function formatLevel(ear: Ear): string {
    const dbFs = levelsDbFs?.[ear];
    if (dbFs === null || dbFs === undefined) return '–';
    const fullScaleDbSpl = app.calibrated ? rig?.[ear].fullScaleDbSpl : undefined;
    return fullScaleDbSpl === undefined
      ? `${formatValue(dbFs)} dBFS`
      : `${formatValue(dbFs + fullScaleDbSpl)} dB SPL`;
  }
</script>

<!-- A long name is cut short, and the state never is. -->
{#snippet nameWith(state: string)}
  <b class="name"><b class="clip">{rig?.name ?? 'No rig'}</b>: {state}</b>
{/snippet}

<footer>
  <button
    class="rig {rigClass}"
    data-uses-no-field
    title="Open the Rig screen"
    onclick={() => (app.screen = 'Rig')}
  >
    {#if output.kind === 'silent'}
      <b>Silent output, uncalibrated</b><span class="clip">Nothing is heard ({output.label})</span>
    {:else if cardProblem}
      {@render nameWith(cardProblem)}<span class="clip">
        Nothing can be played on {output.label}
      </span>
    {:else if app.calibrated}
      {@render nameWith(calibrationStateOf(rig))}<span class="clip">{output.label}, {correction}</span>
    {:else}
      {@render nameWith(calibrationStateOf(rig))}
      <span class="clip">{output.label}, limited to {formatValue(UNCALIBRATED_CAP_DBFS)} dBFS</span>
    {/if}
  </button>
  <div class="grow status">
    {#if job}
      <span class="clip">{job.label}</span>
      <progress aria-label={job.label} value={job.fraction}></progress>
      <button data-uses-no-field onclick={() => call('job.cancel', { id: job.id })}>Cancel</button>
    {/if}
  </div>
  <div class="now" class:sounding={app.playing} role="status">
    <div class="clip">{status}</div>
    {#if attenuationDb >= 0.05}<div class="muted">turned down {formatValue(attenuationDb)} dB</div>{/if}
  </div>
  {#each EARS as ear (ear)}
    <output class:error={refused} class:stale aria-label="Level in the {ear} ear" aria-live="off">
      <span>{capitalized(ear)}{captionOf(ear)}</span><b>{formatLevel(ear)}</b>
    </output>
  {/each}
  <Check label="Loop" value={audition.looped} onvalue={(looped) => (audition.looped = looped)} />
  <button
    class="primary big"
    disabled={!editor.current || editor.isLocked || app.running || app.calibrationLevels !== null}
    onclick={() => audition.play()}
  >
    Play {#if spacePlaysOn(app.screen)}<kbd>Space</kbd>{/if}
  </button>
  <button class="stop big" data-uses-no-field onclick={() => audition.stop()}>Stop <kbd>Esc</kbd></button>
</footer>

<style>
  footer {
    display: flex;
    flex: none;
    align-items: center;
    gap: 10px;
    height: 52px;
    padding-inline: 10px;
    border-top: 1px solid var(--line);
    background: var(--panel);
  }
  .rig {
    display: grid;
    flex: 0 1 auto;
    max-width: 420px;
    border-color: transparent;
    text-align: left;
  }
  .name {
    display: flex;
    min-width: 0;
    white-space: pre;
  }
  .rig span,
  output span,
  .now .muted {
    font-size: 11.5px;
    font-weight: 400;
  }
  .status {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  progress {
    width: 110px;
    accent-color: var(--accent);
  }
  .now {
    max-width: 220px;
    text-align: right;
  }
  .sounding {
    color: var(--accent);
    font-weight: 600;
  }
  output {
    display: grid;
    flex: none;
    min-width: 104px;
    padding: 2px 8px;
    border-radius: 5px;
    font-variant-numeric: tabular-nums;
  }
  output:not(.error) {
    background: var(--page);
  }
  /* A long sound takes seconds to check. Until then, its old level must not look like the new one. */
  .stale b {
    visibility: hidden;
    transition: visibility 0s 0.25s;
  }
  .big {
    height: 36px;
    padding-inline: 16px;
    font-weight: 600;
  }
  .stop {
    border: 2px solid var(--bad);
    color: var(--bad);
  }
  kbd {
    margin-left: 4px;
    font: inherit;
    font-size: 11px;
    font-weight: 400;
  }
</style>
