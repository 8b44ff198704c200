// What a microphone found behind the headphone. docs/measuring.md defines each figure.
import { z } from 'zod';
import { EARS } from '../model/stimuli/stimulus';
import { bytesSchema, rangeSchema, seriesSchema, spectrogramSchema } from './views';

const arrivedComponentSchema = z.object({
  frequencyHz: z.number(),
  gainErrorDb: z.number(),
  delayErrorMs: z.number(),
});
export type ArrivedComponent = z.infer<typeof arrivedComponentSchema>;

const arrivedFiguresSchema = z.object({
  levelDbSpl: z.number(),
  designedDbSpl: z.number(),
  /** These two are null for any sound but a sweep that is steady for two periods or more. */
  edgeToneDb: z.number().nullable(),
  clickDb: z.number().nullable(),
  distortionDb: z.number(),
  noiseDb: z.number(),
  components: z.array(arrivedComponentSchema),
  /** The figures that the noise hides. Each then holds a value that the true one does not exceed. */
  bounds: z.array(z.enum(['edgeToneDb', 'clickDb', 'distortionDb'])),
  distortionHz: z.number().nullable(),
  ear: z.enum(EARS),
  presentations: z.int(),
  /** By how much the microphone's clock ran faster than the card's. */
  clockDriftPpm: z.number(),
});
export type ArrivedFigures = z.infer<typeof arrivedFiguresSchema>;

const arrivedPlotsSchema = z.object({
  timeMs: rangeSchema,
  frequencyHz: rangeSchema,
  /** In dB SPL. */
  spectra: z.object({ designed: seriesSchema, arrived: seriesSchema, noise: seriesSchema }),
  gainErrorsDb: seriesSchema,
  spectrograms: z.object({
    designed: spectrogramSchema,
    arrived: spectrogramSchema,
    difference: spectrogramSchema,
  }),
});
export type ArrivedPlots = z.infer<typeof arrivedPlotsSchema>;

export const arrivedSchema = z.object({
  figures: arrivedFiguresSchema,
  /** The edge tone and the click of the design, if it has them. */
  designed: z.object({ edgeToneDb: z.number().nullable(), clickDb: z.number().nullable() }),
  plots: arrivedPlotsSchema,
  warnings: z.array(z.string()),
  /** The mean of the presentations, as a mono WAV file in which a sample of 1 is one pascal. */
  wav: bytesSchema,
});
export type Arrived = z.infer<typeof arrivedSchema>;
