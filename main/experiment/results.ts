import type {
  ConditionResult,
  PsychometricFit,
  PsychometricPoint,
  RunDetail,
  RunSummary,
  TrackResult,
} from '../../shared/api/results';
import type { Experiment, TrialExperiment } from '../../shared/model/experiment';
import { unitOf } from '../../shared/model/fields';
import { isScored, trialsOf, type Run } from '../../shared/model/run';
import { cached } from '../../shared/util/lazy';
import { roundOffFloatError } from '../../shared/util/units';
import { StaircaseTrack, type Track } from './procedures/staircase';
import { fitPsychometric, type Tally } from './statistics/psychometric';
import { dPrime, geometricMean, mean, sampleSd, wilsonInterval } from './statistics/statistics';
import { replay, type TrialSequence } from './trial-sequence';

const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';
const MOST_DOUBTS = 6;

function multiplies(experiment: Experiment): boolean {
  return experiment.procedure === 'staircase' && experiment.staircase.stepType === 'multiply';
}

function tracksOf(state: TrialSequence, condition: number): Track[] {
  return state.tracks.filter((_, id) => id % state.conditions.length === condition);
}

function talliesOf(tracks: Track[]): (Omit<Tally, 'value'> & { value: number | null })[] {
  const byValue = new Map<number | null, { value: number | null; trials: number; correct: number }>();
  for (const track of tracks) {
    track.values.forEach((value, i) => {
      const tally = cached(byValue, value, () => ({ value, trials: 0, correct: 0 }));
      tally.trials++;
      tally.correct += Number(track.correct[i]);
    });
  }
  return [...byValue.values()].sort((a, b) => Number(a.value) - Number(b.value));
}

function fitOf(experiment: TrialExperiment, tracks: Track[]): PsychometricFit | null {
  const tallies = talliesOf(tracks).filter((tally): tally is Tally => tally.value !== null);
  return fitPsychometric(tallies, experiment.intervals, multiplies(experiment));
}

type Estimate = Pick<ConditionResult, 'threshold' | 'sd' | 'reversalSd' | 'thresholdSd' | 'reason'>;

const NO_ESTIMATE: Estimate = {
  threshold: null,
  sd: null,
  reversalSd: null,
  thresholdSd: null,
  reason: null,
};
/** A run in progress is summarised several times a second, and a fit is slow. The key is the last track. */
const knownFits = new WeakMap<Track, Estimate>();

function sentences(texts: (string | null | false)[]): string | null {
  return texts.filter(Boolean).join(' ') || null;
}

function fittedEstimate(experiment: TrialExperiment, finished: Track[]): Estimate {
  if (!experiment.vary) return { ...NO_ESTIMATE, reason: 'Nothing was varied.' };
  return cached(knownFits, finished[finished.length - 1], () => {
    const fit = fitOf(experiment, finished);
    if (fit) return { ...NO_ESTIMATE, threshold: fit.midpoint };
    return { ...NO_ESTIMATE, reason: 'No psychometric function fits within the values.' };
  });
}

function staircaseEstimate(experiment: TrialExperiment, finished: Track[]): Estimate {
  const estimates = finished.flatMap((track) => (track instanceof StaircaseTrack && track.estimate) || []);
  const thresholds = estimates.map((estimate) => estimate.threshold);
  const variances = estimates.flatMap(({ sd }) => (sd === null ? [] : sd ** 2));
  const thresholdSd = sampleSd(thresholds);
  return {
    threshold: roundOffFloatError(multiplies(experiment) ? geometricMean(thresholds) : mean(thresholds)),
    sd: estimates.length === 1 ? estimates[0].sd : thresholdSd,
    reversalSd: variances.length > 0 ? Math.sqrt(mean(variances)) : null,
    thresholdSd,
    reason: null,
  };
}

/** The doubts about a condition's tracks, each led by its repeat if there are several. */
function doubtsOf(tracks: Track[]): string[] {
  return tracks.flatMap((track, index) =>
    track.doubts.map((doubt) => (tracks.length > 1 ? `Repeat ${index + 1}: ${doubt}` : doubt)),
  );
}

/** Uses the tracks that have finished. `unfinishedBecause` says why the run has not. */
function estimateOf(
  experiment: TrialExperiment,
  tracks: Track[],
  unfinishedBecause: string | null,
): Estimate {
  const finished = tracks.filter((track) => track.finished);
  const abortReason = tracks.find((track) => track.abortReason)?.abortReason ?? null;
  const doubts = doubtsOf(tracks).slice(0, MOST_DOUBTS);
  if (finished.length === 0)
    return { ...NO_ESTIMATE, reason: sentences([unfinishedBecause ?? abortReason, ...doubts]) };
  const estimate = (experiment.procedure === 'constant' ? fittedEstimate : staircaseEstimate)(
    experiment,
    finished,
  );
  const reason = sentences([
    estimate.reason,
    tracks.some((track) => track.open) && `Only ${finished.length} of its ${tracks.length} tracks finished.`,
    abortReason && `Aborted tracks are left out. ${abortReason}`,
    ...doubts,
  ]);
  return { ...estimate, reason };
}

