// Finds what a study allows, but what is probably a mistake.
import { isPlaylist, type Experiment } from '../experiments/experiment';
import type { ThresholdReference } from '../formulas/formula';
import { isNamed, thresholdCall, thresholdsNamedIn } from '../experiments/threshold-names';
import type { StudyDesign } from './orders';
import { experimentNamesOf, singleSteps, type SingleStep, type Study } from './study';

function formWarnings({ forms, visits }: Study): string[] {
  const steps = visits.flatMap((visit) => singleSteps(visit.steps));
  const isForm = (step: SingleStep, name: string): boolean => 'form' in step && step.form === name;
  const unused = forms.filter(({ name }) => !steps.some((step) => isForm(step, name)));
  const warnings = unused.map(({ name }) => `No visit has the form "${name}".`);
  const consentForms = forms.filter(({ fields }) => fields.some(({ type }) => type === 'consent'));
  const consentPlace = steps.findIndex((step) => consentForms.some(({ name }) => isForm(step, name)));
  if (consentPlace > steps.findIndex((step) => !('text' in step))) {
    warnings.push(
      'A form or an experiment comes before the consent. Its data are kept even if consent is then refused.',
    );
  }
  return warnings;
}

function sourceWarnings(
  user: string,
  reference: ThresholdReference,
  { study, experiments }: StudyDesign,
): string[] {
  const source = experiments.find((each) => isNamed(each, reference.experiment));
  if (!source) return [];
  const warnings: string[] = [];
  if (!experimentNamesOf(study).includes(source.name)) {
    warnings.push(
      `"${user}" needs a threshold from "${source.name}", which is no step of the study. Each participant must run that first.`,
    );
  }
  if (reference.fallback !== undefined && source.procedure !== 'hughson-westlake') {
    warnings.push(
      `The number in ${thresholdCall(reference)} is never used, since only a Hughson-Westlake track can end with no response.`,
    );
  }
  return warnings;
}

function experimentWarnings(experiment: Experiment, design: StudyDesign): string[] {
  const { name, order, instructions } = experiment;
  const warnings = thresholdsNamedIn(experiment).flatMap((reference) =>
    sourceWarnings(name, reference, design),
  );
  if (order === 'balanced' && !isPlaylist(experiment) && experiment.interleave) {
    warnings.push(`"${name}" interleaves its conditions, so they have no order to balance.`);
  }
  if (Object.keys(design.study.words).length > 0 && instructions === '') {
    warnings.push(`"${name}" has no instructions of its own, and the usual ones are in English.`);
  }
  return warnings;
}

/** Returns a sentence for each such thing. */
export function studyWarnings(design: StudyDesign): string[] {
  const names = experimentNamesOf(design.study);
  const used = design.experiments.filter(({ name }) => names.includes(name));
  const ofExperiments = used.flatMap((experiment) => experimentWarnings(experiment, design));
  return [...new Set([...formWarnings(design.study), ...ofExperiments])];
}
