import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { powerIn } from '../../dsp/frequency-domain';
import { spectraOf, type SoundGenerator } from './generator';

/** Sidebands outside the range that the samples can hold are ignored if their share of the power is below −60 dB. */
export const NEGLIGIBLE_SHARE = 1e-6;

/** Returns the share of a modulated sound's power that lies at or below 0 Hz, or at or past the Nyquist frequency. */
export function foldedShare(generator: SoundGenerator, ear: Ear, sampleRateHz: number): number {
  const spectra = spectraOf(generator, ear);
  // A carrier's own power at 0 Hz, as in a click train, is not a sideband.
  const candidates = generator.sidebands?.(ear) ?? spectra;
  return powerIn(candidates, (hz) => hz <= 0 || hz >= sampleRateHz / 2) / powerIn(spectra);
}

/** Returns the start of a message about sidebands that the samples cannot hold. */
export function describeFolding(share: number, sampleRateHz: number): string {
  return (
    `${formatNumber(100 * share, 4)} % of the power is in sidebands at or below 0 Hz, or above the Nyquist ` +
    `frequency of ${sampleRateHz / 2} Hz`
  );
}

/** Throws a Refusal if a modulated tone has sidebands that would fold back to other frequencies. */
export function requireNoFolding(tone: SoundGenerator, sampleRateHz: number, field: string): void {
  const share = foldedShare(tone, 'left', sampleRateHz);
  if (share <= NEGLIGIBLE_SHARE) return;
  throw new Refusal(
    `${describeFolding(share, sampleRateHz)}, and would fold back to other frequencies. ` +
      'Lower the modulation’s rate or depth, or move the tone away from that limit.',
    { field },
  );
}