function conditionResults(state: TrialSequence, unfinishedBecause: string | null): ConditionResult[] {
  const { experiment } = state;
  return state.conditions.map(({ name }, index) => {
    const tracks = tracksOf(state, index);
    const answers = tracks.flatMap((track) => track.correct);
    const correct = answers.filter(Boolean).length;
    return {
      condition: name,
      ...estimateOf(experiment, tracks, unfinishedBecause),
      trials: answers.length,
      percentCorrect: answers.length ? (100 * correct) / answers.length : null,
      dPrime:
        answers.length && !experiment.vary ? dPrime(correct, answers.length, experiment.intervals) : null,
    };
  });
}

/** Why a run has no threshold, and what casts doubt on those that it has. */
function runReason(
  state: TrialSequence | null,
  conditions: ConditionResult[],
  unfinishedBecause: string | null,
): string | null {
  if (conditions.length === 1) {
    const { reason } = conditions[0];
    const saysWhyUnfinished = unfinishedBecause !== null && reason?.startsWith(unfinishedBecause);
    return saysWhyUnfinished ? reason : sentences([unfinishedBecause, reason]);
  }
  const doubts = state?.conditions.flatMap(({ name }, index) =>
    doubtsOf(tracksOf(state, index)).map((doubt) => `"${name}": ${doubt}`),
  );
  return sentences([unfinishedBecause, ...(doubts ?? []).slice(0, MOST_DOUBTS)]);
}

export function replayRun({ header, records }: Run): TrialSequence | null {
  return header.experiment.procedure === 'playlist' ? null : replay(header.experiment, header.seed, records);
}

export function summarise(run: Run, state: TrialSequence | null = replayRun(run)): RunSummary {
  const { id, experiment, participant, simulated, startedAt, stimuli } = run.header;
  const end = run.records.findLast((record) => record.type === 'end');
  const unfinishedBecause = end?.status === 'finished' ? null : (end?.reason ?? INTERRUPTED);
  const conditions = state ? conditionResults(state, unfinishedBecause) : [];
  const only = conditions.length === 1 ? conditions[0] : undefined;
  const vary = state?.experiment.vary;
  const trials = trialsOf(run);
  const underflows = trials.filter((trial) => trial.underflow).length;
  return {
    id,
    experiment: experiment.name,
    procedure: experiment.procedure,
    participant,
    simulated,
    startedAt,
    status: end?.status ?? 'interrupted',
    reason: runReason(state, conditions, unfinishedBecause),
    threshold: only?.threshold ?? null,
    variable: vary ? `${vary.stimulus} ${vary.field}` : null,
    unit: vary
      ? unitOf(
          stimuli.find((stimulus) => stimulus.name === vary.stimulus),
          vary.field,
        )
      : '',
    trialCount: trials.filter(isScored).length,
    underflows,
    conditions,
  };
}

/** The staircase tracks that have begun. */
export function trackResults(state: TrialSequence | null, only?: number[]): TrackResult[] {
  if (!state) return [];
  return state.tracks.flatMap((track, id) => {
    if (!(track instanceof StaircaseTrack) || track.values.length === 0 || only?.includes(id) === false)
      return [];
    return {
      condition: state.conditionOf(id).name,
      repeat: state.repeatOf(id),
      values: track.values.map(Number),
      correct: [...track.correct],
      reversals: [...track.reversals],
      threshold: track.estimate?.threshold ?? null,
      reversalSd: track.estimate?.sd ?? null,
      reason: sentences([track.abortReason, ...track.doubts]),
    };
  });
}

export function detailOf(run: Run): RunDetail {
  const state = replayRun(run);
  const functions = state?.conditions.map(({ name }, index) => {
    const tracks = tracksOf(state, index);
    const points = talliesOf(tracks).map((tally): PsychometricPoint => ({
      ...tally,
      ...wilsonInterval(tally.correct, tally.trials),
      dPrime: dPrime(tally.correct, tally.trials, state.experiment.intervals),
    }));
    return { condition: name, points, fit: fitOf(state.experiment, tracks) };
  });
  const { seed, rig, appVersion } = run.header;
  return {
    summary: summarise(run, state),
    seed,
    rig: rig?.name ?? null,
    appVersion,
    tracks: trackResults(state),
    functions: functions ?? [],
  };
}
