import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { formulaSchema, variableNameSchema } from '../formulas/formula-schemas';
import { pickSchema } from './pick';
import { stepSchema } from './steps';
import {
  ear,
  EARS,
  frequencyHz,
  labels,
  levelDb,
  nameSchema,
  path,
  phaseDeg,
  randomness,
  rateHz,
  resample,
} from './value-schemas';

export { EARS, nameSchema };
export type Ear = (typeof EARS)[number];
export type ByEar<T> = Record<Ear, T>;

/** Calls `make` for the left ear and then for the right, and returns both results. */
export function byEar<T>(make: (ear: Ear) => T): ByEar<T> {
  return { left: make('left'), right: make('right') };
}

export function otherEarOf(ear: Ear): Ear {
  return ear === 'left' ? 'right' : 'left';
}

const timeMs = z.number().min(0).max(LIMITS.durationMs);
const DEFAULT_RAMP_MS = 20;
const duration = { durationMs: timeMs.positive().default(500), rampMs: timeMs.default(DEFAULT_RAMP_MS) };
export const LEVEL_UNITS = ['spl', 'fs', 'pe-spl', 'hl', 'a'] as const;
export type LevelUnit = (typeof LEVEL_UNITS)[number];

const level = { levelDb, levelUnit: z.enum(LEVEL_UNITS).default('spl') };
const direction = z.enum(['rising', 'falling']).default('rising');
const amplitudeModulation = {
  /** A rate is never guessed, so a depth above 0 is refused while this is null. */
  amRateHz: rateHz.nullable().default(null),
  amDepth: z.number().min(0).max(1).default(0),
  amPhaseDeg: phaseDeg.default(0),
};
const placement = {
  ear,
  ildDb: z.number().min(-100).max(100).default(0),
  itdUs: z.number().min(-50_000).max(50_000).default(0),
  polarity: z.enum(['normal', 'inverted', 'left-inverted', 'right-inverted']).default('normal'),
  labels,
};
const band = {
  rateHz,
  snapRate: z.boolean().default(false),
  lowHz: frequencyHz,
  highHz: frequencyHz,
};

const schroeder = z.strictObject({
  name: nameSchema,
  kind: z.literal('schroeder'),
  ...band,
  curvature: z.number().min(-4).max(4).default(-1),
  edge: z.enum(['hard', 'power-law', 'smooth']).default('power-law'),
  taperOrder: z.number().min(1).max(1000).default(16),
  matchBandwidth: z.boolean().optional(),
  /** Null stands for 0.4·sqrt(rate·bandwidth), so that the width follows a changed rate. */
  edgeWidthHz: frequencyHz.nullable().default(null),
  trajectory: z.enum(['linear', 'exponential', 'erb', 'table']).default('linear'),
  delayTable: z
    .array(z.strictObject({ frequencyHz, delayMs: z.number().min(-10_000).max(10_000) }))
    .max(10_000)
    .default([]),
  phaseRule: z.enum(['paper', 'scripts', 'n(n-1)', 'n(n+1)', 'random', 'alternating']).default('paper'),
  /** With "hard", a tapered complex keeps the phases that it would have with a hard edge. */
  phasesOf: z.enum(['own', 'hard']).default('own'),
  ...randomness,
  omitHarmonics: z.array(z.int().min(1).max(LIMITS.harmonics)).max(LIMITS.stimuli).default([]),
  carrier: z.enum(['sine', 'cosine']).default('sine'),
  ...duration,
  ...level,
  levelPer: z.enum(['total', 'component']).default('total'),
  ...amplitudeModulation,
  ...placement,
});

const fmSweep = z.strictObject({
  name: nameSchema,
  kind: z.literal('fm-sweep'),
  ...band,
  direction,
  fadeMs: timeMs.default(0),
  ...duration,
  ...level,
  ...amplitudeModulation,
  ...placement,
});

const tone = z.strictObject({
  name: nameSchema,
  kind: z.literal('tone'),
  frequencyHz,
  phaseDeg: phaseDeg.default(0),
  fmRateHz: rateHz.nullable().default(null),
  fmDepthHz: z.number().min(0).max(1_000_000).default(0),
  fmPhaseDeg: phaseDeg.default(0),
  ...duration,
  ...level,
  ...amplitudeModulation,
  ...placement,
});

