// Compares what a participant was enrolled with and what the study has now.
import { idOf, type Identified } from '../identity';
import { listedSteps, nameOfStep, nameOfVisit, type PlannedStep, type StudyDesign } from './orders';
import { plannedStepsOf, type ParticipantRecord } from './participant-record';

/** A rename in a text editor looks like a deletion, unless the id is kept. */
export function describeMissing(noun: string, id: string): string {
  const quoted = JSON.stringify(id);
  return `The study no longer has the ${noun} ${quoted}. If you renamed it in a text editor, give it "id": ${quoted} there.`;
}

function changedFields({ entries }: ParticipantRecord, step: PlannedStep, { study }: StudyDesign): string[] {
  const form = study.forms.find((each) => step.kind === 'form' && idOf(each) === step.content);
  if (!form) return [];
  const answers = entries.flatMap((entry) =>
    entry.type === 'answered' && entry.step === step.key ? entry.answers : [],
  );
  return answers.flatMap(({ fieldId, value }) => {
    const field = form.fields.find((each) => idOf(each) === fieldId);
    if (!field) {
      return `${describeMissing('field', fieldId)} Until then, its answers are in no export or pack.`;
    }
    const isLostOption = field.type === 'choice' && !field.options.includes(String(value));
    return isLostOption
      ? `An answer to "${field.name}" is none of its present options, and stays as it was given.`
      : [];
  });
}

function hasOtherSteps(visit: Identified, planned: PlannedStep[], listed: PlannedStep[]): boolean {
  const [own, present] = [planned, listed].map((steps) =>
    steps.flatMap(({ key, visitId }) => (visitId === idOf(visit) ? key : [])).sort(),
  );
  return own.length > 0 && JSON.stringify(own) !== JSON.stringify(present);
}

/** Returns a sentence for each edit of the study that affects this participant. None names them, or holds an answer. */
export function editsSinceEnrolment(record: ParticipantRecord, design: StudyDesign): string[] {
  const planned = plannedStepsOf(record);
  const missing = planned.flatMap((step) => {
    if (nameOfVisit(design.study, step.visitId) === null) return describeMissing('visit', step.visitId);
    if (nameOfStep(step, design) === null) return describeMissing(step.kind, step.content);
    return changedFields(record, step, design);
  });
  const listed = listedSteps(design);
  const changed = design.study.visits
    .filter((visit) => hasOtherSteps(visit, planned, listed))
    .map(
      ({ name }) =>
        `The steps of "${name}" have changed. Whoever was enrolled before keeps the old ones, so the orders may not be balanced.`,
    );
  return [...new Set([...missing, ...changed])];
}
