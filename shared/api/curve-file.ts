import { z } from 'zod';
import { EARS } from '../model/stimuli/stimulus';
import { DECIMAL_MARKS } from '../util/numbers';

/** A sound level meter's frequency weightings. Z is none. */
export const WEIGHTINGS = ['A', 'C', 'Z'] as const;
/** A correction is what must be added to undo a response, and so is that response with its sign reversed. */
export const SIGNS = ['response', 'correction'] as const;

export const curveOptionsSchema = z.strictObject({
  encoding: z.string().optional(),
  /** Decides how to read numbers such as 1,600. It does not affect a number with only one meaning. */
  decimal: z.enum(DECIMAL_MARKS).optional(),
  /** What the third of three columns holds, if no header says. */
  thirdColumn: z.enum(['phase', 'gain']).optional(),
  /** Which headphone to read, in a table with a column of models. */
  model: z.string().optional(),
  /** The weighting that the levels were measured with, in place of what the file says. */
  weighting: z.enum(WEIGHTINGS).optional(),
  sign: z.enum(SIGNS).optional(),
  /** Set for a table of reference thresholds, which may have a single row and has no phase. */
  isThresholds: z.boolean().optional(),
});

export const curveSchema = z.object({
  label: z.string(),
  /** At least two for a response, in rising order of frequency, with a phase at every point or at none. */
  points: z.array(z.object({ frequencyHz: z.number(), gainDb: z.number(), phaseDeg: z.number().optional() })),
  ear: z.enum(EARS).optional(),
  /** Set if the file calls it a correction, and no `sign` was given. */
  signInDoubt: z.literal(true).optional(),
});

export const curveFileSchema = z.object({
  curves: z.array(curveSchema),
  /** Absolute values are dB SPL. If the scale is unknown, the user is asked. */
  scale: z.enum(['absolute', 'relative', 'unknown']),
  /** A microphone file's sensitivity line. What `valueDb` refers to differs from maker to maker. */
  sensitivity: z.object({ text: z.string(), valueDb: z.number().nullable() }).nullable(),
  warnings: z.array(z.string()),
});

export type Weighting = (typeof WEIGHTINGS)[number];
export type CurveOptions = z.infer<typeof curveOptionsSchema>;
export type Curve = z.infer<typeof curveSchema>;
export type CurveFile = z.infer<typeof curveFileSchema>;
