import { z } from 'zod';
import { powerToDb } from '../../util/units';
import { hostApiOf } from './host-apis';
import type { Rig } from './rig';
import { EARS } from '../stimuli/stimulus';
import { windowsVolumeSchema } from './windows-volume';

export const sampleFormatSchema = z.enum(['int16', 'int24', 'int32', 'float32']);
export type SampleFormat = z.infer<typeof sampleFormatSchema>;

/** What is known about a card once it has been opened. */
export const cardInfoSchema = z.object({
  sampleFormat: sampleFormatSchema,
  /** False if the system does not tell the format, and it is taken from the rig. */
  formatIsKnown: z.boolean(),
  /** The output latency that PortAudio reports. */
  latencyMs: z.number(),
  /** The rate that the system converts to. Only an audition with no rig allows that. */
  resampledToHz: z.number().nullable(),
  windowsVolume: windowsVolumeSchema.nullable(),
  /** The Windows volume of the input, when the card was opened with one. */
  inputVolume: windowsVolumeSchema.nullable(),
});
export type CardInfo = z.infer<typeof cardInfoSchema>;

export const FORMAT_NAMES: Record<SampleFormat, string> = {
  int16: '16-bit integers',
  int24: '24-bit integers',
  int32: '32-bit integers',
  float32: '32-bit floating point',
};

/** No converter resolves more than 24 bits, whatever it is sent. */
export function resolutionBits(format: SampleFormat): 16 | 24 {
  return format === 'int16' ? 16 : 24;
}

/** Returns the sample format that a rig’s card is sent, or null if the card must be opened to find out. */
export function presetFormat(rig: Pick<Rig, 'device' | 'cardBits'>): SampleFormat | null {
  const { format } = hostApiOf(rig.device);
  if (format === 'asked') return null;
  if (format === 'unreported') return rig.cardBits === 24 ? 'int24' : 'int16';
  return format;
}

/** The level of the rounding noise and its dither, over the whole band, in dB re a full-scale sine. */
export function noiseFloorDbFs(format: SampleFormat): number {
  const step = 2 ** (1 - resolutionBits(format));
  // Rounding adds a twelfth of a squared step, and triangular dither two more. A sine's power is a half.
  const noisePower = step ** 2 / 4;
  return powerToDb(2 * noisePower);
}

/** The noise floor in the more sensitive ear, for a flat response. Null if no ear is calibrated. */
export function noiseFloorDbSpl(format: SampleFormat, rig: Rig): number | null {
  const fullScalesDbSpl = EARS.flatMap((ear) => rig[ear].fullScaleDbSpl ?? []);
  return fullScalesDbSpl.length ? Math.max(...fullScalesDbSpl) + noiseFloorDbFs(format) : null;
}
