import type { ConditionResult, RunDetail, RunSummary, TrackResult } from '../../shared/api/results';
import { PROCEDURES } from '../../shared/model/experiment';
import { unitOf } from '../../shared/model/fields';
import { isScored, trialsOf, type Run } from '../../shared/model/run';
import { NO_ESTIMATE, type Estimate } from './procedures/procedure';
import { fitTracks, scoresOf } from './procedures/scores';
import type { Track } from './procedures/track';
import { runTypeOf } from './run-types';
import { wilsonInterval } from './statistics/statistics';
import type { TrialSequence } from './trial-sequence';

const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';
const MAX_DOUBTS = 6;

function joinSentences(sentences: (string | null)[]): string | null {
  const text = sentences.filter(Boolean).join(' ');
  return text === '' ? null : text;
}

/**
 * Returns the doubts about a condition’s tracks. If there are several tracks, each doubt names its repeat.
 */
function doubtsOf(tracks: Track[]): string[] {
  if (tracks.length === 1) return tracks[0].doubts;
  return tracks.flatMap((track, index) => track.doubts.map((doubt) => `Repeat ${index + 1}: ${doubt}`));
}

/** Returns the estimate from the finished tracks. `unfinishedReason` is null if the run has finished. */
function estimateOf(
  { procedure, task }: TrialSequence,
  tracks: Track[],
  unfinishedReason: string | null,
): Estimate {
  const finished = tracks.filter((track) => track.finished);
  const abortReason = tracks.find((track) => track.abortReason)?.abortReason ?? null;
  const doubts = doubtsOf(tracks).slice(0, MAX_DOUBTS);
  if (finished.length === 0) {
    return { ...NO_ESTIMATE, reason: joinSentences([unfinishedReason ?? abortReason, ...doubts]) };
  }
  const estimate = procedure.estimate(finished, task);
  const reasons = [estimate.reason];
  if (tracks.some((track) => track.open)) {
    reasons.push(`Only ${finished.length} of its ${tracks.length} tracks finished.`);
  }
  if (abortReason) reasons.push(`Aborted tracks are left out. ${abortReason}`);
  return { ...estimate, reason: joinSentences([...reasons, ...doubts]) };
}

function conditionResults(sequence: TrialSequence, unfinishedReason: string | null): ConditionResult[] {
  return sequence.conditions.map(({ name }, index) => {
    const tracks = sequence.tracksOf(index);
    const answers = tracks.flatMap((track) => track.correct);
    const trials = answers.length;
    const correct = answers.filter(Boolean).length;
    // Across several values, one d′ would mean nothing.
    const hasDPrime = trials > 0 && !sequence.experiment.vary;
    return {
      condition: name,
      ...estimateOf(sequence, tracks, unfinishedReason),
      trials,
      percentCorrect: trials > 0 ? (100 * correct) / trials : null,
      dPrime: hasDPrime ? sequence.task.dPrime(correct, trials) : null,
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

/** Returns the state of a run's tracks after all its records, or null for a playlist. */
export function replayRun({ header, records }: Run): TrialSequence | null {
  return runTypeOf(header.experiment).replay(header.seed, records);
}

/** Returns a run's status and each condition's result. A run in progress passes its `sequence`, to save replaying it. */
export function summarise(run: Run, sequence: TrialSequence | null = replayRun(run)): RunSummary {
  const { id, experiment, participant, simulated, startedAt, stimuli } = run.header;
  const end = run.records.findLast((record) => record.type === 'end');
  const unfinishedReason = end?.status === 'finished' ? null : (end?.reason ?? INTERRUPTED);
  const conditions = sequence ? conditionResults(sequence, unfinishedReason) : [];
  const vary = sequence?.experiment.vary;
  const varied = stimuli.find(({ name }) => name === vary?.stimulus);
  const trials = trialsOf(run);
  return {
    id,
    experiment: experiment.name,
    procedure: experiment.procedure,
    participant,
    simulated,
    startedAt,
    status: end?.status ?? 'interrupted',
    reason: runReason(sequence, conditions, unfinishedReason),
    threshold: conditions.length === 1 ? conditions[0].threshold : null,
    variable: vary ? `${vary.stimulus} ${vary.field}` : null,
    unit: vary ? unitOf(varied, vary.field) : '',
    trialCount: trials.filter(isScored).length,
    underflows: trials.filter((trial) => trial.underflow).length,
    conditions,
  };
}

/** Returns the adaptive tracks that have begun, for plotting: all of them, or those with the given ids. */
export function trackResults(sequence: TrialSequence | null, ids?: number[]): TrackResult[] {
  if (!sequence || !PROCEDURES[sequence.experiment.procedure].isAdaptive) return [];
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
      reversalSd: track.estimate?.sd ?? null,
      reason: joinSentences([track.abortReason, ...track.doubts]),
    };
  });
}

function psychometricFunctions(sequence: TrialSequence): RunDetail['functions'] {
  const { task, procedure } = sequence;
  return sequence.conditions.map(({ name }, index) => {
    const tracks = sequence.tracksOf(index);
    const points = scoresOf(tracks).map((score) => ({
      ...score,
      ...wilsonInterval(score.correct, score.trials),
      dPrime: task.dPrime(score.correct, score.trials),
    }));
    return { condition: name, points, fit: fitTracks(tracks, task, procedure) };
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
    functions: sequence ? psychometricFunctions(sequence) : [],
  };
}
