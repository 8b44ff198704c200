// The requests of a script. docs/scripts.md describes them. Scripts rely on every name here.
import { z } from 'zod';
import { participantSchema } from '../model/participant';
import { SAFEST_BUFFER_MS } from '../model/rig';
import { loggedValuesSchema, questionSchema, scriptSchema, soundSettingsSchema } from '../model/script';
import { stimulusSchema } from '../model/stimulus';
import { nameSchema } from '../model/value-schemas';
import { LIMITS } from '../util/limits';

const DEFAULT_GAP_MS = 300;

/** MATLAB and R write a list of one as that item alone. */
function listOf<T extends z.ZodArray>(list: T): z.ZodPreprocess<T> {
  return z.preprocess((value) => (value === undefined || Array.isArray(value) ? value : [value]), list);
}

/** It is the name of a session's stimulus, a whole stimulus, or null for silence. A union would hide what is wrong in a stimulus. */
const intervalSchema = z.unknown().transform((value, context) => {
  if (value === null) return null;
  const result = (typeof value === 'string' ? nameSchema : stimulusSchema).safeParse(value);
  if (result.success) return result.data;
  context.issues.push(...(result.error.issues as z.core.$ZodRawIssue[]));
  return z.NEVER;
});

const askSchema = z.strictObject({
  text: questionSchema.shape.text.default(''),
  buttons: listOf(questionSchema.shape.buttons),
  timeoutMs: questionSchema.shape.timeoutMs.default(null),
});

const soundSchema = z.strictObject({
  stimuli: listOf(z.array(intervalSchema).min(1).max(LIMITS.scriptListLength)),
  gapMs: soundSettingsSchema.shape.gapMs.default(DEFAULT_GAP_MS),
  set: listOf(soundSettingsSchema.shape.set).default([]),
  /** A number is the length of the pulses in ms. */
  trigger: z.union([z.boolean(), soundSettingsSchema.shape.triggerMs.unwrap()]).default(false),
  ask: askSchema.optional(),
  /** If it is set, an answer ends the sound. */
  untilAnswer: z.boolean().optional(),
});

/** The body of each route. Any but `start` may also have `run`. */
export const SCRIPT_ROUTES = {
  start: z.strictObject({
    name: nameSchema,
    participant: participantSchema,
    rehearsal: z.boolean().default(false),
    bufferMs: scriptSchema.shape.bufferMs.default(SAFEST_BUFFER_MS),
    /** Leaves the run of another script, which has died between two requests. */
    takeOver: z.boolean().default(false),
  }),
  play: soundSchema,
  prepare: soundSchema,
  ask: askSchema,
  log: z.strictObject({ values: loggedValuesSchema }),
  stop: z.strictObject({}),
  end: z.strictObject({}),
};

/** The other body of `play`. What it asks replaces what was prepared. */
export const playPreparedSchema = soundSchema
  .pick({ ask: true, untilAnswer: true })
  .extend({ prepared: z.string().max(100) });

export type ScriptRoute = keyof typeof SCRIPT_ROUTES;
export type ScriptRequest<R extends ScriptRoute> = z.output<(typeof SCRIPT_ROUTES)[R]>;
