import type { Ear, Source } from '../../shared/model/stimuli/stimulus';

/** Returns the whole and the fractional frames by which the ITD delays this ear. */
export function lagFrames({ itdUs }: Source, ear: Ear, sampleRateHz: number): [number, number] {
  const lagUs = Math.max(0, ear === 'left' ? itdUs : -itdUs);
  const exact = (lagUs * sampleRateHz) / 1e6;
  const whole = Math.floor(exact + 1e-9);
  const fraction = exact - whole;
  return [whole, fraction < 1e-9 ? 0 : fraction];
}
