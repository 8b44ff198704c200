// A generator can correct its own components before the ramps are put on. That is exact while the sound is steady,
// needs no lead, and lets a long sound start at once. It is wrong where the ramps spread the spectrum.
import { LRUCache } from 'lru-cache';
import { isFresh, isMeasured } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { dbToGain, msToFrames } from '../../../shared/util/units';
import { binPower, realForward } from '../../dsp/fft';
import { read, sumOfSquares, type Signal } from '../../dsp/signal';
import { filterTaps } from '../../dsp/spectral';
import type { DesignedSource } from '../../synthesis/designed-source';
import { nominalEnergy } from './correction-filter';
import { WINDOW_MS } from '../check/meter';
import type { EarResponse } from '../response';
import { isWaveformAccurate, ACCURATE_GAIN_DB } from './short-sounds';

/** An end of a sound is compared over a flat stretch and a fade, which together weigh about as much as 50 ms. */
const FLAT_MS = 25;
const FADE_MS = 50;
const MOST_VERDICTS_KEPT = 256;

/** Keyed by the response, and then by the sample rate. */
const powerGains = new WeakMap<EarResponse, Map<number, Float64Array>>();
/** Whether the ends of a waveform agree. Most runs ask that again in every trial, at another level. */
const verdicts = new WeakMap<EarResponse, LRUCache<string, boolean>>();
const fadesByLength = new Map<number, Float64Array>();

/** Returns the first samples of a signal and the last, in reverse. Each is faded out, so that the cut adds no click. */
function endsOf(signal: Signal, sampleRateHz: number): Float64Array[] {
  const flatFrames = msToFrames(FLAT_MS, sampleRateHz);
  const fadeFrames = msToFrames(FADE_MS, sampleRateHz);
  const frames = flatFrames + fadeFrames;
  const ends = [read(signal, 0, frames)];
  if (signal.frames < Infinity) ends.push(read(signal, signal.frames - frames, frames).reverse());
  const fade = cached(fadesByLength, fadeFrames, () =>
    new Float64Array(fadeFrames).map((_, i) => Math.cos((Math.PI * i) / (2 * fadeFrames)) ** 2),
  );
  for (const samples of ends) {
    for (let i = 0; i < fadeFrames; i++) samples[flatFrames + i] *= fade[i];
  }
  return ends;
}

/** Returns the energy that these samples have behind the headphone, by Parseval's theorem. */
function energyAtEar(samples: Float64Array, response: EarResponse, sampleRateHz: number): number {
  const size = filterTaps(sampleRateHz) / 2;
  const byRate = cached(powerGains, response, () => new Map<number, Float64Array>());
  const gains = cached(byRate, sampleRateHz, () =>
    new Float64Array(size / 2 + 1).map((_, k) => response.response((k * sampleRateHz) / size).gain ** 2),
  );
  const padded = new Float64Array(size);
  padded.set(samples);
  const bins = realForward(padded);
  let total = 0;
  for (let k = 0; k < gains.length; k++) {
    // Every bin but the first and the last stands for its negative frequency too.
    const count = k === 0 || k === size / 2 ? 1 : 2;
    total += count * gains[k] * binPower(bins, k);
  }
  return total / size;
}

/** True if the onset and the offset arrive within 0.1 dB of their design. */
function doEndsAgree(source: DesignedSource, card: Signal, response: EarResponse): boolean {
  const { sampleRateHz } = source;
  const designedEnergies = endsOf(source.passes[response.ear], sampleRateHz).map(sumOfSquares);
  const arrivedEnergies = endsOf(card, sampleRateHz).map((end) => energyAtEar(end, response, sampleRateHz));
  const errors = arrivedEnergies.map((energy, i) => Math.abs(energy - designedEnergies[i]));
  const doEndsMeet = card.frames < 2 * msToFrames(WINDOW_MS, sampleRateHz);
  const errorEnergy = doEndsMeet ? errors[0] + errors[1] : Math.max(...errors);
  // An end that is much softer than the rest of the sound may differ by more.
  const referenceEnergy = Math.max(...designedEnergies, nominalEnergy(source, response));
  return errorEnergy <= (dbToGain(ACCURATE_GAIN_DB) ** 2 - 1) * referenceEnergy;
}

/** Returns a text that is the same for sources that differ only in level, or null if its fields do not fix its samples. */
function waveformKeyOf({ source, extent, generator, sampleRateHz }: DesignedSource): string | null {
  if (isMeasured(source) || isFresh(source)) return null;
  return JSON.stringify([{ ...source, levelDb: 0 }, extent, generator.frames, sampleRateHz]);
}

/**
 * Returns one pass of a source as its generator corrects it, if that arrives within 0.1 dB of the design. Otherwise
 * it returns null. Throws a Refusal for a click whose ringing does not fit in its duration.
 */
export function agreeingOwnCorrection(source: DesignedSource, response: EarResponse): Signal | null {
  const { generator, sampleRateHz } = source;
  const correctItself = (): Signal => source.passWithCarrierThrough(response.correction, response.ear);
  // Nothing may sound before a click, and only its generator has a filter that sees to that.
  if (generator.startsWithPulse) return correctItself();
  if (generator.accurateBandHz) {
    const card = correctItself();
    return isWaveformAccurate(source, { content: card, onsetFrame: 0, gain: 1 }, response) ? card : null;
  }
  const isSteady = source.passes[response.ear].frames >= msToFrames(WINDOW_MS, sampleRateHz);
  if (!isSteady) return null;
  const card = correctItself();
  const key = waveformKeyOf(source);
  const test = (): boolean => doEndsAgree(source, card, response);
  const known = cached(verdicts, response, () => new LRUCache<string, boolean>({ max: MOST_VERDICTS_KEPT }));
  return (key === null ? test() : cached(known, key, test)) ? card : null;
}
