import { z } from 'zod';
import { LIMITS } from '../util/limits';
import {
  conditionsOf,
  experimentSchema,
  stimulusNamesOf,
  withExperimentIds,
  type Experiment,
} from './experiments/experiment';
import { FORMAT_VERSION, schemaLocationSchema, SESSION_KIND, withMigrations } from './file-kinds';
import { indexOfRepeatedId, refuseDuplicateNames } from './identity';
import { withIndependentNoises } from './stimuli/noise-seeds';
import { nameSchema, sampleRateSchema, stimuliSchema } from './stimuli/stimulus';
import { byName, inOrderOfUse, withParts } from './stimuli/stimulus-lookup';
import { studySchema } from './study/study';
import { settleWeightedStaircases } from './experiments/weighted-staircases';

export const SESSION_EXTENSION = 'sweepbench';

function refuseRepeatedIds(experiments: Experiment[], context: z.RefinementCtx): void {
  const message = 'is used twice. Remove it from the copy, so that the runs stay with the original';
  const repeated = indexOfRepeatedId(experiments);
  if (repeated >= 0) context.addIssue({ code: 'custom', path: [repeated, 'id'], message });
  experiments.forEach((experiment, index) => {
    const condition = indexOfRepeatedId(conditionsOf(experiment));
    if (condition < 0) return;
    context.addIssue({ code: 'custom', path: [index, 'conditions', condition, 'id'], message });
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
  experiments: z
    .array(experimentSchema)
    .max(1000)
    .superRefine(refuseDuplicateNames)
    .overwrite(withExperimentIds)
    .superRefine(refuseRepeatedIds)
    .default([]),
  study: studySchema.optional(),
  /** The names that stimuli had before, so that the runs from that time can be shown under the present ones. */
  renamedStimuli: z
    .array(z.strictObject({ from: nameSchema, to: nameSchema }))
    .max(LIMITS.stimuli)
    .optional(),
});
export const sessionSchema = z.preprocess(
  (content) => settleWeightedStaircases(content).content,
  withMigrations(SESSION_KIND, sessionShape),
);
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

/**
 * Returns what one experiment's sounds are made from. They depend neither on the stimuli that it does not use, nor
 * on the names and the order of those that it does.
 */
export function designFor({ sampleRateHz, stimuli }: Design, experiment: Experiment): Design {
  const names = stimulusNamesOf(experiment);
  const independent = byName(withIndependentNoises(inOrderOfUse(stimuli, names)));
  const used = withParts(stimuli, names).map((stimulus) => independent.get(stimulus.name) ?? stimulus);
  return { sampleRateHz, stimuli: used };
}

export function emptySession(): Session {
  return sessionSchema.parse({ format: SESSION_KIND.id, version: FORMAT_VERSION });
}
