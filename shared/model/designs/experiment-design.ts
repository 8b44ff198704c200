// Finds the design of an experiment in a run or in a session.
import type { ExperimentDesign } from './design-values';
import type { Experiment } from '../experiments/experiment';
import { FormulaError, type ThresholdReference } from '../formulas/formula';
import { idOf } from '../identity';
import type { RunHeader } from '../run';
import { isScript } from '../script';
import type { Session } from '../session';
import { findField } from '../study/study';
import { sourceOf } from '../experiments/threshold-names';

/** The part of a session that its runs are compared with. */
export type SessionDesigns = Pick<
  Session,
  'sampleRateHz' | 'stimuli' | 'experiments' | 'renamedStimuli' | 'study'
>;

/** Returns the design that a run ran. A sound file is known by the hash of its content. It must not be a script's run. */
export function designOfRun({
  sampleRateHz,
  stimuli,
  experiment,
  sounds,
  thresholds = [],
  formValues = [],
}: RunHeader): ExperimentDesign {
  if (isScript(experiment)) throw new Error('A script has no design.');
  const copies = new Map(sounds.map(({ path, copy }) => [path, copy]));
  const thresholdKeyOf = ({ experiment: name, condition }: ThresholdReference): string => {
    const used = thresholds.find((each) => each.experiment === name && each.condition === condition);
    return JSON.stringify([used?.experimentId ?? name, used?.conditionId ?? condition]);
  };
  return {
    sampleRateHz,
    stimuli,
    experiment,
    soundKeyOf: (path) => copies.get(path) ?? path,
    thresholdKeyOf,
    fieldIdOf: (name) => formValues.find(({ field }) => field === name)?.fieldId ?? name,
  };
}

/** Returns the design that an experiment has in a session. */
export function designInSession(
  { sampleRateHz, stimuli, experiments, study }: SessionDesigns,
  experiment: Experiment,
  soundKeyOf: ExperimentDesign['soundKeyOf'] = (path) => path,
): ExperimentDesign {
  const thresholdKeyOf = (reference: ThresholdReference): string => {
    try {
      const source = sourceOf(reference, experiments);
      return JSON.stringify([idOf(source.experiment), reference.condition && idOf(source.condition)]);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      return JSON.stringify([reference.experiment, reference.condition]);
    }
  };
  const fieldIdOf = (name: string): string => idOf(findField(study, name)?.field ?? { name });
  return { sampleRateHz, stimuli, experiment, soundKeyOf, thresholdKeyOf, fieldIdOf };
}
