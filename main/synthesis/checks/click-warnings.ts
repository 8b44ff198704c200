// Tells the user about a click that is not quite the pulse that its fields describe.
import type { Click } from '../../../shared/model/stimuli/stimulus';
import { formatNumber, framesToMs, gainToDb } from '../../../shared/util/units';
import { peakToPeak } from '../../dsp/signal';
import { clickWidthFrames } from '../generators/click';
import { filterToEar } from '../generators/click-at-ear';
import { causalCorrection, filteredPulse } from '../generators/click-filter';
import { lagFrames } from '../interaural-delay';
import type { PlayedSource, Warning } from './played-source';

const WIDTH_TOLERANCE = 0.1;
const PEAK_TOLERANCE_DB = 0.5;

function lastClickWarnings(click: Click, { generator, sampleRateHz }: PlayedSource): Warning[] {
  if (click.rateHz === null) return [];
  const periodFrames = sampleRateHz / click.rateHz;
  // Onsets are rounded, so a click is in the train if its exact time lies half a frame or more before the end.
  const lastIndex = Math.ceil((generator.frames - 0.5) / periodFrames) - 1;
  const onsetFrame = Math.round(lastIndex * periodFrames);
  const widthFrames = clickWidthFrames(click, sampleRateHz);
  const keptFrames = generator.frames - onsetFrame;
  if (keptFrames >= widthFrames) return [];
  const neededMs = Math.ceil(10 * framesToMs(onsetFrame + widthFrames, sampleRateHz)) / 10;
  const message = `The duration cuts the last click to ${keptFrames} of its ${widthFrames} samples. Use ${neededMs} ms to keep it whole.`;
  return [{ field: 'durationMs', message }];
}

function delayWarnings(click: Click, { ear, headphone, sampleRateHz }: PlayedSource): Warning[] {
  const [, delayFrames] = lagFrames(click, ear, sampleRateHz);
  if (delayFrames === 0) return [];
  const widthFrames = clickWidthFrames(click, sampleRateHz);
  const rangeWith = (frames: number): number => {
    const filter = filterToEar(headphone, frames, widthFrames, sampleRateHz);
    return peakToPeak(filteredPulse(filter, widthFrames, sampleRateHz).samples);
  };
  const changeDb = gainToDb(rangeWith(delayFrames) / rangeWith(0));
  if (Math.abs(changeDb) <= PEAK_TOLERANCE_DB) return [];
  const frameUs = formatNumber(1e6 / sampleRateHz, 3);
  const message =
    `The ITD is not a whole number of samples, so the click rings in the ${ear} ear. That keeps its energy, but ` +
    `changes its level in dB peSPL by ${formatNumber(changeDb)} dB. An ITD that is a multiple of ${frameUs} µs does not.`;
  return [{ field: 'itdUs', message }];
}

/** Returns the warnings about a click or a train in one ear. */
export function clickWarnings(click: Click, played: PlayedSource): Warning[] {
  const { ear, headphone, generator, sampleRateHz } = played;
  const warnings = [...lastClickWarnings(click, played), ...delayWarnings(click, played)];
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
