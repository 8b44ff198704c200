import type { Experiment, ForcedChoice } from '../../shared/experiment';
import { unitOf } from '../../shared/fields';
import { cached } from '../../shared/lazy';
import type {
  ConditionResult,
  PsychometricFit,
  PsychometricPoint,
  RunDetail,
  RunSummary,
  TrackResult,
} from '../../shared/results';
import { counts, trialsOf, type Run } from '../../shared/run';
import { tidy } from '../../shared/units';
import { replay, type ForcedChoiceRun } from './forced-choice';
import { fitPsychometric, type Tally } from './psychometric';
import { dPrime, geometricMean, mean, sampleSd, wilsonInterval } from './statistics';
import { StaircaseTrack, type Track } from './tracks';

const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';

function multiplies(experiment: Experiment): boolean {
  return experiment.procedure === 'staircase' && experiment.staircase.stepType === 'multiply';
}

function tracksOf(state: ForcedChoiceRun, condition: number): Track[] {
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

function fitOf(experiment: ForcedChoice, tracks: Track[]): PsychometricFit | null {
  const tallies = talliesOf(tracks).filter((tally): tally is Tally => tally.value !== null);
  return fitPsychometric(tallies, experiment.intervals, multiplies(experiment));
}

function estimateOf(
  experiment: ForcedChoice,
  tracks: Track[],
): Pick<ConditionResult, 'threshold' | 'sd' | 'reason'> {
  const none = (reason: string | null): ReturnType<typeof estimateOf> => ({
    threshold: null,
    sd: null,
    reason,
  });
  const abortReason = tracks.find((track) => track.abortReason)?.abortReason ?? null;
  if (experiment.procedure === 'constant') {
    if (abortReason || !experiment.vary) return none(abortReason ?? 'Nothing was varied.');
    const fit = fitOf(experiment, tracks);
    return fit
      ? { threshold: fit.midpoint, sd: null, reason: null }
      : none('No psychometric function fits within the values.');
  }
  const estimates = tracks.flatMap((track) => (track instanceof StaircaseTrack && track.estimate) || []);
  if (estimates.length === 0) return none(abortReason);
  const thresholds = estimates.map((estimate) => estimate.threshold);
  return {
    threshold: tidy(multiplies(experiment) ? geometricMean(thresholds) : mean(thresholds)),
    sd: estimates.length === 1 ? estimates[0].sd : sampleSd(thresholds),
    reason: abortReason && `Aborted tracks are left out. ${abortReason}`,
  };
}

/** `noThreshold` is the reason that the run as a whole has none. */
function conditionResults(state: ForcedChoiceRun, noThreshold: string | null): ConditionResult[] {
  const { experiment } = state;
  return state.conditions.map(({ name }, index) => {
    const tracks = tracksOf(state, index);
    const answers = tracks.flatMap((track) => track.correct);
    const correct = answers.filter(Boolean).length;
    return {
      condition: name,
      ...(noThreshold === null
        ? estimateOf(experiment, tracks)
        : { threshold: null, sd: null, reason: noThreshold }),
      trials: answers.length,
      percentCorrect: answers.length ? (100 * correct) / answers.length : null,
      dPrime:
        answers.length && !experiment.vary ? dPrime(correct, answers.length, experiment.intervals) : null,
    };
  });
}

export function stateOf({ header, records }: Run): ForcedChoiceRun | null {
  return header.experiment.procedure === 'playlist' ? null : replay(header.experiment, header.seed, records);
}

export function summarise(run: Run, state: ForcedChoiceRun | null = stateOf(run)): RunSummary {
  const { id, experiment, participant, simulated, startedAt, stimuli } = run.header;
  const end = run.records.findLast((record) => record.type === 'end');
  const noThreshold = end?.status === 'finished' ? null : (end?.reason ?? INTERRUPTED);
  const conditions = state ? conditionResults(state, noThreshold) : [];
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
    reason: noThreshold ?? only?.reason ?? null,
    threshold: only?.threshold ?? null,
    variable: vary ? `${vary.stimulus} ${vary.field}` : null,
    unit: vary
      ? unitOf(
          stimuli.find((stimulus) => stimulus.name === vary.stimulus),
          vary.field,
        )
      : '',
    trialCount: trials.filter(counts).length,
    underflows,
    conditions,
  };
}

/** The staircase tracks that have begun. */
export function trackResults(state: ForcedChoiceRun | null, only?: number[]): TrackResult[] {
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
      reason: track.abortReason,
    };
  });
}

export function detailOf(run: Run): RunDetail {
  const state = stateOf(run);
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
