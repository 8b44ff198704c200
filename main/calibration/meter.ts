import { gainToDb, msToFrames, powerToDb } from '../../shared/util/units';
import { peak } from '../dsp/signal';

export const WINDOW_MS = 50;

/** Follows the loudest 50 ms and the largest sample of a stream. Silence precedes the stream. */
export class Meter {
  private readonly squares: Float64Array;
  private position = 0;
  private energy = 0;
  private largestEnergy = 0;
  private largestSample = 0;

  constructor(sampleRateHz: number) {
    this.squares = new Float64Array(msToFrames(WINDOW_MS, sampleRateHz));
  }

  push(samples: Float64Array): void {
    const { squares } = this;
    let { position, energy, largestEnergy } = this;
    for (let i = 0; i < samples.length; i++) {
      const square = samples[i] * samples[i];
      energy += square - squares[position];
      squares[position] = square;
      if (++position === squares.length) position = 0;
      if (energy > largestEnergy) largestEnergy = energy;
    }
    Object.assign(this, { position, energy, largestEnergy });
    this.largestSample = Math.max(this.largestSample, peak(samples));
  }

  /** False once any sample was NaN or infinite. */
  get finite(): boolean {
    return Number.isFinite(this.energy);
  }

  /** In dB re a sine of amplitude 1. */
  get loudestDbFs(): number {
    return powerToDb((2 * this.largestEnergy) / this.squares.length);
  }

  /** In dB re a sample of 1. */
  get peakDbFs(): number {
    return gainToDb(this.largestSample);
  }
}
