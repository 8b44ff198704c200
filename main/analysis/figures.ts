import type { Figures, RealisedValues } from '../../shared/api/views';
import { harmonicsInBand } from '../../shared/model/stimuli/harmonic-band';
import type { FmSweep, Schroeder, Sound, Stimulus } from '../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases, isHarmonic, modulationRatesHz } from '../../shared/model/stimuli/stimulus-traits';
import { gainToDb, TWO_PI } from '../../shared/util/units';
import type { Harmonics } from '../dsp/harmonics';
import { wholePeriodFrames } from '../dsp/repetition';
import { peak, samplesOf, sumOfSquares } from '../dsp/signal';
import { planSweep } from '../synthesis/generators/fm-sweep';
import { plainShaping } from '../synthesis/generators/generator';
import type { Synthesizer } from '../synthesis/synthesizer';
import { artefacts, type Band } from './artefacts';

/** A component is counted if it is within 120 dB of the strongest. */
const MIN_COUNTED_AMPLITUDE = 1e-6;

/**
 * Returns the group delay, −Δφ/Δω, between harmonics `index` and `index + 1`. It may lie outside one period.
 */
export function groupDelayS({ rateHz, phasesRad }: Harmonics, index: number): number {
  return (phasesRad[index] - phasesRad[index + 1]) / (TWO_PI * rateHz);
}

function amplitudesIn({ rateHz, first, amplitudes }: Harmonics, band: Band): Float64Array {
  const [lowest, highest] = harmonicsInBand(band, rateHz);
  return amplitudes.subarray(Math.max(0, lowest - first), Math.max(0, highest - first + 1));
}

function middleHalf({ lowHz, highHz }: Band): Band {
  const quarterHz = (highHz - lowHz) / 4;
  return { lowHz: lowHz + quarterHz, highHz: highHz - quarterHz };
}

/** Returns the percentage of the power that lies outside the band. */
export function outOfBandPercent(harmonics: Harmonics, band: Band): number {
  return 100 * (1 - sumOfSquares(amplitudesIn(harmonics, band)) / sumOfSquares(harmonics.amplitudes));
}

/** The width of a flat band of the same power, as high as the middle half of this one. */
function equivalentBandwidthHz(harmonics: Harmonics, band: Band): number {
  // An omitted harmonic does not lower the height.
  const middle = amplitudesIn(harmonics, middleHalf(band)).filter((amplitude) => amplitude > 0);
  const height = middle.length ? sumOfSquares(middle) / middle.length : peak(harmonics.amplitudes) ** 2;
  return (harmonics.rateHz * sumOfSquares(harmonics.amplitudes)) / height;
}

/** The mean slope over the middle half of the band, from the group delays. Null for a pulse train. */
function complexSpeedHzPerMs(harmonics: Harmonics, band: Band): number | null {
  const [from, to] = harmonicsInBand(middleHalf(band), harmonics.rateHz).map((n) =>
    Math.max(0, Math.min(harmonics.amplitudes.length - 2, n - harmonics.first)),
  );
  const spanS = to > from ? groupDelayS(harmonics, to) - groupDelayS(harmonics, from) : 0;
  return Math.abs(spanS) < 1e-10 ? null : ((to - from) * harmonics.rateHz) / spanS / 1000;
}

function realisedSweep(
  stimulus: Schroeder | FmSweep,
  harmonics: Harmonics,
  sampleRateHz: number,
): Band & { sweepHzPerMs: number | null } {
  if (stimulus.kind === 'fm-sweep') {
    const { endHz, slopeHzPerS } = planSweep(stimulus, sampleRateHz);
    const sign = stimulus.direction === 'rising' ? 1 : -1;
    return { lowHz: stimulus.lowHz, highHz: endHz, sweepHzPerMs: (sign * slopeHzPerS) / 1000 };
  }
  const [lowHz, highHz] = harmonicsInBand(stimulus, harmonics.rateHz).map((n) => n * harmonics.rateHz);
  const sweepHzPerMs = hasUnsweptPhases(stimulus) ? null : complexSpeedHzPerMs(harmonics, stimulus);
  return { lowHz, highHz, sweepHzPerMs };
}

function directionOf(sweepHzPerMs: number | null): Figures['direction'] {
  if (sweepHzPerMs === null) return 'none';
  return sweepHzPerMs > 0 ? 'rising' : 'falling';
}

/** Returns how many frames must be searched to find the peak of a periodic sound. */
function framesForPeak(stimulus: Schroeder | FmSweep, rateHz: number, sampleRateHz: number): number {
  const [amRateHz] = modulationRatesHz(stimulus);
  if (amRateHz) return Math.ceil(sampleRateHz / Math.min(1, rateHz, amRateHz));
  const periodFrames = wholePeriodFrames(rateHz, sampleRateHz);
  if (periodFrames !== undefined) return periodFrames;
  // The samples fall differently in each period, so take up to eight periods, as far as they fit in a second.
  const periods = Math.min(8, Math.max(1, rateHz));
  return Math.ceil((periods * sampleRateHz) / rateHz);
}

/**
 * Returns the figures that describe a complex or a sweep, or null for any other stimulus. Of an amplitude-modulated
 * sound, all but the crest factor describe the carrier.
 */
export function figuresOf(synthesizer: Synthesizer, stimulus: Stimulus): Figures | null {
  if (!isHarmonic(stimulus)) return null;
  const { sampleRateHz } = synthesizer;
  const generator = synthesizer.generator(stimulus);
  const harmonics = (generator.unmodulated ?? generator).harmonics?.();
  if (!harmonics) return null;
  const { rateHz, amplitudes } = harmonics;
  const carrier = generator.carrier(plainShaping('left', true));
  const samples = samplesOf(carrier, 0, framesForPeak(stimulus, rateHz, sampleRateHz));
  const sweep = realisedSweep(stimulus, harmonics, sampleRateHz);
  const threshold = MIN_COUNTED_AMPLITUDE * peak(amplitudes);
  return {
    rateHz,
    ...sweep,
    components: amplitudes.filter((amplitude) => amplitude >= threshold).length,
    crestDb: gainToDb(peak(samples) / (generator.totalGain('left') * Math.SQRT1_2)),
    equivalentBandwidthHz: equivalentBandwidthHz(harmonics, stimulus),
    outOfBandPercent: outOfBandPercent(harmonics, stimulus),
    direction: directionOf(sweep.sweepHzPerMs),
    ...(hasUnsweptPhases(stimulus) ? { edgeToneDb: null, clickDb: null } : artefacts(harmonics, stimulus)),
  };
}

/** Returns the real width of a click, or the timing of a cochlear chirp. It is empty for any other stimulus. */
export function realisedValuesOf(synthesizer: Synthesizer, stimulus: Sound): RealisedValues {
  if (stimulus.kind === 'mix') return {};
  return synthesizer.generator(stimulus).realised ?? {};
}
