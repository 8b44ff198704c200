// The answers to a study's forms, as columns of a table of participants. No private answer gets past this file.
import type { ParticipantView } from '../../shared/api/study';
import { idOf } from '../../shared/model/identity';
import type { Answer } from '../../shared/model/study/answers';
import { singleSteps, type FormField, type Study } from '../../shared/model/study/study';

export interface FormColumn {
  /** The field's name. If its form is in several visits, the visit's name follows. */
  name: string;
  meaning: string;
  field: FormField;
  answerOf(participant: ParticipantView): Answer | null;
}

function columnsOf(study: Study | undefined): FormColumn[] {
  if (!study) return [];
  return study.forms.flatMap((form) => {
    const visits = study.visits.filter(({ steps }) =>
      singleSteps(steps).some((step) => 'form' in step && step.form === form.name),
    );
    return form.fields.flatMap((field) =>
      (visits.length > 1 ? visits : [null]).map((visit) => ({
        name: visit ? `${field.name}_${visit.name}` : field.name,
        meaning: `The answer to “${field.label || field.name}” in the form “${form.name}”${visit ? `, in the visit “${visit.name}”` : ''}.${field.type === 'consent' ? ' 1 means yes.' : ''}`,
        field,
        answerOf: ({ answers }) =>
          answers.findLast(
            (answer) =>
              answer.field === field.name && !answer.isPrivate && (!visit || answer.visitId === idOf(visit)),
          )?.value ?? null,
      })),
    );
  });
}

/** Returns a column for each field that is not private, in each visit that has its form. */
export function formColumns(study: Study | undefined): FormColumn[] {
  return columnsOf(study).filter(({ field }) => !field.private);
}

/** Returns the names that the columns of the private fields had, if those fields were once public. */
export function privateColumnNames(study: Study | undefined): string[] {
  return columnsOf(study).flatMap(({ field, name }) => (field.private ? name : []));
}
