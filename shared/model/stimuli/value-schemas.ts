// The values that both stimuli and the steps of processing have.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';

export const nameSchema = z.string().min(1, 'must not be empty').max(LIMITS.nameLength);
export const EARS = ['left', 'right'] as const;
export const frequencyHz = z.number().positive().max(1_000_000);
export const rateHz = frequencyHz.min(LIMITS.minRateHz);
export const levelDb = z.number().min(-200).max(200);
export const phaseDeg = z.number().min(-3600).max(3600);
export const ear = z.enum(['both', ...EARS]).default('both');
export const path = z.string().max(4096);
/** The user's consent to convert another sample rate. */
export const resample = z.boolean().default(false);
/** The columns of an imported list that are not fields. They are copied into the results. */
export const labels = z.record(z.string().min(1).max(200), z.string().max(10_000)).default({});
export const randomness = {
  seed: z.int().min(0).max(0xffffffff).default(1),
  fresh: z.boolean().default(false),
};
