import { group } from 'd3-array';
import type {
  ConditionResult,
  Factor,
  RunDetail,
  RunSummary,
  TrackResult,
} from '../../../shared/api/results';
import { louderEarPercent, NO_DOSE, roundDose } from '../../../shared/model/dose';
import { PROCEDURES, type Condition, type TrialExperiment } from '../../../shared/model/experiment';
import { idOf } from '../../../shared/model/identity';
import { normalizedId } from '../../../shared/model/participant';
import {
  isScored,
  participantOf,
  trialsOf,
  type Run,
  type RunHeader,
  type Trial,
} from '../../../shared/model/run';
import { EARS, withParts, type Stimulus } from '../../../shared/model/stimulus';
import { describeAddress } from '../../../shared/model/variables';
import { startOfDay } from '../../../shared/util/days';
import { cached } from '../../../shared/util/lazy';
import { conditionDoubts, doubtsOf, joinSentences, MAX_DOUBTS, pooledFalseAlarmDoubt } from './doubts';
import { factorsOf, fieldsFromThresholds } from './factors';
import { NO_ESTIMATE, type Estimate, type Procedure } from '../procedures/procedure';
import { fitInputsOf, scoresOf } from '../procedures/scores';
import type { Track } from '../procedures/track';
import { roundingDoubt } from './rounded-values';
import { runTypeOf } from '../run-types';
import { fitPsychometric } from '../statistics/psychometric';
import { countWhere, wilsonInterval } from '../statistics/statistics';
import type { Response } from '../tasks/task';
import type { TrialSequence } from '../trials/trial-sequence';
import { audiogramPlace, variedFields, variedUnit } from '../variables/varied-quantity';

export const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';
/** A run in progress is summarised after every trial. */
const cachedFactors = new WeakMap<TrialExperiment, Factor[][]>();

/** Returns the estimate from the finished tracks. `unfinishedReason` is null if the run has finished. */
function estimateOf(
  procedure: Procedure,
  tracks: Track[],
  unfinishedReason: string | null,
  doubts: string[],
): Estimate {
  const finished = tracks.filter((track) => track.finished);
  const abortReason = tracks.find((track) => track.abortReason)?.abortReason ?? null;
  if (finished.length === 0) {
    return { ...NO_ESTIMATE, reason: joinSentences([unfinishedReason ?? abortReason, ...doubts]) };
  }
  const estimate = procedure.estimate(finished);
  const reasons = [estimate.reason];
  if (tracks.some((track) => track.open)) {
    reasons.push(`Only ${finished.length} of its ${tracks.length} tracks finished.`);
  }
  if (abortReason) reasons.push(`Aborted tracks are left out. ${abortReason}`);
  return { ...estimate, reason: joinSentences([...reasons, ...doubts]) };
}

function conditionResults(
  sequence: TrialSequence,
  { stimuli, thresholds, sampleRateHz }: RunHeader,
  unfinishedReason: string | null,
): ConditionResult[] {
  const { experiment, task } = sequence;
  const factors = cached(cachedFactors, experiment, () => factorsOf(experiment, stimuli));
  const falseAlarmDoubt = pooledFalseAlarmDoubt(sequence.tracks);
  return sequence.conditions.map((condition, index) => {
    const procedure = sequence.procedures[index];
    const tracks = sequence.tracksOf(index);
    const responses = tracks.flatMap((track) => track.responses);
    const trials = responses.length;
    const rightCount = countWhere(responses, ({ correct }) => correct === true);
    const value = procedure.practiceValue(() => 0);
    const inputs = { experiment, condition, value, thresholds };
    const place = audiogramPlace(stimuli, inputs);
    const noResponseAtDb = tracks.find((track) => track.noResponseAt !== null)?.noResponseAt ?? null;
    const rounding = roundingDoubt(inputs, () => tracks.flatMap((track) => track.values), sampleRateHz);
    const doubts = [...conditionDoubts(tracks, falseAlarmDoubt), ...(rounding ? [rounding] : [])];
    return {
      condition: condition.name,
      conditionId: idOf(condition),
      ...estimateOf(procedure, tracks, unfinishedReason, doubts),
      trials,
      percentCorrect: trials > 0 && task.isScored ? (100 * rightCount) / trials : null,
      ...task.measures(responses, !experiment.vary),
      factors: factors[index],
      fromThresholds: fieldsFromThresholds(inputs, stimuli),
      audiogram: place && {
        ...place,
        noResponseAtDb: tracks.some((track) => track.finished) ? null : noResponseAtDb,
      },
    };
  });
}

/** Returns why a run has no threshold, and any reasons to distrust the thresholds that it has. */
function runReason(
  sequence: TrialSequence | null,
  conditions: ConditionResult[],
  unfinishedReason: string | null,
): string | null {
  if (!sequence) return unfinishedReason;
  if (conditions.length === 1) {
    const { reason } = conditions[0];
    const saysWhyUnfinished = unfinishedReason !== null && reason?.startsWith(unfinishedReason);
    return saysWhyUnfinished ? reason : joinSentences([unfinishedReason, reason]);
  }
  const doubts = sequence.conditions.flatMap(({ name }, index) =>
    doubtsOf(sequence.tracksOf(index)).map((doubt) => `"${name}": ${doubt}`),
  );
  return joinSentences([
    unfinishedReason,
    pooledFalseAlarmDoubt(sequence.tracks),
    ...doubts.slice(0, MAX_DOUBTS),
  ]);
}

