import { gainToDb, msToFrames, powerToDb } from '../../../shared/util/units';
import { peak } from '../../dsp/signal';

export const WINDOW_MS = 50;

/**
 * Measures the loudest 50 ms and the largest sample of a stream. The time before the stream counts as
 * silence.
 */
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
    // Local variables keep this loop fast.
    const { squares } = this;
    let { position, energy, largestEnergy } = this;
    for (let i = 0; i < samples.length; i++) {
      const square = samples[i] * samples[i];
      energy += square - squares[position];
      squares[position] = square;
      position++;
      if (position === squares.length) position = 0;
      if (energy > largestEnergy) largestEnergy = energy;
    }
    this.position = position;
    this.energy = energy;
    this.largestEnergy = largestEnergy;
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
