// Tells the user about a single source whose sound is not quite what its fields suggest.
import { activeFields } from '../../shared/model/fields';
import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
import type { Schroeder } from '../../shared/model/stimulus';
import { clickWarnings } from './click-warnings';
import { levelWarnings } from './level-warnings';
import type { PlayedSource, Warning } from './played-source';
import { describeFolding, foldedShare, NEGLIGIBLE_SHARE } from './sidebands';

function foldingWarnings({ source, generator, ear, sampleRateHz }: PlayedSource): Warning[] {
  // Modulation only sets the height of each click, whose spectrum fills the whole range anyway.
  if (!generator.unmodulated || source.kind === 'click') return [];
  const share = foldedShare(generator, ear, sampleRateHz);
  if (share <= NEGLIGIBLE_SHARE) return [];
  const message =
    `${describeFolding(share, sampleRateHz)}, and folds back into the spectrum. ` +
    `A band that stays ${source.amRateHz} Hz away from both limits has no such sidebands.`;
  return [{ field: 'amRateHz', message }];
}

function complexWarnings(complex: Schroeder, { generator, sampleRateHz }: PlayedSource): Warning[] {
  const warnings: Warning[] = [];
  const size = Math.abs(complex.curvature);
  if (size > 1 && activeFields(complex).includes('curvature')) {
    const message = `With a curvature of ${complex.curvature} each sweep lasts ${size} periods, so the sweeps overlap.`;
    warnings.push({ field: 'curvature', message });
  }
  const harmonics = (generator.unmodulated ?? generator).harmonics?.();
  if (!harmonics) return warnings;
  const absent = complex.omitHarmonics.filter(
    (n) => n < harmonics.first || n >= harmonics.first + harmonics.amplitudes.length,
  );
  if (absent.length > 0) {
    const [lowest, highest] = harmonicsInBand(complex, realisedRateHz(complex, sampleRateHz));
    const message = `Omitting harmonic ${absent.slice(0, 8).join(', ')} has no effect, since the band holds harmonics ${lowest} to ${highest}.`;
    warnings.push({ field: 'omitHarmonics', message });
  }
  return warnings;
}

/** Returns the warnings about one source in one ear. */
export function sourceWarnings(played: PlayedSource): Warning[] {
  const { source } = played;
  const warnings = [...foldingWarnings(played), ...levelWarnings(played)];
  if (source.kind === 'schroeder') warnings.push(...complexWarnings(source, played));
  if (source.kind === 'click') warnings.push(...clickWarnings(source, played));
  return warnings;
}
