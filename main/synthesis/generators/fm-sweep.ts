import { lastHarmonicBelowNyquist, refuseHarmonics } from '../../../shared/model/stimuli/harmonic-amplitudes';
import { realisedRateHz } from '../../../shared/model/stimuli/harmonic-band';
import type { FmSweep } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, TWO_PI } from '../../../shared/util/units';
import { binPhaseRad, binPower, powerOfTwoAtLeast, realForward } from '../../dsp/fft';
import {
  filtered,
  harmonicPhaseRad,
  powerSpectrum,
  repeatWholePeriod,
  sinesOfHarmonics,
  waveform,
  type Harmonics,
} from '../../dsp/harmonics';
import { NO_FACTS, wholePeriodFrames } from '../../dsp/repetition';
import { rms, scale, withFacts, type Fill } from '../../dsp/signal';
import { durationFrames, filterOf, requireBand, type SoundGenerator } from './generator';

export interface SweepPlan {
  rateHz: number;
  cycles: number;
  slopeHzPerS: number;
  /** The frequency really reached, at or a little above the high edge. */
  endHz: number;
}

/**
 * Returns the sweep that is really made. A period holds a whole number of cycles, so that the waveform is
 * continuous when it repeats. Throws a Refusal if the band, the rate or the fades do not fit.
 */
export function planSweep(stimulus: FmSweep, sampleRateHz: number): SweepPlan {
  requireBand(stimulus, sampleRateHz);
  const rateHz = realisedRateHz(stimulus, sampleRateHz);
  const periodS = 1 / rateHz;
  const cycles = Math.ceil(((stimulus.lowHz + stimulus.highHz) * periodS) / 2 - 1e-9);
  const slopeHzPerS = (2 * (cycles - stimulus.lowHz * periodS)) / periodS ** 2;
  const endHz = stimulus.lowHz + slopeHzPerS * periodS;
  if (endHz >= sampleRateHz / 2) {
    throw new Refusal(
      `To hold whole cycles the sweep would end at ${formatNumber(endHz)} Hz, above the Nyquist frequency, ` +
        `${sampleRateHz / 2} Hz. Lower the high edge or the rate.`,
      { field: 'highHz' },
    );
  }
  // The spectrum reaches well past the sweep, and correction needs all of it.
  const harmonicCount = 2 * endHz * periodS;
  if (harmonicCount > LIMITS.harmonics) refuseHarmonics(Math.ceil(harmonicCount));
  const halfPeriodMs = 500 * periodS;
  if (stimulus.fadeMs > halfPeriodMs) {
    throw new Refusal(
      `Two fades do not fit in one period. Use ${formatNumber(halfPeriodMs, 3)} ms or less.`,
      {
        field: 'fadeMs',
      },
    );
  }
  return { rateHz, cycles, slopeHzPerS, endHz };
}

/**
 * Returns the sweep at amplitude 1, sampled `pointsPerPeriod` times in each period. Its phase is the integral
 * of its frequency, lowHz + slope·t. A falling sweep is a rising one reversed in time.
 */
function sweepSampler(stimulus: FmSweep, plan: SweepPlan, pointsPerPeriod: number): Fill {
  const fadeS = stimulus.fadeMs / 1000;
  const periodS = 1 / plan.rateHz;
  return (out, start) => {
    for (let i = 0; i < out.length; i++) {
      const periods = (start + i) / pointsPerPeriod;
      const sinceStartS = (periods - Math.floor(periods)) * periodS;
      const timeS = stimulus.direction === 'rising' ? sinceStartS : periodS - sinceStartS;
      const fromEdgeS = Math.min(timeS, periodS - timeS);
      const fade = fromEdgeS < fadeS ? Math.sin((Math.PI * fromEdgeS) / (2 * fadeS)) ** 2 : 1;
      out[i] = fade * Math.sin(TWO_PI * timeS * (stimulus.lowHz + (plan.slopeHzPerS * timeS) / 2));
    }
  };
}

/** Returns the generator of a periodic linear FM sweep. Throws a Refusal if the sweep cannot be made. */
export function fmSweepGenerator(stimulus: FmSweep, sampleRateHz: number): SoundGenerator {
  const plan = planSweep(stimulus, sampleRateHz);
  const { rateHz } = plan;
  const count = Math.min(lastHarmonicBelowNyquist(rateHz, sampleRateHz), LIMITS.harmonics);
  const oversampledPoints = powerOfTwoAtLeast(Math.max(4096, 4 * count));
  const samplePeriod = (points: number): Float64Array => {
    const samples = new Float64Array(points);
    sweepSampler(stimulus, plan, points)(samples, 0);
    return samples;
  };
  const levelGain = lazy(() => {
    const points = wholePeriodFrames(rateHz, sampleRateHz) ?? oversampledPoints;
    return Math.SQRT1_2 / rms(samplePeriod(points));
  });
  const harmonics = lazy((): Harmonics => {
    const bins = realForward(samplePeriod(oversampledPoints));
    const perHarmonic = (value: (n: number) => number): Float64Array =>
      new Float64Array(count).map((_, i) => value(i + 1));
    return {
      rateHz,
      first: 1,
      amplitudes: perHarmonic((n) => (2 * levelGain() * Math.sqrt(binPower(bins, n))) / oversampledPoints),
      phasesRad: perHarmonic((n) => binPhaseRad(bins, n) + Math.PI / 2),
    };
  });
  return {
    frames: durationFrames(stimulus.durationMs, sampleRateHz),
    endless: true,
    harmonics,
    totalGain: () => 1,
    carrier(shaping) {
      const filter = filterOf(shaping, sampleRateHz);
      // With an interaural delay both ears are built from components, so that they differ by the delay alone.
      if (filter || stimulus.itdUs !== 0) return waveform(filtered(harmonics(), filter), sampleRateHz);
      const direct = sweepSampler(stimulus, plan, sampleRateHz / rateHz);
      const scaled: Fill = (out, start) => {
        direct(out, start);
        scale(out, levelGain());
      };
      return repeatWholePeriod(
        withFacts(scaled, { ...NO_FACTS, peakBound: levelGain }),
        rateHz,
        sampleRateHz,
      );
    },
    sines: () => sinesOfHarmonics(harmonics()),
    spectra: () => [powerSpectrum(harmonics())],
    phaseAtRad: (frequencyHz) => harmonicPhaseRad(harmonics(), frequencyHz),
  };
}
