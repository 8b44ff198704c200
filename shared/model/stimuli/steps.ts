// The steps that a `processed` stimulus applies to its input.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import {
  ear,
  frequencyHz,
  levelDb,
  nameSchema,
  path,
  phaseDeg,
  randomness,
  rateHz,
  resample,
} from './value-schemas';

const common = { ear, enabled: z.boolean().default(true) };
const depthDb = z.number().min(0).max(LIMITS.envelopeDepthDb);

function pointsOf<T extends z.ZodType>(point: T): z.ZodArray<T> {
  return z.array(point).min(1, 'must have a point').max(LIMITS.stepPoints);
}

const gains = z.strictObject({
  type: z.literal('gains'),
  points: pointsOf(z.strictObject({ frequencyHz, gainDb: levelDb })),
  ...common,
});

const band = z.strictObject({
  type: z.literal('band'),
  lowHz: frequencyHz.nullable().default(null),
  highHz: frequencyHz.nullable().default(null),
  slopeDbPerOctave: z.number().positive().max(100_000).default(96),
  /** Raises what is left to the level of the input. */
  keepLevel: z.boolean().default(false),
  ...common,
});

const matchSpectrum = z.strictObject({ type: z.literal('match-spectrum'), like: nameSchema, ...common });

const groupDelay = z.strictObject({
  type: z.literal('group-delay'),
  points: pointsOf(z.strictObject({ frequencyHz, delayMs: z.number().min(0).max(LIMITS.responseMs) })),
  ...common,
});

const impulseResponse = z.strictObject({ type: z.literal('impulse-response'), path, resample, ...common });

const hrtf = z.strictObject({
  type: z.literal('hrtf'),
  path,
  resample,
  /** Positive is to the right. */
  azimuthDeg: z.number().min(-360).max(360),
  elevationDeg: z.number().min(-90).max(90).default(0),
  ...common,
});

const vocoder = z.strictObject({
  type: z.literal('vocoder'),
  channels: z.int().min(1).max(LIMITS.vocoderChannels),
  lowHz: frequencyHz.min(20),
  highHz: frequencyHz,
  carrier: z.enum(['noise', 'sine']).default('noise'),
  envelopeHz: frequencyHz.min(2).default(160),
  ...randomness,
  ...common,
});

const modulate = z.strictObject({
  type: z.literal('modulate'),
  shape: z.enum(['sine', 'rectangular', 'transposed', 'exponential']).default('sine'),
  rateHz,
  /** Null is 1. */
  depth: z.number().min(0).max(1).nullable().default(null),
  depthDb: depthDb.nullable().default(null),
  duty: z.number().gt(0).lt(1).default(0.5),
  phaseDeg: phaseDeg.default(0),
  ...common,
});

const ripple = z.strictObject({
  type: z.literal('ripple'),
  cyclesPerOctave: z.number().min(-100).max(100),
  depthDb,
  rateHz: z.number().min(-1000).max(1000).default(0),
  phaseDeg: phaseDeg.default(0),
  referenceHz: frequencyHz.default(1000),
  ...common,
});

const reverse = z.strictObject({ type: z.literal('reverse'), ...common });

export const stepSchema = z.discriminatedUnion('type', [
  gains,
  band,
  matchSpectrum,
  groupDelay,
  impulseResponse,
  hrtf,
  vocoder,
  modulate,
  ripple,
  reverse,
]);
export type Step = z.infer<typeof stepSchema>;
export type StepType = Step['type'];
export type StepOf<T extends StepType> = Extract<Step, { type: T }>;

export const STEP_SCHEMAS = Object.fromEntries(
  stepSchema.options.map((schema) => [schema.shape.type.value, schema]),
) as Record<StepType, (typeof stepSchema.options)[number]>;
