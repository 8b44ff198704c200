import { cumsum, max, sum } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import type { PowerSpectrum } from '../../dsp/frequency-domain';
import { interpolateAt } from '../../dsp/interpolation';
import { kernelOf } from '../../dsp/kernels';
import type { Signal } from '../../dsp/signal';
import { summedSpectrum, type MeasuredPool } from '../items/pool-spectrum';
import { atLevelOf, convolvedFromZero, curveOfKernel, cutRingingWarnings, withGain } from './filtering';
import type { StepContext, StepResult } from './step';

const HALF_WIDTH_RATIO = 2 ** (1 / 6);
/** Where the input lies more than 50 dB below its strongest band, raising it would only raise its leakage. */
const WEAKEST_INPUT_SHARE = 1e-5;
const NEGLIGIBLE_MISSED_SHARE = 0.01;

/** Returns the mean power over the third of an octave around each bin, summed over the spectra. */
function smoothed(spectra: PowerSpectrum[]): Float64Array {
  const powers = spectra[0].powers.map((_, k) => sum(spectra, (spectrum) => spectrum.powers[k]));
  const below = cumsum([0, ...powers]);
  return powers.map((_, k) => {
    const first = Math.round(k / HALF_WIDTH_RATIO);
    const end = Math.min(powers.length, Math.round(k * HALF_WIDTH_RATIO) + 1);
    return Math.max(0, below[end] - below[first]) / (end - first);
  });
}

function describeSample(pool: MeasuredPool | null): string {
  if (!pool) return '';
  const { itemCount, poolSize } = pool;
  return itemCount < poolSize ? ` (a random ${itemCount} of its ${poolSize} items)` : ' (all its items)';
}

/** Gives the input the long-term spectrum of another stimulus, and keeps its level. */
export function matchSpectrum(
  { like }: StepOf<'match-spectrum'>,
  input: Signal,
  context: StepContext,
): StepResult {
  const { sampleRateHz } = context;
  const pool = context.poolOf(like);
  const models = pool ? [] : context.signalsOf(like).map((signal) => context.measure(signal));
  if ((pool?.channels ?? models).length === 0) {
    throw new Refusal(`"${like}" is silent, so it has no spectrum.`);
  }
  const own = context.measure(input);
  const getMatch = context.later(function* () {
    for (const channel of [...models, own]) yield* channel.measuringSpectrum();
    const ofPool = pool && [yield* summedSpectrum(pool.channels, own.spectrum)];
    const wanted = smoothed(ofPool ?? models.map(({ spectrum }) => spectrum));
    const given = smoothed([own.spectrum]);
    const weakest = WEAKEST_INPUT_SHARE * Number(max(given)) || 1;
    const gains = wanted.map((power, k) => Math.sqrt(power / Math.max(given[k], weakest)));
    const missedShare = sum(wanted, (power, k) => (given[k] < weakest ? power : 0)) / sum(wanted);
    return { gains, missedShare };
  });
  const getKernel = lazy(() => {
    const { gains } = getMatch();
    const binsHz = gains.map((_, k) => k * own.spectrum.stepHz);
    return kernelOf((hz) => ({ gain: interpolateAt(binsHz, gains, hz), phaseRad: 0 }), sampleRateHz);
  });
  const { output, getGain } = atLevelOf(input, convolvedFromZero(input, getKernel, input.frames), context);
  return {
    output,
    description: `filtered to the long-term spectrum of “${like}”${describeSample(pool)}, smoothed over a third of an octave, at the same level`,
    curve: () => withGain(curveOfKernel(getKernel(), sampleRateHz), getGain()),
    warnings() {
      const { missedShare } = getMatch();
      if (missedShare <= NEGLIGIBLE_MISSED_SHARE) {
        return cutRingingWarnings(input, getKernel(), input.frames, sampleRateHz);
      }
      return [
        `"${like}" has ${formatNumber(100 * missedShare)} % of its power where the input has next to none, so that part cannot be matched. Widen the input’s band.`,
      ];
    },
  };
}
