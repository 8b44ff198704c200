import { powerToDb, TWO_PI } from '../../shared/util/units';
import { binPower, fftPlan, powerOfTwoAtLeast } from '../dsp/fft';
import type { Harmonics } from '../dsp/harmonics';

export interface Band {
  lowHz: number;
  highHz: number;
}

const FLOOR_DB = -120;
const EDGE_STEPS = 41;
/** The Gaussian weight is under 1e-9 beyond this many 1/σ from its centre. */
const GAUSSIAN_HALF_WIDTH = 1.03;

/**
 * Returns the σ, in seconds, of the Gaussian window that shows a linear sweep across the band as the thinnest
 * line: σ² = 1 / (2π · slope), with the slope in Hz/s.
 */
export function matchedSigmaS(rateHz: number, { lowHz, highHz }: Band): number {
  return Math.sqrt(1 / (TWO_PI * rateHz * (highHz - lowHz)));
}

/**
 * Returns a function that measures the power at one frequency over a period, through a Gaussian window.
 * `peak` is the largest power. `opposite` is the largest from 0.4 to 0.6 periods after that peak.
 */
function makePowerMeter(
  harmonics: Harmonics,
  sigmaS: number,
): (hz: number) => { peak: number; opposite: number } {
  const { rateHz, first, amplitudes, phasesRad } = harmonics;
  const halfWidthHarmonics = Math.ceil(GAUSSIAN_HALF_WIDTH / (sigmaS * rateHz));
  const size = powerOfTwoAtLeast(Math.max(1024, 8 * halfWidthHarmonics));
  const input = new Float64Array(2 * size);
  const overTime = new Float64Array(2 * size);
  return (hz) => {
    input.fill(0);
    const centre = Math.round(hz / rateHz) - first;
    const from = Math.max(0, centre - halfWidthHarmonics);
    const to = Math.min(amplitudes.length - 1, centre + halfWidthHarmonics);
    for (let i = from; i <= to; i++) {
      const offsetHz = (first + i) * rateHz - hz;
      const weighted = amplitudes[i] * Math.exp(-2 * (Math.PI * sigmaS * offsetHz) ** 2);
      input[2 * (i - from)] = weighted * Math.cos(phasesRad[i]);
      input[2 * (i - from) + 1] = weighted * Math.sin(phasesRad[i]);
    }
    // A forward transform runs time backwards, which changes neither figure.
    fftPlan(size).transform(overTime, input);
    let peakIndex = 0;
    let peak = 0;
    for (let t = 0; t < size; t++) {
      const power = binPower(overTime, t);
      if (power <= peak) continue;
      peak = power;
      peakIndex = t;
    }
    let opposite = 0;
    for (let t = Math.ceil(0.4 * size); t <= 0.6 * size; t++) {
      opposite = Math.max(opposite, binPower(overTime, (peakIndex + t) % size));
    }
    return { peak, opposite };
  };
}

/** Powers in one unit. */
export interface ArtefactPowers {
  /** The sweep's peak at the middle of the band. */
  sweep: number;
  edgeTone: number;
  click: number;
}

/** Returns the powers that `artefacts` compares. */
export function artefactPowers(harmonics: Harmonics, band: Band): ArtefactPowers {
  const powerAt = makePowerMeter(harmonics, matchedSigmaS(harmonics.rateHz, band));
  const middle = powerAt((band.lowHz + band.highHz) / 2);
  const spanHz = (band.highHz - band.lowHz) / 5;
  let edgeTone = 0;
  for (const edgeHz of [band.lowHz, band.highHz]) {
    for (let step = 0; step < EDGE_STEPS; step++) {
      const hz = edgeHz + spanHz * (step / (EDGE_STEPS - 1) - 0.5);
      edgeTone = Math.max(edgeTone, powerAt(hz).opposite);
    }
  }
  return { sweep: middle.peak, edgeTone, click: middle.opposite };
}

/**
 * Returns how much sound remains at a frequency while the sweep is far from it: near the band’s edges (the
 * edge tone) and at its middle (the click). Both are in dB re the sweep’s peak at the middle.
 */
export function artefacts(harmonics: Harmonics, band: Band): { edgeToneDb: number; clickDb: number } {
  const { sweep, edgeTone, click } = artefactPowers(harmonics, band);
  const toDb = (power: number): number =>
    power > 0 ? Math.max(FLOOR_DB, powerToDb(power / sweep)) : FLOOR_DB;
  return { edgeToneDb: toDb(edgeTone), clickDb: toDb(click) };
}