/** With "parameters." before it, the name must fit into the field that an experiment sets. */
export const parameterNameSchema = variableNameSchema
  .max(40)
  .refine((name) => name !== 'n' && name !== 'f', 'stands for the component’s number or frequency');
const componentNumber = z.int().min(-1_000_000).max(1_000_000);
export const componentSchema = z.strictObject({
  frequencyHz,
  gainDb: z.number().default(0),
  phaseDeg: z.number().default(0),
});

const components = z.strictObject({
  name: nameSchema,
  kind: z.literal('components'),
  from: componentNumber.default(1),
  /** A count is never guessed, so formulas are refused while this is null. */
  to: componentNumber.nullable().default(null),
  parameters: z
    .record(parameterNameSchema, z.number())
    .refine(
      (parameters) => Object.keys(parameters).length <= LIMITS.parameters,
      `has more than the limit of ${LIMITS.parameters} entries`,
    )
    .default({}),
  formulas: z
    .strictObject({
      frequencyHz: formulaSchema,
      gainDb: formulaSchema.default('0'),
      phaseDeg: formulaSchema.default('0'),
    })
    .nullable()
    .default(null),
  table: z.array(componentSchema).max(LIMITS.components).default([]),
  ...randomness,
  ...duration,
  ...level,
  levelPer: z.enum(['total', 'component']).default('total'),
  ...amplitudeModulation,
  ...placement,
});

const noise = z.strictObject({
  name: nameSchema,
  kind: z.literal('noise'),
  spectrum: z.enum(['white', 'pink', 'band', 'notched', 'equal-erb']).default('white'),
  lowHz: frequencyHz.default(100),
  highHz: frequencyHz.default(10_000),
  notchLowHz: frequencyHz.default(800),
  notchHighHz: frequencyHz.default(1200),
  ...randomness,
  correlation: z.number().min(-1).max(1).default(1),
  ...duration,
  ...level,
  levelPer: z.enum(['total', 'hertz']).default('total'),
  ...amplitudeModulation,
  ...placement,
});

const click = z.strictObject({
  name: nameSchema,
  kind: z.literal('click'),
  widthUs: z.number().positive().max(LIMITS.clickWidthUs).default(100),
  /** Null is one click. */
  rateHz: rateHz.nullable().default(null),
  durationMs: duration.durationMs,
  rampMs: timeMs.default(0),
  ...level,
  ...amplitudeModulation,
  ...placement,
});

const chirp = z.strictObject({
  name: nameSchema,
  kind: z.literal('chirp'),
  lowHz: frequencyHz,
  highHz: frequencyHz,
  direction,
  trajectory: z.enum(['linear', 'exponential', 'cochlear']).default('linear'),
  /** The cochlear delay is k·f^−d seconds, with f in hertz. */
  k: z.number().min(0).max(1000).default(0.092),
  d: z.number().positive().max(5).default(0.4356),
  durationMs: duration.durationMs,
  /** The default is 0 for the cochlear trajectory, which fades its own ends, and otherwise the usual one. */
  rampMs: timeMs.optional(),
  ...level,
  ...amplitudeModulation,
  ...placement,
});

const file = z.strictObject({
  name: nameSchema,
  kind: z.literal('file'),
  path,
  /** Null plays a mono file in both ears, and a stereo file as left and right. */
  channel: z.int().min(1).max(LIMITS.channels).nullable().default(null),
  resample,
  rampMs: timeMs.default(0),
  ...level,
  /** The level in the file that counts as `levelDb`. Null stands for the file's own. */
  referenceDbFs: z.number().min(-200).max(20).nullable().default(null),
  ...amplitudeModulation,
  ...placement,
});

/** Its `path` is that of a table, whose column `file` names the recordings. The other fields apply to each of them. */
const corpus = file.extend({ kind: z.literal('corpus') });

