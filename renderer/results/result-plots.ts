import type { RunDetail, RunSummary, TrackResult } from '../../shared/api/results';
import { fieldInfo } from '../../shared/model/fields';
import { errorBars, type Axis, type PlotSpec, type Trace } from '../plots/spec';

function variableAxis({ variable, unit }: RunSummary): Axis {
  if (!variable) return { label: 'Value', unit };
  // A variable is the stimulus name, which may contain spaces, followed by a space and the field name.
  const [, stimulus, field = ''] = /^([^]*) (\S+)$/.exec(variable) ?? [];
  const fieldLabel = fieldInfo(field)?.label ?? field;
  return { label: `${fieldLabel} of ${stimulus}`, unit };
}

function trackLabel(condition: string, repeat: number): string {
  return repeat > 1 ? `${condition} (${repeat})` : condition;
}

/** Returns the plot of adaptive tracks: the value in each trial, the reversals and the threshold. */
export function trackSpec(summary: RunSummary, tracks: TrackResult[]): PlotSpec {
  const traces = tracks.flatMap(({ condition, repeat, values, reversals, threshold }, colour): Trace[] => [
    {
      x: values.map((_, i) => i + 1),
      y: values,
      style: 'linked',
      colour,
      label: tracks.length > 1 ? trackLabel(condition, repeat) : undefined,
    },
    {
      x: reversals.map((index) => index + 1),
      y: reversals.map((index) => values[index]),
      style: 'rings',
      colour,
    },
    {
      x: threshold === null ? [] : [1, values.length],
      y: [threshold ?? 0, threshold ?? 0],
      style: 'dashed',
      colour,
    },
  ]);
  const trials = Math.max(10, ...tracks.map((track) => track.values.length));
  return {
    title: 'Track, with rings at the reversals',
    x: { label: 'Trial', unit: '', range: [0, trials + 1] },
    y: variableAxis(summary),
    traces,
  };
}

/** Returns the plot of percent correct against the variable, with the fitted curve if there is one. */
export function psychometricSpec(
  summary: RunSummary,
  { points, fit }: RunDetail['functions'][number],
): PlotSpec {
  const xs = points.map((point) => point.value ?? 0);
  const intervals = points.map(({ low, high }, i) => ({ x: xs[i], low: 100 * low, high: 100 * high }));
  const percentCorrect = points.map((point) => (100 * point.correct) / point.trials);
  const traces: Trace[] = [errorBars(intervals, 0), { x: xs, y: percentCorrect, style: 'points', colour: 0 }];
  if (fit) {
    traces.push({
      x: fit.curve.map(({ x }) => x),
      y: fit.curve.map(({ y }) => 100 * y),
      style: 'bold',
      colour: 1,
    });
  }
  return {
    title: 'Psychometric function, with 95 % intervals',
    x: variableAxis(summary),
    y: { label: 'Correct', unit: '%', range: [-2, 102] },
    traces,
  };
}

function hasResults(run: RunSummary): boolean {
  return run.status === 'finished' || run.conditions.some(({ threshold }) => threshold !== null);
}

/** An experiment may have been edited between runs, and values of another variable must not share the axis. */
function isComparable(a: RunSummary, b: RunSummary): boolean {
  return a.experiment === b.experiment && a.variable === b.variable && a.unit === b.unit;
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * Returns the plot of thresholds by condition, for all runs that can be compared with `shown`. Each run is a
 * point, and a line joins each participant's means. If nothing was varied, it shows percent correct.
 */
export function overviewSpec(shown: RunSummary, all: RunSummary[]): PlotSpec {
  const runs = all.filter((run) => hasResults(run) && isComparable(run, shown));
  const allResults = [shown, ...runs].flatMap((run) => run.conditions);
  const categories = [...new Set(allResults.map(({ condition }) => condition))];
  const participants = [...new Set(runs.map((run) => run.participant))];
  const measure = shown.variable ? 'threshold' : 'percentCorrect';
  const traces = participants.flatMap((participant, colour): Trace[] => {
    const results = runs.filter((run) => run.participant === participant).flatMap((run) => run.conditions);
    const valuesByCondition = categories.map((name) => {
      const ofCondition = results.filter((result) => result.condition === name);
      return ofCondition.flatMap((result) => result[measure] ?? []);
    });
    return [
      {
        x: valuesByCondition.flatMap((values, x) => values.map(() => x)),
        y: valuesByCondition.flat(),
        style: 'points',
        colour,
      },
      {
        x: valuesByCondition.map((_, x) => x),
        y: valuesByCondition.map(mean),
        style: 'bold',
        colour,
        label: participant,
      },
    ];
  });
  return {
    title: `${shown.variable ? 'Threshold' : 'Percent correct'} by condition, over the finished tracks of “${shown.experiment}”`,
    x: { label: 'Condition', unit: '', categories },
    y: shown.variable
      ? { label: 'Threshold', unit: shown.unit }
      : { label: 'Correct', unit: '%', range: [-2, 102] },
    traces,
  };
}
