import type { Rig } from '../../../shared/model/rigs/rig';
import {
  byEar,
  EARS,
  stimulusSchema,
  type Ear,
  type Schroeder,
} from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { dbToGain, msToFrames } from '../../../shared/util/units';
import { powerOfTwoAtLeast } from '../../dsp/fft';
import { waveform, type Harmonics } from '../../dsp/harmonics';
import { gated, scale, signalFromSamples, SILENCE, sum, sumOfSquares, type Signal } from '../../dsp/signal';
import { schroederHarmonics } from '../../synthesis/generators/schroeder';
import { toneGenerator } from '../../synthesis/generators/tone';
import { uncorrected, type Presentation } from '../presentation';
import { curveOf } from '../response';

/** Periods that pass before any is measured: time for the latency and the headphones to settle. */
export const SETTLING_PERIODS = 10;
export const MEASURED_PERIODS = 16;
const RAMP_MS = 30;
const BEEP_MS = 700;
const TEST_PULSES = 8;
const TEST_PULSE_MS = 5;
const TEST_PULSE_PERIOD_MS = 400;
/**
 * Above this share of the sample rate, sound cards and the clock-drift correction both attenuate the signal.
 */
export const MAX_SHARE_OF_SAMPLE_RATE = 0.445;

/** A periodic complex with a low crest factor and a pink spectrum, for measuring a response. */
export interface Probe {
  sampleRateHz: number;
  periodFrames: number;
  harmonics: Harmonics;
}

/**
 * Returns a probe that covers at least lowHz..highHz. Throws a Refusal if `highHz` is too high for the sample
 * rate.
 */
export function makeProbe(sampleRateHz: number, lowHz: number, highHz: number, levelDbFs: number): Probe {
  const topHz = Math.floor(MAX_SHARE_OF_SAMPLE_RATE * sampleRateHz);
  if (highHz > topHz) {
    throw new Refusal(
      `At ${sampleRateHz} Hz the measurement reaches ${topHz} Hz. Lower its highest frequency.`,
    );
  }
  const periodFrames = powerOfTwoAtLeast(sampleRateHz / 12);
  const rateHz = sampleRateHz / periodFrames;
  const complex = stimulusSchema.parse({
    name: 'probe',
    kind: 'schroeder',
    rateHz,
    // The edges are rounded outwards to harmonics, so that the measured range covers the requested one.
    lowHz: Math.max(1, Math.floor(lowHz / rateHz)) * rateHz,
    highHz: Math.ceil(highHz / rateHz) * rateHz,
    edge: 'hard',
    trajectory: 'exponential',
    levelDb: levelDbFs,
  });
  const harmonics = schroederHarmonics(complex as Schroeder, sampleRateHz);
  scale(harmonics.amplitudes, dbToGain(levelDbFs) / Math.sqrt(sumOfSquares(harmonics.amplitudes)));
  return { sampleRateHz, periodFrames, harmonics };
}

/**
 * Returns the largest gain of the ear’s stored response at these frequencies, re the reference. It is 0 with
 * no response.
 */
export function responseGainDb(rig: Rig, ear: Ear, frequenciesHz: number[]): number {
  const points = rig[ear].response;
  if (!points) return 0;
  const curve = curveOf(points);
  const largestDb = frequenciesHz.reduce((largest, hz) => Math.max(largest, curve.gainDb(hz)), -Infinity);
  return largestDb - curve.gainDb(rig.referenceHz);
}

export function probeFrequenciesHz({ harmonics }: Probe): number[] {
  return Array.from(harmonics.amplitudes, (_, i) => (harmonics.first + i) * harmonics.rateHz);
}

/** Calibration signals leave the card uncorrected, so that a measurement shows the headphones' own response. */
function inEars(ears: readonly Ear[], signal: Signal, sampleRateHz: number): Presentation {
  const signals = byEar((ear) => (ears.includes(ear) ? signal : SILENCE));
  return { ...uncorrected(signals, signal.frames, sampleRateHz), mayDifferFromDesign: true };
}

/** Returns the probe in one ear, uncorrected, with enough periods for one measurement. */
export function probeSound(probe: Probe, ear: Ear): Presentation {
  const { sampleRateHz, periodFrames, harmonics } = probe;
  const frames = (SETTLING_PERIODS + MEASURED_PERIODS + 2) * periodFrames;
  const signal = gated(waveform(harmonics, sampleRateHz), frames, msToFrames(RAMP_MS, sampleRateHz));
  return inEars([ear], signal, sampleRateHz);
}

/** Returns an endless, uncorrected tone in one ear, to be read with a sound level meter. */
export function toneSound(
  sampleRateHz: number,
  frequencyHz: number,
  levelDbFs: number,
  ear: Ear,
): Presentation {
  const generator = toneGenerator({ frequencyHz, phaseDeg: 0, durationMs: 1000 }, sampleRateHz);
  const carrier = generator.carrier({ ear, delayFrames: 0, looped: true });
  const signal = gated(carrier, Infinity, msToFrames(RAMP_MS, sampleRateHz), dbToGain(levelDbFs));
  return inEars([ear], signal, sampleRateHz);
}

/** A brief tone in both ears, uncorrected. */
export function beep(sampleRateHz: number, frequencyHz: number, levelDbFs: number): Presentation {
  const generator = toneGenerator({ frequencyHz, phaseDeg: 0, durationMs: BEEP_MS }, sampleRateHz);
  const carrier = generator.carrier({ ear: 'left', delayFrames: 0, looped: false });
  const signal = gated(carrier, generator.frames, msToFrames(RAMP_MS, sampleRateHz), dbToGain(levelDbFs));
  return inEars(EARS, signal, sampleRateHz);
}

/** Returns silence in both ears, with a few pulses on the trigger channel. */
export function testPulses(sampleRateHz: number): Presentation {
  const pulse = signalFromSamples(new Float32Array(msToFrames(TEST_PULSE_MS, sampleRateHz)).fill(1));
  const periodFrames = msToFrames(TEST_PULSE_PERIOD_MS, sampleRateHz);
  const parts = Array.from({ length: TEST_PULSES }, (_, i) => ({
    content: pulse,
    onsetFrame: i * periodFrames,
    gain: 1,
  }));
  return { ...silence(sampleRateHz, TEST_PULSES * TEST_PULSE_PERIOD_MS), trigger: sum(parts) };
}

export function silence(sampleRateHz: number, durationMs: number): Presentation {
  const nothing = byEar(() => SILENCE);
  return uncorrected(nothing, msToFrames(durationMs, sampleRateHz), sampleRateHz);
}
