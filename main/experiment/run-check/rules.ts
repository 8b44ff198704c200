import {
  conditionsOf,
  stimulusNamesOf,
  type Experiment,
  type TrialExperiment,
  type StaircaseRules,
} from '../../../shared/model/experiment';
import { fieldInfo } from '../../../shared/model/fields';
import type { Stimulus } from '../../../shared/model/stimulus';
import { LIMITS } from '../../../shared/util/limits';

const MOST_TRACKS = 10_000;

function staircaseFaults({
  start,
  min,
  max,
  steps,
  reversals,
  stepType,
}: StaircaseRules): (string | false)[] {
  return [
    steps.length !== reversals.length &&
      `There are ${steps.length} steps and ${reversals.length} counts of reversals. Give one count for each step.`,
    min >= max && 'The track’s minimum must lie below its maximum.',
    (start < min || start > max) && `The start, ${start}, must lie between the limits, ${min} and ${max}.`,
    stepType === 'multiply' && min <= 0 && 'A track that multiplies needs a minimum above 0.',
    stepType === 'multiply' &&
      steps.some((step) => step <= 1) &&
      'Steps that multiply must be factors above 1.',
  ];
}

function forcedChoiceFaults(experiment: TrialExperiment): (string | false)[] {
  const { vary } = experiment;
  const names = conditionsOf(experiment).map((condition) => condition.name);
  return [
    new Set(names).size < names.length && 'Two conditions have the same name. Rename one.',
    names.length * experiment.repeats > MOST_TRACKS &&
      `Conditions times repeats is past the limit of ${MOST_TRACKS}.`,
    vary !== null &&
      fieldInfo(vary.field)?.type !== 'number' &&
      `"${vary.field}" is no numeric field, so it cannot vary.`,
    ...(experiment.procedure === 'staircase'
      ? staircaseFaults(experiment.staircase)
      : [vary !== null && experiment.values.length === 0 && 'Give the values that the variable takes.']),
  ];
}

/** For a staircase, a rough guess: a reversal takes a little over one run of each kind. */
export function expectedTrials(experiment: Experiment): number {
  if (experiment.procedure === 'playlist') return experiment.stimuli.length * experiment.repeats;
  let perTrack: number;
  if (experiment.procedure === 'constant') {
    perTrack = experiment.trialsPerValue * (experiment.vary ? experiment.values.length : 1);
  } else {
    const { down, up, targetProportion, reversals } = experiment.staircase;
    const run = targetProportion === null ? down + up : 2;
    perTrack = Math.round(run * (3 + 1.1 * reversals.reduce((total, count) => total + count)));
  }
  return experiment.practiceTrials + perTrack * conditionsOf(experiment).length * experiment.repeats;
}

/** What is wrong with an experiment's own settings, before any sound is made. */
export function ruleFaults(experiment: Experiment, stimuli: readonly Stimulus[]): string[] {
  const known = new Set(stimuli.map((stimulus) => stimulus.name));
  const faults = [
    ...[...stimulusNamesOf(experiment)].map(
      (name) => !known.has(name) && `There is no stimulus called "${name}". Choose another.`,
    ),
    expectedTrials(experiment) > LIMITS.trialsPerRun &&
      `The run is past the limit of ${LIMITS.trialsPerRun} trials.`,
    ...(experiment.procedure === 'playlist'
      ? [experiment.stimuli.length === 0 && 'The playlist is empty. Add a stimulus.']
      : forcedChoiceFaults(experiment)),
  ];
  return faults.filter((fault) => fault !== false);
}
