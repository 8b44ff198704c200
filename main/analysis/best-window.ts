import type { View } from '../../shared/api/views';
import type { Source } from '../../shared/model/stimuli/stimulus';
import { isHarmonic } from '../../shared/model/stimuli/stimulus-traits';
import type { Window } from '../dsp/short-time';
import { cochlearSweepMs } from '../synthesis/generators/cochlear-chirp';
import { matchedSigmaS } from './artefacts';
import { chooseWindow } from './spectrogram';

/** The spectrogram's window if there is no sweep to match. */
const PLAIN_SIGMA_S = 0.004;
const CLICK_SIGMA_S = 0.0002;

/** Returns the width of the Gaussian window that shows a source best, or undefined if any will do. */
function bestSigmaS(source: Source): number | undefined {
  if (isHarmonic(source)) return matchedSigmaS(source.rateHz, source);
  if (source.kind === 'click') return CLICK_SIGMA_S;
  if (source.kind !== 'chirp') return undefined;
  const sweepMs = source.trajectory === 'cochlear' ? cochlearSweepMs(source) : source.durationMs;
  const sigmaS = matchedSigmaS(1000 / sweepMs, source);
  return Math.max(CLICK_SIGMA_S, Math.min(PLAIN_SIGMA_S, sigmaS));
}

/** Returns the spectrogram's window for a sound with these sources. A periodic sweep among them decides it. */
export function windowFor(sources: Source[], choice: View['window'], sampleRateHz: number): Window {
  const sweepSigmaS = sources.filter(isHarmonic).map(bestSigmaS)[0];
  const sigmaS = sweepSigmaS ?? sources.map(bestSigmaS).find(Boolean) ?? PLAIN_SIGMA_S;
  return chooseWindow(choice, sigmaS, sampleRateHz);
}
