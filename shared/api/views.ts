import { z } from 'zod';
import { EARS } from '../model/stimuli/stimulus';
import { problemSchema } from '../util/refusal';

export const bytesSchema = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const rangeSchema = z
  .tuple([z.number(), z.number()])
  .refine(([from, to]) => from < to, 'must run upwards');
export const seriesSchema = z.object({ x: z.array(z.number()), y: z.array(z.number()) });
export type Range = z.infer<typeof rangeSchema>;
export type Series = z.infer<typeof seriesSchema>;

/** The measured properties of a periodic stimulus. docs/schroeder.md defines each figure. */
export const figuresSchema = z.object({
  rateHz: z.number(),
  lowHz: z.number(),
  highHz: z.number(),
  components: z.int(),
  crestDb: z.number(),
  equivalentBandwidthHz: z.number(),
  outOfBandPercent: z.number(),
  direction: z.enum(['rising', 'falling', 'none']),
  sweepHzPerMs: z.number().nullable(),
  /** These two are null if the phases are random or alternating, since they compare with a sweep. */
  edgeToneDb: z.number().nullable(),
  clickDb: z.number().nullable(),
});
export type Figures = z.infer<typeof figuresSchema>;

/** What a click or a cochlear chirp really has. The sweep's times count from the first sample. */
const realisedValuesSchema = z
  .object({
    widthUs: z.number(),
    sweepStartMs: z.number(),
    sweepEndMs: z.number(),
    azimuthDeg: z.number(),
    elevationDeg: z.number(),
  })
  .partial();
export type RealisedValues = z.infer<typeof realisedValuesSchema>;

/** A null range or ear leaves the choice to the analysis. */
export const viewSchema = z.object({
  timeMs: z.union([rangeSchema, z.literal('whole')]).nullable(),
  frequencyHz: rangeSchema.nullable(),
  logFrequency: z.boolean(),
  ear: z.enum(EARS).nullable(),
  side: z.enum(['ear', 'card']),
  window: z.enum(['matched', 'paper', 'short', 'long']),
  rangeDb: z.number().min(10).max(150),
});
export type View = z.infer<typeof viewSchema>;

export const DEFAULT_VIEW: View = {
  timeMs: null,
  frequencyHz: null,
  logFrequency: false,
  ear: null,
  side: 'ear',
  window: 'matched',
  rangeDb: 50,
};

/** Rows run from the top frequency down. 255 is the top of the scale or more, and 0 is `rangeDb` or more below it. */
export const spectrogramSchema = z.object({
  width: z.int(),
  height: z.int(),
  cells: bytesSchema,
  rangeDb: z.number(),
  /** Set if the cells hold a difference, which is 0 dB in the middle of the range. */
  isDifference: z.boolean().optional(),
  window: z.string(),
});
export type Spectrogram = z.infer<typeof spectrogramSchema>;

/** What the steps of a processed stimulus do in the ear that is shown. */
const processingSchema = z.object({
  inputSpectrum: seriesSchema,
  /** `step` counts from 0. */
  curves: z.array(seriesSchema.extend({ step: z.int(), label: z.string(), unit: z.enum(['dB', 'ms']) })),
  directions: z.array(z.object({ step: z.int(), azimuthDeg: z.number(), elevationDeg: z.number() })),
});
export type Processing = z.infer<typeof processingSchema>;

const plotsSchema = z.object({
  name: z.string(),
  ear: z.enum(EARS),
  /** Whether the stimulus plays only in the other ear. */
  isSilent: z.boolean(),
  durationMs: z.number(),
  amplitudeUnit: z.enum(['Pa', 'full scale']),
  levelUnit: z.enum(['dB SPL', 'dBFS']),
  waveform: seriesSchema,
  /** Whether the waveform's points are pairs: the lowest and then the highest sample of each column. */
  waveformIsBand: z.boolean(),
  envelope: seriesSchema,
  spectrum: seriesSchema,
  /** The band that each point of the spectrum measures; null if the points are components. */
  spectrumBandHz: z.number().nullable(),
  groupDelay: seriesSchema.nullable(),
  spectrogram: spectrogramSchema,
  figures: figuresSchema.nullable(),
  realised: realisedValuesSchema,
  processing: processingSchema.optional(),
});
export type Plots = z.infer<typeof plotsSchema>;

/** Stimuli plotted on shared axes. One that cannot be made is listed in `problems` and has no row. */
export const previewSchema = z.object({
  timeMs: rangeSchema,
  frequencyHz: rangeSchema,
  logFrequency: z.boolean(),
  rows: z.array(plotsSchema),
  /** `name` is that of the row, since the problem may be about one of its parts. */
  problems: z.array(problemSchema.extend({ name: z.string() })),
});
export type Preview = z.infer<typeof previewSchema>;

/** A level in each ear; null for a silent ear. */
export const earLevelsDbSchema = z.object({ left: z.number().nullable(), right: z.number().nullable() });
export type EarLevelsDb = z.infer<typeof earLevelsDbSchema>;

/** The levels in the stimulus's own unit, which the level bar shows beside dB SPL. */
export const statedLevelSchema = earLevelsDbSchema.extend({ unit: z.enum(['pe-spl', 'hl', 'a']) });
export type StatedLevel = z.infer<typeof statedLevelSchema>;

export const levelCheckSchema = z.object({
  levelDbFs: earLevelsDbSchema,
  statedLevel: statedLevelSchema.nullable(),
  headroomDb: z.number().nullable(),
  /** How far an uncalibrated audition is turned down to stay under the cap. */
  heldDb: z.number(),
  problem: problemSchema.nullable(),
  warnings: z.array(problemSchema),
});
export type LevelCheck = z.infer<typeof levelCheckSchema>;

export const taperChoicesSchema = z.object({
  field: z.enum(['taperOrder', 'edgeWidthHz']),
  choices: z.array(z.object({ value: z.number(), edgeToneDb: z.number(), outOfBandPercent: z.number() })),
});
export type TaperChoices = z.infer<typeof taperChoicesSchema>;

/** A complex's edge tone with a hard edge, with its own, and with the default smooth edge. */
export const edgeTonesSchema = z.object({ hardDb: z.number(), ownDb: z.number(), smoothDb: z.number() });
export type EdgeTones = z.infer<typeof edgeTonesSchema>;
