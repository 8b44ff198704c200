// The requests of a script. docs/scripts.md describes them. Scripts rely on every name here.
import { z } from 'zod';
import { participantSchema } from '../model/participant';
import { SAFEST_BUFFER_MS } from '../model/rigs/rig';
import { loggedValuesSchema, questionSchema, scriptSchema, soundSettingsSchema } from '../model/script';
import { stimulusSchema } from '../model/stimuli/stimulus';
import { nameSchema } from '../model/stimuli/value-schemas';
import { LIMITS } from '../util/limits';

const DEFAULT_GAP_MS = 300;

/** Returns a body with lists where they belong. MATLAB and R write a list of one as that item alone. */
export function withLists(body: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(body).map(([name, value]) => {
    if (['stimuli', 'set', 'buttons'].includes(name)) return [name, Array.isArray(value) ? value : [value]];
    const isQuestion = name === 'ask' && typeof value === 'object' && value !== null && 'buttons' in value;
    return [name, isQuestion ? { ...value, buttons: [value.buttons].flat() } : value];
  });
  return Object.fromEntries(entries) as Record<string, unknown>;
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
  buttons: questionSchema.shape.buttons,
  timeoutMs: questionSchema.shape.timeoutMs.default(null),
});

const soundSchema = z.strictObject({
  stimuli: z.array(intervalSchema).min(1).max(LIMITS.scriptListLength),
  gapMs: soundSettingsSchema.shape.gapMs.default(DEFAULT_GAP_MS),
  set: soundSettingsSchema.shape.set.default([]),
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
