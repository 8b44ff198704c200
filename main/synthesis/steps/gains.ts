import { pairs } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { interpolateAt } from '../../dsp/interpolation';
import type { Signal } from '../../dsp/signal';
import { filteredWithNoDelay, sortedPoints } from './filtering';
import type { StepContext, StepResult } from './step';

const MOST_POINTS_DESCRIBED = 12;

/** Interpolates the gain in dB over log frequency, and holds it beyond the ends. */
export function gains(step: StepOf<'gains'>, input: Signal, { sampleRateHz }: StepContext): StepResult {
  const points = sortedPoints(step.points);
  const frequenciesHz = points.map((point) => point.frequencyHz);
  const logFrequencies = frequenciesHz.map(Math.log);
  const gainsDb = points.map((point) => point.gainDb);
  const curve = {
    key: points,
    gainDbAt: (hz: number) => interpolateAt(logFrequencies, gainsDb, Math.log(hz)),
    checkedHz: [...frequenciesHz, ...pairs(frequenciesHz, (a, b) => Math.sqrt(a * b))],
  };
  const listed =
    points.length > MOST_POINTS_DESCRIBED
      ? `given at ${points.length} frequencies`
      : `of ${points.map(({ frequencyHz, gainDb }) => `${gainDb} dB at ${frequencyHz} Hz`).join(', ')}`;
  return {
    ...filteredWithNoDelay(input, curve, sampleRateHz),
    description: `filtered, with zero phase, by gains ${listed}, interpolated in dB over log frequency`,
  };
}
