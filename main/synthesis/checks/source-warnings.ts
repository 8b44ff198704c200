// Tells the user about a single source whose sound is not quite what its fields suggest.
import { edgeOf } from '../../../shared/model/stimuli/edges';
import { activeFields } from '../../../shared/model/stimuli/fields';
import { harmonicsInBand, realisedRateHz } from '../../../shared/model/stimuli/harmonic-band';
import type { Schroeder } from '../../../shared/model/stimuli/stimulus';
import { gainToDb } from '../../../shared/util/units';
import { clickWarnings } from './click-warnings';
import { slowBeatWarnings } from './component-checks';
import { levelWarnings } from './level-warnings';
import type { PlayedSource, Warning } from './played-source';
import { describeFolding, foldedShare, NEGLIGIBLE_SHARE } from '../generators/sidebands';

/** A tapered edge reaches far past the band. Omitting a harmonic that is this weak there is probably a mistake. */
const FAINT_HARMONIC_DB = -40;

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

function omissionWarnings(complex: Schroeder, sampleRateHz: number): Warning[] {
  if (complex.omitHarmonics.length === 0) return [];
  const rateHz = realisedRateHz(complex, sampleRateHz);
  const edge = edgeOf(complex, rateHz);
  const isAbsent = (hz: number): boolean => hz < edge.fromHz || hz > edge.toHz || hz >= sampleRateHz / 2;
  const isFaint = (hz: number): boolean => isAbsent(hz) || gainToDb(edge.amplitude(hz)) < FAINT_HARMONIC_DB;
  const faint = complex.omitHarmonics.filter((n) => isFaint(n * rateHz));
  if (faint.length === 0) return [];
  const effect = faint.every((n) => isAbsent(n * rateHz)) ? 'no effect' : 'almost no effect';
  const [lowest, highest] = harmonicsInBand(complex, rateHz);
  const message = `Omitting harmonic ${faint.slice(0, 8).join(', ')} has ${effect}, since the band holds harmonics ${lowest} to ${highest}.`;
  return [{ field: 'omitHarmonics', message }];
}

function complexWarnings(complex: Schroeder, { sampleRateHz }: PlayedSource): Warning[] {
  const warnings = omissionWarnings(complex, sampleRateHz);
  const size = Math.abs(complex.curvature);
  if (size > 1 && activeFields(complex).includes('curvature')) {
    const message = `With a curvature of ${complex.curvature} each sweep lasts ${size} periods, so the sweeps overlap.`;
    warnings.push({ field: 'curvature', message });
  }
  return warnings;
}

/** Returns the warnings about one source in one ear. */
export function sourceWarnings(played: PlayedSource): Warning[] {
  const { source } = played;
  const warnings = [...foldingWarnings(played), ...levelWarnings(played)];
  if (source.kind === 'schroeder') warnings.push(...complexWarnings(source, played));
  if (source.kind === 'components') warnings.push(...slowBeatWarnings(played));
  if (source.kind === 'click') warnings.push(...clickWarnings(source, played));
  return warnings;
}
