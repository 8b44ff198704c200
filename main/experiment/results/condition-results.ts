// The result of each condition in a run.
import type { ConditionResult, Factor, Measure } from '../../../shared/api/results';
import { seeksThreshold, type TrialExperiment } from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { idOf } from '../../../shared/model/identity';
import type { RunHeader } from '../../../shared/model/run';
import { TASKS } from '../../../shared/model/tasks';
import { cached } from '../../../shared/util/lazy';
import { NO_ESTIMATE, type Estimate, type Procedure } from '../procedures/procedure';
import type { Track } from '../procedures/track';
import type { TrialSequence } from '../trials/trial-sequence';
import { audiogramPlace, variedUnit } from '../variables/varied-quantity';
import { conditionDoubts, joinSentences, pooledFalseAlarmDoubt } from './doubts';
import { factorsOf, fieldsFromThresholds } from './factors';
import { roundingDoubt } from './rounded-values';

/** A run in progress is summarised after every trial. */
const cachedFactors = new WeakMap<TrialExperiment, Factor[][]>();

/** Returns the estimate from the finished tracks. `unfinishedReason` is null if the run has finished. */
export function estimateOf(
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

function estimateMeasures(
  experiment: TrialExperiment,
  { sdLabel }: Procedure,
  estimate: Estimate,
  unit: string,
): Measure[] {
  if (!seeksThreshold(experiment)) return [];
  const { threshold, sd, reversalSd, thresholdSd } = estimate;
  const sdUnit = unit.replace(/^dB.+/, 'dB');
  const measures = [
    { id: 'threshold', label: TASKS[experiment.task].resultLabel ?? 'Threshold', unit, value: threshold },
  ];
  if (PROCEDURES[experiment.procedure].hasReversals) {
    measures.push({ id: 'reversalSd', label: 'SD of reversals', unit: sdUnit, value: reversalSd });
  }
  // With several tracks, `sd` is the SD of their thresholds.
  if (thresholdSd !== null) {
    measures.push({ id: 'thresholdSd', label: 'SD of thresholds', unit: sdUnit, value: thresholdSd });
  } else if (sdLabel) measures.push({ id: 'sd', label: sdLabel, unit: sdUnit, value: sd });
  return measures;
}

/** `unfinishedReason` is null if the run has finished. */
export function conditionResults(
  sequence: TrialSequence,
  { stimuli, thresholds, formValues, sampleRateHz }: RunHeader,
  unfinishedReason: string | null,
): ConditionResult[] {
  const { experiment, task } = sequence;
  const factors = cached(cachedFactors, experiment, () => factorsOf(experiment, stimuli));
  const unit = variedUnit(experiment, stimuli);
  const falseAlarmDoubt = pooledFalseAlarmDoubt(sequence.tracks);
  return sequence.conditions.map((condition, index) => {
    const procedure = sequence.procedures[index];
    const tracks = sequence.tracksOf(index);
    const trials = tracks.flatMap((track) => track.answered);
    const value = procedure.practiceValue(() => 0);
    const inputs = { experiment, condition, value, thresholds, formValues };
    const place = audiogramPlace(stimuli, inputs);
    const noResponseAtDb = tracks.find((track) => track.noResponseAt !== null)?.noResponseAt ?? null;
    const rounding = roundingDoubt(inputs, () => tracks.flatMap((track) => track.values), sampleRateHz);
    const doubts = [...conditionDoubts(tracks, falseAlarmDoubt), ...(rounding ? [rounding] : [])];
    const estimate = estimateOf(procedure, tracks, unfinishedReason, doubts);
    const ofTask = task.measures({ trials, isOneValue: !experiment.vary });
    const valueOf = (id: string): number | null => ofTask.find((measure) => measure.id === id)?.value ?? null;
    return {
      condition: condition.name,
      conditionId: idOf(condition),
      measures: [...estimateMeasures(experiment, procedure, estimate, unit), ...ofTask],
      ...estimate,
      trials: trials.length,
      percentCorrect: valueOf('percentCorrect'),
      dPrime: valueOf('dPrime'),
      hitRate: valueOf('hitRate'),
      falseAlarmRate: valueOf('falseAlarmRate'),
      criterion: valueOf('criterion'),
      confusion: task.confusion?.(trials) ?? null,
      factors: factors[index],
      fromThresholds: fieldsFromThresholds(inputs, stimuli),
      audiogram: place && {
        ...place,
        noResponseAtDb: tracks.some((track) => track.finished) ? null : noResponseAtDb,
      },
    };
  });
}
