// What the run of a script stores. A script is the experiment of its run, and is in no session.
import { z } from 'zod';
import { LIMITS } from '../util/limits';
import { SAFEST_BUFFER_MS } from './rigs/rig';
import { nameSchema } from './stimuli/value-schemas';
import { fieldSettingSchema } from './experiments/variables';

const ID_PREFIX = 'script:';
const timeMs = z.number().min(0).max(3_600_000);

export const scriptSchema = z.strictObject({
  procedure: z.literal('script'),
  id: z.string().max(200),
  name: nameSchema,
  bufferMs: z.number().min(1).max(SAFEST_BUFFER_MS),
});

/** What decides the sound of a trial, beside its stimuli. */
export const soundSettingsSchema = z.strictObject({
  gapMs: timeMs,
  set: z.array(fieldSettingSchema).max(LIMITS.scriptListLength),
  /** The length of the pulse at each onset, or null for none. */
  triggerMs: timeMs.positive().nullable(),
});

export const questionSchema = z.strictObject({
  text: z.string().max(20_000),
  buttons: z.array(z.string().min(1).max(200)).min(1).max(LIMITS.scriptButtons),
  /** Null waits for as long as it takes. */
  timeoutMs: timeMs.positive().nullable(),
});

export const loggedValuesSchema = z.record(
  z
    .string()
    .regex(/^[A-Za-z][\w.]{0,59}$/, 'must begin with a letter, and hold only letters, digits, _ and .'),
  z.union([z.number(), z.string().max(2000), z.boolean(), z.null()]),
);

export type Script = z.infer<typeof scriptSchema>;
export type SoundSettings = z.infer<typeof soundSettingsSchema>;
export type Question = z.infer<typeof questionSchema>;
export type LoggedValues = z.infer<typeof loggedValuesSchema>;

/** The runs of scripts with one name count as runs of one experiment. */
export function scriptIdOf(name: string): string {
  return ID_PREFIX + name;
}

export function isScriptId(experimentId: string): boolean {
  return experimentId.startsWith(ID_PREFIX);
}

export function isScript(experiment: { procedure: string }): experiment is Script {
  return experiment.procedure === 'script';
}
