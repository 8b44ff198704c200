// What skipping a step of a study entails.
import { isDue, type ParticipantView, type StepProgress } from '../../../shared/api/study';
import { fieldsNamedIn } from '../../../shared/model/experiments/field-names';
import { idOf } from '../../../shared/model/identity';
import { nameOfStep, type StudyDesign } from '../../../shared/model/study/orders';
import type { FormField } from '../../../shared/model/study/study';
import { isNamed, thresholdsNamedIn } from '../../../shared/model/experiments/threshold-names';

function fieldsOf({ kind, content }: StepProgress, { study }: StudyDesign): FormField[] {
  return study.forms.find((form) => kind === 'form' && idOf(form) === content)?.fields ?? [];
}

export function canSkip(step: StepProgress, design: StudyDesign): boolean {
  return isDue(step) && !fieldsOf(step, design).some(({ type }) => type === 'consent');
}

/** Returns the names of the participant's due experiments whose formulas use this step's threshold or answers. */
export function experimentsThatNeed(
  step: StepProgress,
  { steps }: ParticipantView,
  design: StudyDesign,
): string[] {
  const name = step.kind === 'experiment' ? nameOfStep(step, design) : null;
  const fieldNames = fieldsOf(step, design).map((field) => field.name);
  const dueIds = steps
    .filter((each) => each.kind === 'experiment' && isDue(each))
    .map(({ content }) => content);
  const due = design.experiments.filter((experiment) => dueIds.includes(idOf(experiment)));
  const needing = due.filter(
    (experiment) =>
      fieldsNamedIn(experiment).some((field) => fieldNames.includes(field)) ||
      thresholdsNamedIn(experiment).some((source) => name !== null && isNamed({ name }, source.experiment)),
  );
  return needing.map((experiment) => experiment.name);
}
