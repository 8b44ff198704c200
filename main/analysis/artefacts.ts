import { powerToDb, TWO_PI } from '../../shared/util/units';
import { binPower, fftPlan, powerOfTwoAbove } from '../dsp/fft';
import type { Harmonics } from '../dsp/harmonics';

export interface Band {
  lowHz: number;
  highHz: number;
}

const FLOOR_DB = -120;
const EDGE_STEPS = 41;
/** The Gaussian weight is under 1e-9 beyond this many 1/σ from its centre. */
const REACH = 1.03;

/** The Gaussian window that resolves a sweep across the band best, in time and frequency alike. */
export function matchedSigmaS(rateHz: number, { lowHz, highHz }: Band): number {
  return Math.sqrt(1 / (TWO_PI * rateHz * (highHz - lowHz)));
}

/** Follows the power at one frequency over a period: its peak, and its largest value in the opposite fifth. */
function tracker(harmonics: Harmonics, sigmaS: number): (hz: number) => { peak: number; opposite: number } {
  const { rateHz, first, amplitudes, phasesRad } = harmonics;
  const reach = Math.ceil(REACH / (sigmaS * rateHz));
  const size = powerOfTwoAbove(Math.max(1024, 8 * reach));
  const input = new Float64Array(2 * size);
  const track = new Float64Array(2 * size);
  return (hz) => {
    input.fill(0);
    const centre = Math.round(hz / rateHz) - first;
    const from = Math.max(0, centre - reach);
    for (let i = from; i <= Math.min(amplitudes.length - 1, centre + reach); i++) {
      const weighted = amplitudes[i] * Math.exp(-2 * (Math.PI * sigmaS * ((first + i) * rateHz - hz)) ** 2);
      input[2 * (i - from)] = weighted * Math.cos(phasesRad[i]);
      input[2 * (i - from) + 1] = weighted * Math.sin(phasesRad[i]);
    }
    // A forward transform runs time backwards, which changes neither figure.
    fftPlan(size).transform(track, input);
    let peakAt = 0;
    let peak = 0;
    for (let t = 0; t < size; t++) {
      const power = binPower(track, t);
      if (power <= peak) continue;
      peak = power;
      peakAt = t;
    }
    let opposite = 0;
    for (let t = Math.ceil(0.4 * size); t <= 0.6 * size; t++) {
      opposite = Math.max(opposite, binPower(track, (peakAt + t) % size));
    }
    return { peak, opposite };
  };
}

/** How much sound is left at a frequency while the sweep is far away: at the edges, and at mid-band. */
export function artefacts(harmonics: Harmonics, band: Band): { edgeToneDb: number; clickDb: number } {
  const track = tracker(harmonics, matchedSigmaS(harmonics.rateHz, band));
  const middle = track((band.lowHz + band.highHz) / 2);
  const toDb = (power: number): number =>
    power > 0 ? Math.max(FLOOR_DB, powerToDb(power / middle.peak)) : FLOOR_DB;
  const spanHz = (band.highHz - band.lowHz) / 5;
  let edge = 0;
  for (const edgeHz of [band.lowHz, band.highHz]) {
    for (let step = 0; step < EDGE_STEPS; step++) {
      edge = Math.max(edge, track(edgeHz + spanHz * (step / (EDGE_STEPS - 1) - 0.5)).opposite);
    }
  }
  return { edgeToneDb: toDb(edge), clickDb: toDb(middle.opposite) };
}
