// The range of values that a procedure covers, in a form that any other procedure can take over.
import { range } from 'd3-array';
import { roundOffFloatError } from '../../util/units';
import type { TrialExperiment } from './experiment';

export interface ValueRange {
  min: number;
  max: number;
  /** Null if the procedure has no first value. */
  start: number | null;
  harder: 'lower' | 'higher';
  isLogarithmic: boolean;
}

type Rules = Record<string, unknown>;

const VALUE_COUNT = 7;
const USUAL_STEP_UP_DB = 5;
const GRID_STEPS = 50;
const FACTOR_STEPS = [2, 1.41, 1.19];
const REVERSALS = [2, 2, 6];

/** Returns null for constant stimuli with no values. */
export function valueRangeOf(experiment: TrialExperiment): ValueRange | null {
  const plain = { start: null, harder: 'lower', isLogarithmic: false } as const;
  switch (experiment.procedure) {
    case 'constant': {
      const { vary, values, fitAxis } = experiment;
      if (!vary || values.length === 0) return null;
      return {
        ...plain,
        min: Math.min(...values),
        max: Math.max(...values),
        isLogarithmic: fitAxis === 'log',
      };
    }
    case 'staircase': {
      const { min, max, start, harder, stepType } = experiment.staircase;
      return { min, max, start, harder, isLogarithmic: stepType === 'multiply' };
    }
    case 'proportional': {
      const { min, max, start, harder } = experiment.proportional;
      return { ...plain, min, max, start, harder };
    }
    case 'quest': {
      const { values, harder } = experiment.quest;
      return { ...plain, min: values.from, max: values.to, harder };
    }
    case 'hughson-westlake':
    case 'adjust': {
      const { min, max, start } =
        experiment.procedure === 'adjust' ? experiment.adjust : experiment.hughsonWestlake;
      return { ...plain, min, max, start };
    }
  }
}

function hasLogarithms({ min, isLogarithmic }: ValueRange): boolean {
  return isLogarithmic && min > 0;
}

/** Returns the value at this share of the way from the minimum to the maximum. Inside the range it is rounded. */
function valueAt(limits: ValueRange, share: number): number {
  const { min, max } = limits;
  if (share === 0 || share === 1) return share === 0 ? min : max;
  const place = 10 ** Math.floor(Math.log10((max - min) / 10 || 1));
  const rounded = hasLogarithms(limits)
    ? Number((min * (max / min) ** share).toPrecision(3))
    : roundOffFloatError(place * Math.round((min + share * (max - min)) / place));
  return Math.min(max, Math.max(min, rounded));
}

/** Returns the rules of a procedure that say which values it covers. No value lies outside the range. */
export function rangeRules(procedure: TrialExperiment['procedure'], limits: ValueRange): Rules {
  const { min, max, harder } = limits;
  // The middle is never the loudest end, whichever that is.
  const start = limits.start ?? valueAt(limits, 0.5);
  switch (procedure) {
    case 'constant':
      return { values: [...new Set(range(VALUE_COUNT).map((i) => valueAt(limits, i / (VALUE_COUNT - 1))))] };
    case 'quest': {
      const span = roundOffFloatError(max - min);
      const hasWholeSteps = Number.isInteger(span) && span >= 10 && span <= 200;
      const grid = {
        from: min,
        to: max,
        step: hasWholeSteps ? 1 : Math.abs(roundOffFloatError(span / GRID_STEPS)) || 1,
      };
      return { values: grid, thresholds: grid, harder };
    }
    case 'staircase':
    case 'proportional':
      return { start, min, max, harder };
    case 'hughson-westlake':
      return {
        start: limits.start ?? min + USUAL_STEP_UP_DB * Math.floor((start - min) / USUAL_STEP_UP_DB),
        min,
        max,
      };
    case 'adjust':
      return { start, min, max };
  }
}

/** Returns the steps and the like that suit a range, for a procedure that has none yet. */
export function firstRules(procedure: TrialExperiment['procedure'], limits: ValueRange): Rules {
  const span = Math.abs(limits.max - limits.min) || 1;
  // A range from 20 up to 200, as of a level in dB, gets the usual steps.
  const unitStep = 10 ** Math.floor(Math.log10(span / 20));
  const stepsOf = (...counts: number[]): number[] =>
    counts.map((count) => roundOffFloatError(count * unitStep));
  if (procedure === 'constant') return { fitAxis: hasLogarithms(limits) ? 'log' : 'linear' };
  if (procedure === 'adjust') return { smallStep: stepsOf(1)[0], largeStep: stepsOf(5)[0] };
  if (procedure !== 'staircase') return {};
  const steps = hasLogarithms(limits)
    ? { stepType: 'multiply', steps: FACTOR_STEPS }
    : { steps: stepsOf(8, 4, 2) };
  return { ...steps, reversals: REVERSALS };
}
