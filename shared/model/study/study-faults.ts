// Finds what would stop a study half-way, before anyone has begun it.
import { closestName } from '../../util/validation';
import type { Experiment } from '../experiments/experiment';
import { fieldsNamedIn, participantCall } from '../experiments/field-names';
import { isNamed, thresholdsNamedIn, unknownThresholdIn } from '../experiments/threshold-names';
import type { StudyDesign } from './orders';
import {
  experimentNamesOf,
  findField,
  isGroup,
  singleSteps,
  type Form,
  type FormField,
  type SingleStep,
  type Study,
  type StudyStep,
} from './study';

function missing(noun: string, name: string, known: readonly { name: string }[]): string {
  const guess = closestName(
    name,
    known.map((each) => each.name),
  );
  return `There is no ${noun} "${name}".${guess ? ` Did you mean "${guess}"?` : ''}`;
}

function fieldFault({ type, min, max, options, optional }: FormField): string | null {
  if (type !== 'number' && (min !== null || max !== null)) return 'Only a number can have limits.';
  if (type !== 'choice' && options.length > 0) return 'Only a choice can have options.';
  if (min !== null && max !== null && min > max) {
    return `Its minimum, ${min}, lies above its maximum, ${max}.`;
  }
  if (type === 'consent' && optional) {
    return 'A consent cannot be optional. For a further question, use a choice.';
  }
  if (type !== 'choice') return null;
  const hasUsableOptions =
    options.length >= 2 && new Set(options).size === options.length && !options.includes('');
  return hasUsableOptions ? null : 'A choice needs at least two options, all different and none empty.';
}

function formFaults(form: Form, study: Study): string[] {
  if (form.fields.length === 0) return [`The form "${form.name}" has no fields.`];
  return form.fields.flatMap((field) => {
    const first = findField(study, field.name)?.form ?? form;
    const fault =
      first === form ? fieldFault(field) : `The form "${first.name}" has a field of that name too.`;
    return fault === null ? [] : `The field "${field.name}" of "${form.name}": ${fault}`;
  });
}

/** Returns why a formula cannot use the field of this name, or null if it can. */
export function whyUnusableInFormula(study: Study | undefined, name: string): string | null {
  const { field } = findField(study, name) ?? {};
  if (!field) {
    return missing('field of a form called', name, study?.forms.flatMap(({ fields }) => fields) ?? []);
  }
  if (field.private) return `"${name}" is private, and a run would store its value.`;
  if (field.type !== 'number' && field.type !== 'choice') {
    return `"${name}" is neither a number nor a choice.`;
  }
  return field.optional ? `"${name}" is optional, so a participant may leave it empty.` : null;
}

/** `earlier` are the steps that every participant has taken by then, whatever their order. */
function formulaFaults(
  experiment: Experiment,
  earlier: SingleStep[],
  { study, experiments }: StudyDesign,
): string[] {
  const aboutNames = [...experiment.variables, ...experiment.set].flatMap(({ formula }) => {
    const unknown = unknownThresholdIn(formula, experiments);
    return unknown ? `In a formula of "${experiment.name}": ${unknown.message}` : [];
  });
  const isSource = (name: string, source: string): boolean => isNamed({ name }, source);
  const sources = new Set(thresholdsNamedIn(experiment).map((reference) => reference.experiment));
  const aboutThresholds = [...sources].flatMap((source) => {
    const isEarlier = earlier.some((step) => 'experiment' in step && isSource(step.experiment, source));
    const isInStudy = experimentNamesOf(study).some((name) => isSource(name, source));
    if (isEarlier || !isInStudy) return [];
    return `"${experiment.name}" needs a threshold from "${source}", which does not come before it for every participant.`;
  });
  const aboutFields = fieldsNamedIn(experiment).flatMap((name) => {
    const use = `"${experiment.name}" uses ${participantCall(name)}`;
    const reason = whyUnusableInFormula(study, name);
    if (reason !== null) return `${use}. ${reason}`;
    const formName = findField(study, name)?.form.name;
    if (earlier.some((step) => 'form' in step && step.form === formName)) return [];
    return `${use}, and the form "${formName}" does not come before it for every participant.`;
  });
  return [...aboutNames, ...aboutThresholds, ...aboutFields];
}

function stepFaults(step: StudyStep, earlier: SingleStep[], design: StudyDesign): string[] {
  if (isGroup(step)) {
    if (step.steps.length === 0) return ['A group has no steps.'];
    return step.steps.flatMap((inner, i) => {
      const before = step.order === 'fixed' ? singleSteps(step.steps.slice(0, i)) : [];
      return stepFaults(inner, [...earlier, ...before], design);
    });
  }
  if ('text' in step) return step.text.trim() === '' ? ['A text is empty.'] : [];
  const { study, experiments } = design;
  if ('form' in step) {
    return study.forms.some(({ name }) => name === step.form)
      ? []
      : [missing('form', step.form, study.forms)];
  }
  const experiment = experiments.find(({ name }) => name === step.experiment);
  return experiment
    ? formulaFaults(experiment, earlier, design)
    : [missing('experiment', step.experiment, experiments)];
}

/** Returns a sentence for each thing that keeps the study from being run. The experiments' own faults are not among them. */
export function studyFaults(design: StudyDesign): string[] {
  const { study } = design;
  if (study.visits.length === 0) return ['The study has no visit.'];
  const ofVisits = study.visits.flatMap(({ name, steps }, i) => {
    if (steps.length === 0) return `The visit "${name}" has no steps.`;
    const earlier = study.visits.slice(0, i).flatMap((visit) => singleSteps(visit.steps));
    return stepFaults({ order: 'fixed', steps }, earlier, design).map((fault) => `Visit "${name}": ${fault}`);
  });
  return [...new Set([...ofVisits, ...study.forms.flatMap((form) => formFaults(form, study))])];
}