const processed = z.strictObject({
  name: nameSchema,
  kind: z.literal('processed'),
  input: nameSchema,
  steps: z.array(stepSchema).max(LIMITS.steps).default([]),
  rampMs: timeMs.default(0),
  ...level,
  /** Null keeps the level that the input and the steps give. */
  levelDb: levelDb.nullable().default(null),
  ...amplitudeModulation,
  ...placement,
});

export const mixPartSchema = z.strictObject({
  stimulus: nameSchema,
  onsetMs: timeMs.default(0),
  /** If set, `onsetMs` counts from the end of the part before. */
  after: z.boolean().default(false),
  /** If set, the part lasts until this long after the end of all the parts that have none. */
  tailMs: timeMs.nullable().default(null),
  ear,
  /** Replaces the part's own level, in the part's own unit. */
  levelDb: levelDb.nullable().default(null),
  gainDb: levelDb.default(0),
  /** For a tone: `phaseDeg` is then relative to this part's component at the tone's frequency. */
  phaseAgainst: nameSchema.nullable().default(null),
  phaseDeg: phaseDeg.default(0),
});

const mix = z.strictObject({
  name: nameSchema,
  kind: z.literal('mix'),
  parts: z.array(mixPartSchema).max(LIMITS.mixSounds),
  labels,
});

export const KIND_SCHEMAS = {
  schroeder,
  'fm-sweep': fmSweep,
  tone,
  components,
  noise,
  click,
  chirp,
  file,
  processed,
  mix,
  corpus,
  pick: pickSchema,
} as const;
export type Kind = keyof typeof KIND_SCHEMAS;
type KindSchema = (typeof KIND_SCHEMAS)[Kind];
export const KINDS = Object.keys(KIND_SCHEMAS) as Kind[];

export type Schroeder = z.infer<typeof schroeder> & { matchBandwidth: boolean };
export type FmSweep = z.infer<typeof fmSweep>;
export type Tone = z.infer<typeof tone>;
export type Components = z.infer<typeof components>;
/** One sine of a `Components` stimulus. */
export type Component = z.infer<typeof componentSchema>;
export type Noise = z.infer<typeof noise>;
export type Click = z.infer<typeof click>;
export type Chirp = z.infer<typeof chirp> & { rampMs: number };

/** The length that a mix gives to a part with a tail. The seed chooses the place in a longer file, or is null for its start. */
export interface Stretch {
  frames: number;
  seed: number | null;
}

// No file holds `item`, `stretch` or `drawn`. They are added while a sound is made.
export type SoundFile = z.infer<typeof file> & { item?: string; stretch?: Stretch };
export type Processed = z.infer<typeof processed> & { stretch?: Stretch };
export type Corpus = z.infer<typeof corpus> & { drawn?: string };
export type ItemPick = z.infer<typeof pickSchema> & { drawn?: string };
export type Mix = z.infer<typeof mix>;
export type MixPart = z.infer<typeof mixPartSchema>;
/** A stimulus that makes its own sound. */
export type Source = Schroeder | FmSweep | Tone | Components | Noise | Click | Chirp | SoundFile | Processed;
/** What any stimulus is, once its items are drawn. */
export type Sound = Source | Mix;
/** A stimulus that stands for one item of its pool. */
export type Pooled = Corpus | ItemPick;
export type Stimulus = Sound | Pooled;

export const stimulusSchema = z
  .discriminatedUnion('kind', Object.values(KIND_SCHEMAS) as [KindSchema, ...KindSchema[]])
  .transform((stimulus): Stimulus => {
    if (stimulus.kind === 'chirp') {
      const defaultRampMs = stimulus.trajectory === 'cochlear' ? 0 : DEFAULT_RAMP_MS;
      return { ...stimulus, rampMs: stimulus.rampMs ?? defaultRampMs };
    }
    if (stimulus.kind !== 'schroeder') return stimulus;
    return { ...stimulus, matchBandwidth: stimulus.matchBandwidth ?? stimulus.trajectory === 'linear' };
  });

export const stimuliSchema = z.array(stimulusSchema).max(LIMITS.stimuli);
export const sampleRateSchema = z.int().min(LIMITS.minSampleRateHz).max(LIMITS.maxSampleRateHz);
