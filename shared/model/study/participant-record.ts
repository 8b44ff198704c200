// What is stored of one participant. Entries are only ever added, so two copies of a record can be joined.
import { z } from 'zod';
import { FORMAT_VERSION } from '../file-kinds';
import { idOf } from '../identity';
import { participantSchema } from '../participant';
import { answerSchema, type Answer } from './answers';
import { plannedStepSchema, type PlannedStep } from './orders';
import type { Form, FormField, Study } from './study';

const at = z.iso.datetime();
const step = z.string();
export const reasonSchema = z.string().trim().min(1, 'must not be empty').max(1900);
export const participantKeySchema = z.uuid();
export const participantNotesSchema = z.string().max(20_000);

const storedAnswerSchema = z.strictObject({
  fieldId: z.string(),
  value: answerSchema,
  /** An answer that was given as private stays so, whatever becomes of its field. */
  private: z.boolean(),
});

const entrySchema = z.discriminatedUnion('type', [
  /** The steps of the visits that the participant had no order for yet. */
  z.strictObject({ type: z.literal('planned'), at, steps: z.array(plannedStepSchema) }),
  z.strictObject({ type: z.literal('answered'), at, step, answers: z.array(storedAnswerSchema) }),
  z.strictObject({ type: z.literal('no-consent'), at, step }),
  z.strictObject({ type: z.literal('read'), at, step }),
  z.strictObject({ type: z.literal('skipped'), at, step, reason: reasonSchema }),
  z.strictObject({ type: z.literal('repeated'), at, step, reason: reasonSchema }),
  /** A reason of null takes a withdrawal back. Of this type and the next two, the last entry counts. */
  z.strictObject({ type: z.literal('withdrawn'), at, reason: reasonSchema.nullable() }),
  z.strictObject({ type: z.literal('notes'), at, notes: participantNotesSchema }),
  z.strictObject({ type: z.literal('id'), at, id: participantSchema }),
]);

export const participantRecordSchema = z.strictObject({
  format: z.literal('sweepbench-participant'),
  version: z.literal(FORMAT_VERSION),
  /** It names the file, and tells apart two people who got one ID on two PCs. */
  key: participantKeySchema,
  /** The ID at enrolment. Read the present one with `presentIdOf`. */
  id: participantSchema,
  number: z.int().min(1),
  /** The row of the balanced orders, from 0. */
  row: z.int().min(0),
  simulated: z.boolean(),
  enrolledAt: at,
  entries: z.array(entrySchema),
});

export type Entry = z.infer<typeof entrySchema>;
export type ParticipantRecord = z.infer<typeof participantRecordSchema>;
export type StepEntry = Extract<Entry, { step: string }>;

export function presentIdOf({ id, entries }: ParticipantRecord): string {
  return entries.findLast((entry) => entry.type === 'id')?.id ?? id;
}

export function notesOf({ entries }: ParticipantRecord): string {
  return entries.findLast((entry) => entry.type === 'notes')?.notes ?? '';
}

/** Returns why the participant has withdrawn, or null if they have not. */
export function withdrawalOf({ entries }: ParticipantRecord): string | null {
  return entries.findLast((entry) => entry.type === 'withdrawn')?.reason ?? null;
}

/** Returns the participant's steps in their order, with those of visits that have since been deleted. */
export function plannedStepsOf({ entries }: ParticipantRecord): PlannedStep[] {
  const steps = entries.flatMap((entry) => (entry.type === 'planned' ? entry.steps : []));
  // Two copies of a record may each have planned a new visit.
  return steps.filter(({ key }, i) => steps.findIndex((other) => other.key === key) === i);
}

export function entriesOfStep({ entries }: ParticipantRecord, key: string): StepEntry[] {
  return entries.filter((entry): entry is StepEntry => 'step' in entry && entry.step === key);
}

/** True if the latest answer to one of their forms was a no to a consent. */
export function lacksConsent(record: ParticipantRecord): boolean {
  return record.entries.some((entry) => {
    if (entry.type !== 'no-consent') return false;
    return entriesOfStep(record, entry.step).at(-1) === entry;
  });
}

export interface GivenAnswer {
  form: Form;
  field: FormField;
  visitId: string;
  value: Answer;
  isPrivate: boolean;
}

/** Returns the answers that count, in the order of the participant's steps. Those to deleted fields are left out. */
export function answersOf(record: ParticipantRecord, study: Study | undefined): GivenAnswer[] {
  return plannedStepsOf(record).flatMap(({ key, kind, content, visitId }) => {
    const form = study?.forms.find((each) => kind === 'form' && idOf(each) === content);
    const entry = form && entriesOfStep(record, key).at(-1);
    if (!form || entry?.type !== 'answered') return [];
    return form.fields.flatMap((field) => {
      const answer = entry.answers.find(({ fieldId }) => fieldId === idOf(field));
      return answer
        ? { form, field, visitId, value: answer.value, isPrivate: answer.private || field.private }
        : [];
    });
  });
}

/** Returns the record without any answer that is private, or whose field is gone and so may have been. */
export function withoutPrivateAnswers(
  record: ParticipantRecord,
  study: Study | undefined,
): ParticipantRecord {
  const formIds = new Map(plannedStepsOf(record).map(({ key, content }) => [key, content]));
  const entries = record.entries.map((entry) => {
    if (entry.type !== 'answered') return entry;
    const fields = study?.forms.find((form) => idOf(form) === formIds.get(entry.step))?.fields ?? [];
    const publicIds = fields.filter((field) => !field.private).map(idOf);
    return {
      ...entry,
      answers: entry.answers.filter((each) => !each.private && publicIds.includes(each.fieldId)),
    };
  });
  return { ...record, entries };
}

/** Joins copies of one record. An entry that both have counts once, in its fuller form. */
export function joinCopies(copies: readonly ParticipantRecord[]): ParticipantRecord {
  const [longest, ...others] = copies.toSorted((a, b) => b.entries.length - a.entries.length);
  if (others.length === 0) return longest;
  const entries = new Map<string, Entry>();
  for (const entry of [longest, ...others].flatMap((copy) => copy.entries)) {
    const name = `${entry.at} ${entry.type} ${'step' in entry ? entry.step : ''}`;
    const isFuller = JSON.stringify(entry).length > JSON.stringify(entries.get(name) ?? '').length;
    if (isFuller) entries.set(name, entry);
  }
  // Only copies that went on differently are put in order by the clock, which may have been wrong.
  const all = [...entries.values()];
  const hasForked = all.length > longest.entries.length;
  return { ...longest, entries: hasForked ? all.sort((a, b) => a.at.localeCompare(b.at)) : all };
}
