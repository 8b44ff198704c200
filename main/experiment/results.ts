import { group } from 'd3-array';
import type { ConditionResult, Factor, RunDetail, RunSummary, TrackResult } from '../../shared/api/results';
import { louderEarPercent, NO_DOSE, roundDose } from '../../shared/model/dose';
import { PROCEDURES, type Condition, type TrialExperiment } from '../../shared/model/experiment';
import { isScored, trialsOf, type Run, type RunHeader, type Trial } from '../../shared/model/run';
import { EARS, withParts, type Stimulus } from '../../shared/model/stimulus';
import { describeAddress } from '../../shared/model/variables';
import { startOfDay } from '../../shared/util/days';
import { cached } from '../../shared/util/lazy';
import { factorsOf } from './factors';
import { NO_ESTIMATE, type Estimate, type Procedure } from './procedures/procedure';
import { fitTracks, scoresOf } from './procedures/scores';
import type { Track } from './procedures/track';
import { runTypeOf } from './run-types';
import { countWhere, wilsonInterval } from './statistics/statistics';
import type { Response } from './tasks/task';
import type { TrialSequence } from './trial-sequence';
import { audiogramPlace, variedFields, variedUnit } from './varied-quantity';

const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';
const MAX_DOUBTS = 6;
const MAX_FALSE_ALARM_RATE = 0.25;
/** A run in progress is summarised after every trial. */
const cachedFactors = new WeakMap<TrialExperiment, Factor[][]>();
/** The doubts about tracks that have ended, which cannot change any more. */
const cachedDoubts = new WeakMap<Track, string[]>();

function joinSentences(sentences: (string | null)[]): string | null {
  const text = sentences.filter(Boolean).join(' ');
  return text === '' ? null : text;
}

/**
 * Returns the doubts about a condition’s tracks. If there are several tracks, each doubt names its repeat.
 */
function doubtsOf(tracks: Track[]): string[] {
  if (tracks.length === 1) return doubtsOfTrack(tracks[0]);
  // Few tracks are in doubt. Leaving out the others first saves a list for each, after every trial.
  const doubtful = tracks.filter((track) => doubtsOfTrack(track).length > 0);
  return doubtful.flatMap((track) => {
    const repeat = tracks.indexOf(track) + 1;
    return doubtsOfTrack(track).map((doubt) => `Repeat ${repeat}: ${doubt}`);
  });
}

function doubtsOfTrack(track: Track): string[] {
  if (track.responses.length === 0) return [];
  const findDoubts = (): string[] => [...track.doubts, ...falseAlarmDoubts(track)];
  return track.open ? findDoubts() : cached(cachedDoubts, track, findDoubts);
}

/** An adaptive track takes every yes as heard. A fit does not, since it starts at the false-alarm rate. */
function falseAlarmDoubts({ estimate, responses }: Track): string[] {
  const catchTrials = estimate ? responses.filter((response) => response.catch) : [];
  const count = catchTrials.filter(({ correct }) => !correct).length;
  if (count < 2 || count <= MAX_FALSE_ALARM_RATE * catchTrials.length) return [];
  return [
    `The listener said yes to ${count} of ${catchTrials.length} catch trials, so the threshold may be too good.`,
  ];
}

/** Returns the estimate from the finished tracks. `unfinishedReason` is null if the run has finished. */
function estimateOf(procedure: Procedure, tracks: Track[], unfinishedReason: string | null): Estimate {
  const finished = tracks.filter((track) => track.finished);
  const abortReason = tracks.find((track) => track.abortReason)?.abortReason ?? null;
  const doubts = doubtsOf(tracks).slice(0, MAX_DOUBTS);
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
  { stimuli, thresholds }: RunHeader,
  unfinishedReason: string | null,
): ConditionResult[] {
  const { experiment, task } = sequence;
  const factors = cached(cachedFactors, experiment, () => factorsOf(experiment, stimuli));
  return sequence.conditions.map((condition, index) => {
    const procedure = sequence.procedures[index];
    const tracks = sequence.tracksOf(index);
    const responses = tracks.flatMap((track) => track.responses);
    const trials = responses.length;
    const rightCount = countWhere(responses, ({ correct }) => correct === true);
    const value = procedure.practiceValue(() => 0);
    const place = audiogramPlace(stimuli, { experiment, condition, value, thresholds });
    const noResponseAtDb = tracks.find((track) => track.noResponseAt !== null)?.noResponseAt ?? null;
    return {
      condition: condition.name,
      ...estimateOf(procedure, tracks, unfinishedReason),
      trials,
      percentCorrect: trials > 0 && task.isScored ? (100 * rightCount) / trials : null,
      ...task.measures(responses, !experiment.vary),
      factors: factors[index],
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
  return joinSentences([unfinishedReason, ...doubts.slice(0, MAX_DOUBTS)]);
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

/** Returns a run's status and each condition's result. A run in progress passes its `sequence`, to save replaying it. */
export function summarise(run: Run, sequence: TrialSequence | null = replayRun(run)): RunSummary {
  const { id, experiment, participant, simulated, silent, startedAt, stimuli } = run.header;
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
    procedure: experiment.procedure,
    task: sequence?.experiment.task ?? null,
    participant,
    simulated,
    silent,
    startedAt,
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
    return { condition: condition.name, points, fit: fitTracks(tracks, task, procedures[index]) };
  });
}

/** Returns all that the Results screen shows of one run. */
export function detailOf(run: Run): RunDetail {
  const sequence = replayRun(run);
  const { seed, rig, appVersion } = run.header;
  return {
    summary: summarise(run, sequence),
    seed,
    rig: rig?.name ?? null,
    appVersion,
    tracks: trackResults(sequence),
    functions: sequence ? psychometricFunctions(sequence, run.header.stimuli) : [],
  };
}
