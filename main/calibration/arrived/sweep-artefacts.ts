// The edge tone and the click of a sweep as it arrived.
import { range } from 'd3-array';
import { powerToDb } from '../../../shared/util/units';
import { artefactPowers, type ArtefactPowers, type Band } from '../../analysis/artefacts';
import { binPhaseRad, binPower } from '../../dsp/fft';
import { transformAt } from '../../dsp/transform-at';
import { LOWEST_POWER_RATIO } from './level-and-distortion';
import { SEEN_RATIO, windowed, windowOver, type Comparison } from './spectra';

/** A Hann window over this many whole periods, or more, keeps each harmonic out of all the others. */
const FEWEST_PERIODS = 2;

export interface BoundedDb {
  db: number;
  /** Set if the noise hides the figure, and `db` is the noise floor. */
  isBound: boolean;
}

/** Returns the two figures, or null if the sound is not steady for long enough. */
export function sweepArtefacts(
  comparison: Comparison,
  rateHz: number,
  band: Band,
): { edgeToneDb: BoundedDb; clickDb: BoundedDb } | null {
  const { sampleRateHz } = comparison.sequence;
  const [fromFrame, toFrame] = comparison.steadyFrames ?? [0, 0];
  const periodFrames = sampleRateHz / rateHz;
  const periods = Math.floor((toFrame - fromFrame) / periodFrames);
  if (periods < FEWEST_PERIODS) return null;
  const hann = (place: number): number => Math.cos((Math.PI * place) / 2) ** 2;
  const window = windowOver([fromFrame, fromFrame + periods * periodFrames], hann);
  const cyclesPerFrame = range(1, Math.ceil(periodFrames / 2)).map((n) => n / periodFrames);
  const powersOf = (trace: Float64Array): ArtefactPowers => {
    const values = transformAt(windowed(trace, window), cyclesPerFrame);
    const amplitudes = Float64Array.from(cyclesPerFrame, (_, i) => Math.sqrt(binPower(values, i)));
    const phasesRad = amplitudes.map((_, i) => binPhaseRad(values, i));
    return artefactPowers({ rateHz, first: 1, amplitudes, phasesRad }, band);
  };
  const arrived = powersOf(comparison.arrived);
  const noises = comparison.noises.map(powersOf);
  const bounded = (power: number, noisePowers: number[]): BoundedDb => {
    const floor = Math.max(SEEN_RATIO * Math.max(...noisePowers), LOWEST_POWER_RATIO * arrived.sweep);
    return { db: powerToDb(Math.max(power, floor) / arrived.sweep), isBound: power <= floor };
  };
  return {
    edgeToneDb: bounded(
      arrived.edgeTone,
      noises.map(({ edgeTone }) => edgeTone),
    ),
    // A noise has no sweep, so that value is its highest in the middle of the band.
    clickDb: bounded(
      arrived.click,
      noises.map(({ sweep }) => sweep),
    ),
  };
}