function dosesOf(trials: Trial[]): Pick<RunSummary, 'dosePercent' | 'lastDay'> {
  const last = trials.at(-1);
  if (!last?.dosePercent) return { dosePercent: null, lastDay: null };
  const midnight = startOfDay(last.at);
  const whole = { ...NO_DOSE };
  const lastDay = { ...NO_DOSE };
  for (const { at, dosePercent = NO_DOSE } of trials) {
    for (const ear of EARS) {
      whole[ear] += dosePercent[ear];
      if (at >= midnight) lastDay[ear] += dosePercent[ear];
    }
  }
  return {
    dosePercent: louderEarPercent(roundDose(whole)),
    lastDay: { at: last.at, dosePercent: roundDose(lastDay) },
  };
}

/** Returns the state of a run's tracks after all its records, or null for a playlist. */
export function replayRun({ header, records }: Run): TrialSequence | null {
  return runTypeOf(header.experiment).replay(header.seed, records);
}

/** What follows from a run's own records. */
export type RunResults = Omit<RunSummary, 'designHash' | 'doubts' | 'copies' | 'otherVersions'>;

/** Returns a run's status and each condition's result. A run in progress passes its `sequence`, to save replaying it. */
export function summarise(run: Run, sequence: TrialSequence | null = replayRun(run)): RunResults {
  const { id, experiment, simulated, silent, startedAt, order, stimuli, thresholds } = run.header;
  const end = run.records.findLast((record) => record.type === 'end');
  const unfinishedReason = end?.status === 'finished' ? null : (end?.reason ?? INTERRUPTED);
  const conditions = sequence ? conditionResults(sequence, run.header, unfinishedReason) : [];
  const vary = sequence?.experiment.vary;
  const exclusionReason = run.records.findLast((record) => record.type === 'exclusion')?.reason ?? null;
  const backgroundDropoutCount = countWhere(run.records, (record) => record.type === 'background-dropout');
  const trials = trialsOf(run);
  return {
    id,
    experiment: experiment.name,
    experimentId: idOf(experiment),
    procedure: experiment.procedure,
    task: sequence?.experiment.task ?? null,
    participant: participantOf(run),
    simulated,
    silent,
    startedAt,
    order: order ?? Date.parse(startedAt),
    status: end?.status ?? 'interrupted',
    excluded: exclusionReason !== null,
    exclusionReason,
    reason: runReason(sequence, conditions, unfinishedReason),
    threshold: conditions.length === 1 ? conditions[0].threshold : null,
    variable: vary ? describeAddress(vary) : null,
    unit: sequence ? variedUnit(sequence.experiment, stimuli) : '',
    isLogarithmic: sequence?.procedures.every(({ isLogarithmic }) => isLogarithmic) ?? false,
    trialCount: countWhere(trials, isScored),
    underflows: countWhere(trials, (trial) => trial.underflow) + backgroundDropoutCount,
    ...dosesOf(trials),
    conditions,
    thresholds,
  };
}

/** Returns the adaptive tracks that have begun, for plotting: all of them, or those with the given ids. */
export function trackResults(sequence: TrialSequence | null, ids?: number[]): TrackResult[] {
  if (!sequence || !PROCEDURES[sequence.experiment.procedure].isAdaptive) return [];
  const { hasReversals } = PROCEDURES[sequence.experiment.procedure];
  const wantedIds = ids ?? [...sequence.tracks.keys()];
  const begunIds = wantedIds.filter((id) => sequence.tracks[id].values.length > 0);
  return begunIds.map((id) => {
    const track = sequence.tracks[id];
    return {
      condition: sequence.conditionOf(id).name,
      repeat: sequence.repeatOf(id),
      values: track.values.map(Number),
      correct: [...track.correct],
      reversals: [...track.reversals],
      threshold: track.estimate?.threshold ?? null,
      reversalSd: hasReversals ? (track.estimate?.sd ?? null) : null,
      reason: joinSentences([track.abortReason, ...track.doubts]),
    };
  });
}

/** True if the varied value reaches a catch trial, which then says nothing about the other values. */
function variesReference(experiment: TrialExperiment, condition: Condition, stimuli: Stimulus[]): boolean {
  const reference = condition.reference ?? experiment.reference;
  const names = withParts(stimuli, reference === null ? [] : [reference]).map(({ name }) => name);
  return variedFields({ experiment, condition }).some(({ stimulus }) => names.includes(stimulus));
}

function psychometricFunctions(sequence: TrialSequence, stimuli: Stimulus[]): RunDetail['functions'] {
  const { task, procedures } = sequence;
  if (!task.isScored) return [];
  return sequence.conditions.map((condition, index) => {
    const tracks = sequence.tracksOf(index);
    const responses = tracks.flatMap((track) => track.responses);
    const hasOwnCatchTrials = variesReference(sequence.experiment, condition, stimuli);
    const isPooled = (response: Response): boolean => response.catch === true && !hasOwnCatchTrials;
    const pooledCatchTrials = responses.filter(isPooled);
    const byValue = group(
      responses.filter((response) => !isPooled(response)),
      ({ value }) => value,
    );
    const points = scoresOf(tracks).map((score) => ({
      ...score,
      ...wilsonInterval(score.correct, score.trials),
      dPrime: task.measures([...(byValue.get(score.value) ?? []), ...pooledCatchTrials], true).dPrime,
    }));
    return {
      condition: condition.name,
      points,
      fit: fitPsychometric(...fitInputsOf(tracks, task, procedures[index])),
    };
  });
}

/** Returns what the Results screen shows of one run, beside its summary. */
export function detailOf(run: Run): Omit<RunDetail, 'summary'> {
  const sequence = replayRun(run);
  const { seed, rig, appVersion, participant } = run.header;
  return {
    seed,
    firstParticipant: normalizedId(participant),
    rig: rig?.name ?? null,
    appVersion,
    tracks: trackResults(sequence),
    functions: sequence ? psychometricFunctions(sequence, run.header.stimuli) : [],
  };
}
