import { z } from 'zod';
import { experimentSchema } from './experiment';
import { FORMAT_VERSION, schemaLocationSchema, SESSION_KIND, withMigrations } from './file-kinds';
import { withIndependentNoises } from './noise-seeds';
import { sampleRateSchema, stimuliSchema } from './stimulus';

export const SESSION_EXTENSION = 'sweepbench';

function refuseDuplicateNames(list: { name: string }[], context: z.RefinementCtx): void {
  const seen = new Set<string>();
  list.forEach(({ name }, index) => {
    if (seen.has(name)) {
      context.addIssue({ code: 'custom', path: [index, 'name'], message: 'is used twice; rename one' });
    }
    seen.add(name);
  });
}

/**
 * Checks the shape of a session, not whether its sounds can be made: a half-edited stimulus
 * must survive a save, and is explained where it is shown or used.
 */
export const sessionShape = z.strictObject({
  $schema: schemaLocationSchema,
  format: z.literal('sweepbench-session'),
  version: z.literal(FORMAT_VERSION),
  notes: z.string().max(100_000).default(''),
  sampleRateHz: sampleRateSchema.default(48_000),
  stimuli: stimuliSchema.superRefine(refuseDuplicateNames).default([]),
  experiments: z.array(experimentSchema).max(1000).superRefine(refuseDuplicateNames).default([]),
});
export const sessionSchema = withMigrations(SESSION_KIND, sessionShape);
export type Session = z.infer<typeof sessionSchema>;

/** The part of a session that decides how its stimuli sound. */
export const designSchema = z.object({
  sampleRateHz: sampleRateSchema,
  stimuli: stimuliSchema.transform(withIndependentNoises),
});
export type Design = z.infer<typeof designSchema>;

/** Returns what a session's sounds are made from. Its fresh noises are independent of all other noises. */
export function designOf({ sampleRateHz, stimuli }: Session): Design {
  return { sampleRateHz, stimuli: withIndependentNoises(stimuli) };
}

export function emptySession(): Session {
  return sessionSchema.parse({ format: SESSION_KIND.id, version: FORMAT_VERSION });
}
