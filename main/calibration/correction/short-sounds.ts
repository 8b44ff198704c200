// A short sound has a much wider spectrum than its fields suggest, so its own samples are analysed.
import { isRandom } from '../../../shared/model/stimuli/stimulus-traits';
import { Refusal } from '../../../shared/util/refusal';
import { degToRad, msToFrames, powerToDb } from '../../../shared/util/units';
import { binPhaseRad, binPower, powerOfTwoAtLeast, realForward } from '../../dsp/fft';
import type { PowerSpectrum } from '../../dsp/frequency-domain';
import { read, type Placed, type Signal } from '../../dsp/signal';
import { filterTaps } from '../../dsp/spectral';
import type { DesignedSource } from '../../synthesis/designed-source';
import { correctedWithRinging } from './correction-filter';
import { WINDOW_MS } from '../check/meter';
import type { EarResponse } from '../response';

export const ACCURATE_GAIN_DB = 0.1;
const ACCURATE_PHASE_DEG = 1;
/** A frequency is not judged if the design has less than this share of its highest power there: −30 dB. */
const JUDGED_POWER_RATIO = 1e-3;
/** A short tone at the end of the measured range spreads past it. The response changes little within a semitone. */
const SEMITONE_RATIO = 2 ** (1 / 12);

/** Returns an FFT size that holds the sounding part of a source, and all the ringing of its correction. */
function fftSizeFor({ generator, sampleRateHz }: DesignedSource): number {
  return powerOfTwoAtLeast((generator.soundingFrames ?? generator.frames) + filterTaps(sampleRateHz));
}

/** Returns the FFT of a pass, with the same zero of time for any onset. */
function binsOf({ content, onsetFrame }: Placed<Signal>, source: DesignedSource): Float64Array {
  const firstFrame = -filterTaps(source.sampleRateHz) / 2;
  return realForward(read(content, firstFrame - onsetFrame, fftSizeFor(source)));
}

function designedBins(source: DesignedSource, { ear }: EarResponse): Float64Array {
  return binsOf({ content: source.passes[ear], onsetFrame: 0, gain: 1 }, source);
}

function powerSpectrumOf(bins: Float64Array, sampleRateHz: number): PowerSpectrum {
  const powers = new Float64Array(bins.length / 2).map((_, k) => binPower(bins, k));
  return { firstHz: 0, stepHz: sampleRateHz / (bins.length - 2), powers };
}

/** True if `card` arrives within 0.1 dB and 1° of a source's designed pass, throughout the band that it names. */
export function isWaveformAccurate(
  source: DesignedSource,
  card: Placed<Signal>,
  response: EarResponse,
): boolean {
  const [lowHz, highHz] = source.generator.accurateBandHz ?? [0, source.sampleRateHz / 2];
  const designed = designedBins(source, response);
  const sent = binsOf(card, source);
  const { stepHz, powers } = powerSpectrumOf(designed, source.sampleRateHz);
  const lowestPower = JUDGED_POWER_RATIO * powers.reduce((a, b) => Math.max(a, b));
  const lowestCosine = Math.cos(degToRad(ACCURATE_PHASE_DEG));
  for (let k = Math.ceil(lowHz / stepHz); k * stepHz <= highHz; k++) {
    if (powers[k] <= lowestPower) continue;
    const { gain, phaseRad } = response.response(k * stepHz);
    const errorDb = powerToDb((gain ** 2 * binPower(sent, k)) / powers[k]);
    const errorRad = binPhaseRad(sent, k) + phaseRad - binPhaseRad(designed, k);
    if (Math.abs(errorDb) > ACCURATE_GAIN_DB || Math.cos(errorRad) < lowestCosine) return false;
  }
  return true;
}

/**
 * Throws a Refusal if a short source spreads to frequencies that the rig cannot correct, or if a short chirp would
 * not arrive within 0.1 dB and 1°. `isKnownAccurate` is set if its generator's own correction has passed that test.
 */
export function requireShortSoundCorrectable(
  source: DesignedSource,
  response: EarResponse,
  isKnownAccurate: boolean,
): void {
  const { generator, sampleRateHz } = source;
  const pass = source.passes[response.ear];
  const isChirp = generator.accurateBandHz !== undefined;
  const isShort = isChirp || pass.frames < msToFrames(WINDOW_MS, sampleRateHz);
  // A click's generator gives its true spectrum. A random sound must not be refused for one token in many.
  if (!isShort || generator.startsWithPulse || isRandom(source.source)) return;
  const spectrum = powerSpectrumOf(designedBins(source, response), sampleRateHz);
  const remedy =
    'So short a sound spreads far past its frequencies. Make it or its ramps longer, or calibrate a wider range.';
  response.requireCorrectable([spectrum], remedy, generator.endless ? SEMITONE_RATIO : 1);
  if (!isChirp || isKnownAccurate) return;
  if (isWaveformAccurate(source, correctedWithRinging(pass, [source], response), response)) return;
  throw new Refusal(
    `The ${response.ear} ear’s response cannot be corrected within ${ACCURATE_GAIN_DB} dB and ${ACCURATE_PHASE_DEG}° ` +
      'over the band of this chirp. Choose a band without the response’s deepest or sharpest notches.',
  );
}
