import type { RunDetail, RunSummary, TrackResult } from '../../shared/api/results';
import { fieldInfo } from '../../shared/model/fields';
import { errorBars, type Axis, type PlotSpec, type Trace } from '../plots/spec';

function variableAxis({ variable, unit }: RunSummary): Axis {
  const [, stimulus, field = ''] = /^([^]*) (\S+)$/.exec(variable ?? '') ?? [];
  return { label: variable ? `${fieldInfo(field)?.label ?? field} of ${stimulus}` : 'Value', unit };
}

export function trackSpec(summary: RunSummary, tracks: TrackResult[]): PlotSpec {
  const traces = tracks.flatMap(({ condition, repeat, values, reversals, threshold }, colour): Trace[] => [
    {
      x: values.map((_, i) => i + 1),
      y: values,
      style: 'linked',
      colour,
      label: tracks.length > 1 ? `${condition}${repeat > 1 ? ` (${repeat})` : ''}` : undefined,
    },
    { x: reversals.map((at) => at + 1), y: reversals.map((at) => values[at]), style: 'rings', colour },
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

export function psychometricSpec(
  summary: RunSummary,
  { points, fit }: RunDetail['functions'][number],
): PlotSpec {
  const xs = points.map((point) => point.value ?? 0);
  const traces: Trace[] = [
    errorBars(
      points.map(({ low, high }, i) => ({ x: xs[i], low: 100 * low, high: 100 * high })),
      0,
    ),
    { x: xs, y: points.map((point) => (100 * point.correct) / point.trials), style: 'points', colour: 0 },
  ];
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

/** Each run as a point, and a line through each participant's means. With no variable, percent correct. */
export function overviewSpec(shown: RunSummary, all: RunSummary[]): PlotSpec {
  // An experiment may have been edited between runs: values of another variable must not share the axis.
  const runs = all.filter(
    (run) =>
      (run.status === 'finished' || run.conditions.some(({ threshold }) => threshold !== null)) &&
      run.experiment === shown.experiment &&
      run.variable === shown.variable &&
      run.unit === shown.unit,
  );
  const categories = [
    ...new Set([shown, ...runs].flatMap((run) => run.conditions.map(({ condition }) => condition))),
  ];
  const measure = shown.variable ? 'threshold' : 'percentCorrect';
  const traces = [...new Set(runs.map((run) => run.participant))].flatMap((participant, colour): Trace[] => {
    const results = runs.filter((run) => run.participant === participant).flatMap((run) => run.conditions);
    const values = categories.map((name) =>
      results.flatMap((result) => (result.condition === name ? (result[measure] ?? []) : [])),
    );
    return [
      { x: values.flatMap((list, x) => list.map(() => x)), y: values.flat(), style: 'points', colour },
      {
        x: values.map((_, x) => x),
        y: values.map((list) => list.reduce((a, b) => a + b, 0) / list.length),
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
