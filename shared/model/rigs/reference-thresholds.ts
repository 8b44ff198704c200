import { z } from 'zod';
import { LIMITS } from '../../util/limits';

const pointSchema = z.strictObject({
  frequencyHz: z.number().positive(),
  levelDbSpl: z.number().min(-30).max(130),
});

/** The level in dB SPL that counts as 0 dB HL at each frequency, for one model of earphone. Any order is valid. */
export const referenceThresholdsSchema = z
  .array(pointSchema)
  .min(1)
  .max(LIMITS.referenceThresholds)
  .refine((points) => new Set(points.map((point) => point.frequencyHz)).size === points.length, {
    message: 'must list each frequency once',
  });

export type ReferenceThreshold = z.infer<typeof pointSchema>;
