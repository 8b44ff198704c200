// The results of a run track by track, and value by value.
import { groups } from 'd3-array';
import type { Breakdown, Measure, RunDetail, TrackResult } from '../../../shared/api/results';
import { type Condition, type TrialExperiment } from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { normalizedId } from '../../../shared/model/participant';
import type { Run } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { fitInputsOf, scoresOf } from '../procedures/scores';
import { fitPsychometric } from '../statistics/psychometric';
import { wilsonInterval } from '../statistics/statistics';
import type { AnsweredTrial } from '../tasks/task';
import type { TrialSequence } from '../trials/trial-sequence';
import { variedFields } from '../variables/varied-quantity';
import { estimateOf } from './condition-results';
import { doubtsOf, joinSentences } from './doubts';
import { replayRun } from './run-results';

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

/** Returns a condition's measures at each value, from the lowest up. The value is null if nothing is varied. */
function measuresByValue(
  sequence: TrialSequence,
  index: number,
  stimuli: Stimulus[],
): { value: number | null; trials: number; measures: Measure[] }[] {
  const answered = sequence.tracksOf(index).flatMap((track) => track.answered);
  const hasOwnCatchTrials = variesReference(sequence.experiment, sequence.conditions[index], stimuli);
  const isShared = (trial: AnsweredTrial): boolean => trial.catch === true && !hasOwnCatchTrials;
  const sharedCatchTrials = answered.filter(isShared);
  const byValue = groups(
    answered.filter((trial) => !isShared(trial)),
    ({ value }) => value,
  );
  return byValue
    .sort(([a], [b]) => Number(a) - Number(b))
    .map(([value, trials]) => ({
      value,
      trials: trials.length,
      measures: sequence.task
        .measures({ trials, isOneValue: true, sharedCatchTrials })
        .filter(({ group }) => group === undefined),
    }));
}

function ownResultsOfTracks(sequence: TrialSequence, index: number): Breakdown['tracks'] {
  return sequence.tracksOf(index).flatMap((track, i) => {
    if (track.answered.length === 0 && track.open) return [];
    const unfinishedReason = track.open ? 'The track is not finished.' : null;
    const { threshold, reason } = estimateOf(
      sequence.procedures[index],
      [track],
      unfinishedReason,
      doubtsOf([track]),
    );
    return { repeat: i + 1, threshold, reason, trials: track.answered.length, stoppedAt: track.stoppedAt };
  });
}

/** Returns, for each condition, the result of each track that has begun. */
export function ownResultsOfAllTracks(run: Run): Breakdown['tracks'][] {
  const sequence = replayRun(run);
  return sequence?.conditions.map((_, index) => ownResultsOfTracks(sequence, index)) ?? [];
}

/** Returns each condition's result by value and by track. A playlist has no conditions. */
export function breakdownsOf(run: Run, sequence: TrialSequence | null = replayRun(run)): Breakdown[] {
  if (!sequence) return [];
  return sequence.conditions.map((_, index) => ({
    byValue: measuresByValue(sequence, index, run.header.stimuli).flatMap(({ value, ...rest }) =>
      value === null ? [] : { value, ...rest },
    ),
    tracks: ownResultsOfTracks(sequence, index),
  }));
}

function psychometricFunctions(sequence: TrialSequence, stimuli: Stimulus[]): RunDetail['functions'] {
  const { task, procedures } = sequence;
  if (!task.fitLimits) return [];
  return sequence.conditions.map((condition, index) => {
    const tracks = sequence.tracksOf(index);
    const measuresAt = new Map(
      measuresByValue(sequence, index, stimuli).map(({ value, measures }) => [value, measures]),
    );
    const points = scoresOf(tracks).map((score) => ({
      ...score,
      ...wilsonInterval(score.correct, score.trials),
      dPrime: measuresAt.get(score.value)?.find(({ id }) => id === 'dPrime')?.value ?? null,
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
    breakdowns: breakdownsOf(run, sequence),
    form: sequence?.task.form ?? null,
    tracks: trackResults(sequence),
    functions: sequence ? psychometricFunctions(sequence, run.header.stimuli) : [],
  };
}
