// The part of the API that runs a study.
import { z } from 'zod';
import { participantSchema } from '../model/participant';
import { answerSchema } from '../model/study/answers';
import { plannedStepSchema } from '../model/study/orders';
import {
  participantKeySchema,
  participantNotesSchema,
  reasonSchema,
} from '../model/study/participant-record';
import { problemSchema } from '../util/refusal';
import { confirmed, none, text } from './common';

const stepProgressSchema = plannedStepSchema.extend({
  state: z.enum(['todo', 'interrupted', 'done', 'skipped', 'aborted', 'excluded', 'no-consent']),
  /** It counts from 1, and rises when the step is repeated. */
  attempt: z.int(),
  runId: text.nullable(),
  /** Why it was last skipped or repeated. */
  reason: text.nullable(),
});

const participantViewSchema = z.object({
  key: participantKeySchema,
  id: text,
  number: z.int(),
  /** The row of the balanced orders, from 0. */
  row: z.int(),
  simulated: z.boolean(),
  enrolledAt: text,
  status: z.enum(['active', 'finished', 'withdrawn', 'no-consent']),
  withdrawalReason: text.nullable(),
  notes: text,
  /** In the participant's own order. */
  steps: z.array(stepProgressSchema),
  answers: z.array(z.object({ field: text, visitId: text, value: answerSchema, isPrivate: z.boolean() })),
  /** How the study has changed since their enrolment. */
  warnings: z.array(text),
});

const participantListSchema = z.object({
  participants: z.array(participantViewSchema),
  /** Files that cannot be read, people who share an ID or a number, and steps that were done twice. */
  problems: z.array(problemSchema),
});

export const liveVisitSchema = z.object({
  participantKey: participantKeySchema,
  participant: text,
  simulated: z.boolean(),
  visit: text,
  stepKey: text.nullable(),
  phase: z.enum(['between', 'form', 'text', 'experiment', 'paused', 'over']),
  /** Why it is paused, or has ended early. */
  message: text.nullable(),
});

const ofOne = z.object({ key: participantKeySchema });
const ofStep = ofOne.extend({ step: text, reason: reasonSchema });

export const STUDY_METHODS = {
  'study.list': [none, participantListSchema],
  'study.enrol': [z.object({ id: participantSchema, simulated: z.boolean() }), ofOne],
  /** Starts the participant's next visit, or the rest of one. It resolves when the first step has begun. */
  'study.goOn': [ofOne.extend({ confirmed }), none],
  'study.skip': [ofStep, none],
  /** Makes a step due again, and excludes the run that it has. */
  'study.repeat': [ofStep, none],
  /** A reason of null takes a withdrawal back. */
  'study.withdraw': [ofOne.extend({ reason: reasonSchema.nullable() }), none],
  'study.setNotes': [ofOne.extend({ notes: participantNotesSchema }), none],
  'study.correctId': [ofOne.extend({ id: participantSchema }), none],
  'study.erase': [ofOne.extend({ confirmed }), none],
  'study.methods': [z.object({ simulated: z.boolean() }), text],
} as const;

export type StepProgress = z.infer<typeof stepProgressSchema>;
export type ParticipantView = z.infer<typeof participantViewSchema>;
export type ParticipantList = z.infer<typeof participantListSchema>;
export type LiveVisit = z.infer<typeof liveVisitSchema>;

/** True for a step that the participant has still to take, or to finish. */
export function isDue({ state }: StepProgress): boolean {
  return state === 'todo' || state === 'interrupted';
}

/** Returns the warnings of these participants, each once. */
export function warningsOf(participants: readonly ParticipantView[]): string[] {
  return [...new Set(participants.flatMap(({ warnings }) => warnings))];
}
