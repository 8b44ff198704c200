// Tells the user about a single source whose sound is not quite what its fields suggest.
import { activeFields } from '../../shared/model/fields';
import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
import type { Click, Ear, Schroeder, Source } from '../../shared/model/stimulus';
import { isTransient } from '../../shared/model/stimulus-traits';
import type { UnusedValue } from '../../shared/model/unused-values';
import { formatNumber, gainToDb, powerToDb } from '../../shared/util/units';
import { clickWidthFrames } from './click';
import { causalCorrection } from './click-filter';
import type { Headphone, SoundGenerator } from './generator';
import { describeFolding, foldedShare, NEGLIGIBLE_SHARE } from './sidebands';

/** A source in one of the ears that it is played in. */
export interface PlayedSource {
  source: Source;
  generator: SoundGenerator;
  ear: Ear;
  headphone: Headphone | undefined;
  sampleRateHz: number;
}

type Warning = UnusedValue;

const AM_LEVEL_TOLERANCE_DB = 0.2;
const WIDTH_TOLERANCE = 0.1;
const SILENCE_TOLERANCE_DB = 1;

function modulationWarnings({ source, generator, ear, sampleRateHz }: PlayedSource): Warning[] {
  if (!generator.unmodulated) return [];
  const warnings: Warning[] = [];
  const share = foldedShare(generator, ear, sampleRateHz);
  if (share > NEGLIGIBLE_SHARE) {
    const message =
      `${describeFolding(share, sampleRateHz)}, and folds back into the spectrum. ` +
      `A band that stays ${source.amRateHz} Hz away from both limits has no such sidebands.`;
    warnings.push({ field: 'amRateHz', message });
  }
  const changeDb = gainToDb(generator.totalGain(ear) / generator.unmodulated.totalGain(ear));
  if (Math.abs(changeDb) > AM_LEVEL_TOLERANCE_DB) {
    const cause = generator.endless
      ? 'repeats in step with the modulation'
      : 'meets only some parts of the envelope';
    const effect = Number.isFinite(changeDb)
      ? `changes its level by ${formatNumber(changeDb)} dB`
      : 'silences it';
    warnings.push({
      field: 'amRateHz',
      message: `The sound ${cause}, so the modulation ${effect}. Choose another AM rate or phase.`,
    });
  }
  return warnings;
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

function clickWarnings(click: Click, { ear, headphone, generator, sampleRateHz }: PlayedSource): Warning[] {
  const warnings: Warning[] = [];
  const widthFrames = clickWidthFrames(click, sampleRateHz);
  const widthUs = (1e6 * widthFrames) / sampleRateHz;
  if (click.rateHz !== null && sampleRateHz / click.rateHz >= generator.frames) {
    const message = `At ${click.rateHz} Hz, a duration of ${click.durationMs} ms holds only one click. Make it longer, or loop it.`;
    warnings.push({ field: 'rateHz', message });
  }
  if (Math.abs(widthUs / click.widthUs - 1) > WIDTH_TOLERANCE) {
    const message = `A click is made of whole samples, so it is ${formatNumber(widthUs, 2)} µs wide, not ${click.widthUs}. A higher sample rate comes closer.`;
    warnings.push({ field: 'widthUs', message });
  }
  if (
    headphone &&
    causalCorrection(headphone.correction, widthFrames, sampleRateHz) !== headphone.correction
  ) {
    const message =
      `Correcting the ${ear} ear’s phase would need sound before the click starts. ` +
      'So only its gain is corrected, by a minimum-phase filter, and it does not arrive as a rectangle.';
    warnings.push({ field: 'widthUs', message });
  }
  return warnings;
}

function silenceWarnings({ source, generator }: PlayedSource): Warning[] {
  if (!isTransient(source) || source.levelUnit !== 'spl') return [];
  const excessDb = powerToDb(generator.frames / (generator.soundingFrames ?? generator.frames));
  if (excessDb < SILENCE_TOLERANCE_DB) return [];
  const message =
    `A level in dB SPL counts the silence after the ${source.kind}, so the ${source.kind} itself is ` +
    `${formatNumber(excessDb)} dB above it, and changes with the duration. A level in dB peSPL does not.`;
  return [{ field: 'levelUnit', message }];
}

/** Returns the warnings about one source in one ear. */
export function sourceWarnings(played: PlayedSource): Warning[] {
  const { source } = played;
  const warnings = [...modulationWarnings(played), ...silenceWarnings(played)];
  if (source.kind === 'schroeder') warnings.push(...complexWarnings(source, played));
  if (source.kind === 'click') warnings.push(...clickWarnings(source, played));
  return warnings;
}
