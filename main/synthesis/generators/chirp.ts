import type { Chirp } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { framesToMs, roundOffFloatError, TWO_PI } from '../../../shared/util/units';
import type { PowerSpectrum } from '../../dsp/frequency-domain';
import { read, scale, signalFromSamples, sumOfSquares, type Fill } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import { cochlearSamples, cochlearSweepMs, planCochlearChirp } from './cochlear-chirp';
import { durationFrames, filterOf, requireBand, type Shaping, type SoundGenerator } from './generator';

const SPECTRUM_POINTS = 4096;
const LONGEST_SHORT_CHIRP_MS = 100;

type Waveform = Pick<SoundGenerator, 'soundingFrames' | 'realised'> & { fill: Fill };

/** Returns the number of cycles that a rising sweep of `durationS` has made at a time: the integral of its frequency. */
function cycleCounter({ trajectory, lowHz, highHz }: Chirp, durationS: number): (timeS: number) => number {
  if (trajectory === 'linear') {
    const slopeHzPerS = (highHz - lowHz) / durationS;
    return (timeS) => timeS * (lowHz + (slopeHzPerS * timeS) / 2);
  }
  const growthPerS = Math.log(highHz / lowHz) / durationS;
  return (timeS) => (lowHz * Math.expm1(growthPerS * timeS)) / growthPerS;
}

/** A sweep of amplitude 1 that fills the duration. */
function steadySweep(chirp: Chirp, frames: number, sampleRateHz: number): Waveform {
  const cyclesAt = cycleCounter(chirp, frames / sampleRateHz);
  const fill: Fill = (out, start) => {
    for (let i = 0; i < out.length; i++) {
      const frame = chirp.direction === 'rising' ? start + i : frames - 1 - (start + i);
      const cycles = cyclesAt(frame / sampleRateHz);
      out[i] = Math.sin(TWO_PI * (cycles - Math.floor(cycles)));
    }
  };
  return { fill };
}

/** A short sweep with a flat spectrum, and then silence. Its level is taken over the whole duration. */
function cochlearSweep(chirp: Chirp, frames: number, sampleRateHz: number): Waveform {
  const plan = planCochlearChirp(chirp, frames, sampleRateHz);
  const signal = lazy(() => {
    const samples = cochlearSamples(chirp, plan, sampleRateHz);
    if (chirp.direction === 'falling') samples.reverse();
    scale(samples, Math.sqrt(frames / 2 / sumOfSquares(samples)));
    return signalFromSamples(samples);
  });
  const sweepMs = cochlearSweepMs(chirp);
  const lastFrameMs = framesToMs(plan.marginFrames + plan.sweepFrames - 1, sampleRateHz);
  const startMs =
    chirp.direction === 'rising' ? framesToMs(plan.marginFrames, sampleRateHz) : lastFrameMs - sweepMs;
  return {
    fill: (out, start) => out.set(read(signal(), start, out.length)),
    soundingFrames: plan.sweepFrames + 2 * plan.marginFrames,
    realised: {
      sweepStartMs: roundOffFloatError(startMs),
      sweepEndMs: roundOffFloatError(startMs + sweepMs),
    },
  };
}

/** An exponential sweep spends the same time in each octave, so its power falls as 1/f. The others are flat. */
function designedSpectrum({ trajectory, lowHz, highHz }: Chirp): PowerSpectrum {
  const stepHz = (highHz - lowHz) / SPECTRUM_POINTS;
  const firstHz = lowHz + stepHz / 2;
  const powers = new Float64Array(SPECTRUM_POINTS).map((_, i) =>
    trajectory === 'exponential' ? 1 / (firstHz + i * stepHz) : 1,
  );
  return { firstHz, stepHz, powers };
}

/**
 * Returns the generator of a single sweep. A falling one is the rising one reversed in time. Throws a Refusal
 * if its band is not valid, or a cochlear sweep does not fit in the duration.
 */
export function chirpGenerator(chirp: Chirp, sampleRateHz: number): SoundGenerator {
  requireBand(chirp, sampleRateHz);
  const frames = durationFrames(chirp.durationMs, sampleRateHz);
  const makeWaveform = chirp.trajectory === 'cochlear' ? cochlearSweep : steadySweep;
  const { fill, ...timing } = makeWaveform(chirp, frames, sampleRateHz);
  const shape = (carrier: Fill, shaping: Shaping): Fill => {
    const filter = filterOf(shaping, sampleRateHz);
    return filter ? convolved({ frames, fill: carrier }, filter, sampleRateHz) : carrier;
  };
  const isShort = framesToMs(timing.soundingFrames ?? frames, sampleRateHz) <= LONGEST_SHORT_CHIRP_MS;
  return {
    frames,
    accurateBandHz: isShort ? [chirp.lowHz, chirp.highHz] : undefined,
    endless: false,
    ...timing,
    peakToPeak: chirp.trajectory === 'cochlear' ? undefined : 2,
    totalGain: () => 1,
    shape,
    carrier: (shaping) => shape(fill, shaping),
    spectra: lazy(() => [designedSpectrum(chirp)]),
  };
}
