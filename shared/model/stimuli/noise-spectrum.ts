import { ERB_SLOPE, erbHz } from '../../util/erb';
import type { Noise } from './stimulus';

/** The spectrum level of a noise that is not flat holds at this frequency. */
const REFERENCE_HZ = 1000;

export function notchWidthHz(noise: Noise): number {
  return noise.spectrum === 'notched' ? noise.notchHighHz - noise.notchLowHz : 0;
}

const SPECTRUM_FIELDS = ['spectrum', 'lowHz', 'highHz', 'notchLowHz', 'notchHighHz'] as const;

/** Returns a text that is equal for noises of the same `density`. */
export function spectrumKeyOf(noise: Noise): string {
  return SPECTRUM_FIELDS.map((field) => noise[field]).join(' ');
}

/** Returns the power per hertz, re the spectrum level. */
export function density(noise: Pick<Noise, (typeof SPECTRUM_FIELDS)[number]>, hz: number): number {
  if (noise.spectrum === 'white') return 1;
  if (hz < noise.lowHz || hz > noise.highHz) return 0;
  if (noise.spectrum === 'notched' && hz > noise.notchLowHz && hz < noise.notchHighHz) return 0;
  if (noise.spectrum === 'equal-erb') return erbHz(REFERENCE_HZ) / erbHz(hz);
  return noise.spectrum === 'pink' ? REFERENCE_HZ / hz : 1;
}

/** Returns the integral of `density` over frequency. */
export function bandwidthHz(noise: Noise, sampleRateHz: number): number {
  if (noise.spectrum === 'white') return sampleRateHz / 2;
  if (noise.spectrum === 'pink') return REFERENCE_HZ * Math.log(noise.highHz / noise.lowHz);
  if (noise.spectrum === 'equal-erb') {
    const erbCount = Math.log(erbHz(noise.highHz) / erbHz(noise.lowHz)) / ERB_SLOPE;
    return erbHz(REFERENCE_HZ) * erbCount;
  }
  return noise.highHz - noise.lowHz - notchWidthHz(noise);
}
