import type { Experiment } from '../../../shared/model/experiments/experiment';
import type { ParticipantValues } from '../../../shared/model/run';
import { thresholdsForDesign, type Sources } from '../results/earlier-thresholds';
import { formValuesForDesign } from './form-values';

export interface ValuesForDesign {
  values: Required<ParticipantValues>;
  /** One for each value that stands in for the participant's own. */
  warnings: string[];
  /** What would stop a run, such as a name that the session does not have. */
  faults: string[];
}

/** Returns all that an experiment's formulas need of a participant while it is designed. A guess stands in for what is missing. */
export async function valuesForDesign(
  sources: Sources,
  experiment: Experiment,
  participant?: string,
): Promise<ValuesForDesign> {
  const ofRuns = await thresholdsForDesign(sources, experiment, participant);
  const ofForms = await formValuesForDesign(sources, experiment, participant);
  return {
    values: { thresholds: ofRuns.thresholds, formValues: ofForms.formValues },
    warnings: [...ofRuns.warnings, ...ofForms.warnings],
    faults: [...ofRuns.faults, ...ofForms.faults],
  };
}
