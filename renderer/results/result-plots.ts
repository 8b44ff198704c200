// The plots of one condition in one run: its tracks and its psychometric function.
import type { RunDetail, RunSummary, TrackResult } from '../../shared/api/results';
import { RUN_PROCEDURES } from '../../shared/model/experiments/procedure-table';
import { TASKS } from '../../shared/model/tasks';
import { formatResult } from '../format';
import { errorBars, type PlotSpec, type Trace } from '../plots/spec';
import { variableAxis } from './axes';
import type { Figure } from './figure';
import { doubtNotes, runFileName, runTable } from './run-table';

type PsychometricFunction = RunDetail['functions'][number];

export const PRINT_PX = { width: 520, height: 330 };

/** Returns what the share of answers that count as 1 is called. It is empty if the task scores no answers. */
export function scoreLabelOf({ task }: RunSummary): string {
  return (task && TASKS[task].score?.label) ?? '';
}

/** Returns what the value that a run finds is called. */
function resultLabelOf({ task }: RunSummary): string {
  return (task && TASKS[task].resultLabel) ?? 'Threshold';
}

function trackLabel({ condition, repeat }: TrackResult): string {
  return repeat > 1 ? `${condition} (${repeat})` : condition;
}

/** Returns the plot of adaptive tracks: the value and the answer in each trial, the reversals and the threshold. */
export function trackSpec(summary: RunSummary, tracks: TrackResult[]): PlotSpec {
  const zeroAnswer = summary.task && TASKS[summary.task].score?.zeroLabel;
  const traces = tracks.flatMap((track, colour): Trace[] => {
    const { values, correct, reversals, threshold } = track;
    const pointsAt = (indices: number[]): Pick<Trace, 'x' | 'y' | 'colour'> => ({
      x: indices.map((index) => index + 1),
      y: indices.map((index) => values[index]),
      colour,
    });
    const trials = [...values.keys()];
    const thresholdLine =
      threshold === null ? { x: [], y: [] } : { x: [1, values.length], y: [threshold, threshold] };
    return [
      { ...pointsAt(trials), style: 'linked', label: tracks.length > 1 ? trackLabel(track) : undefined },
      { ...pointsAt(zeroAnswer ? trials.filter((index) => !correct[index]) : []), style: 'openPoints' },
      { ...pointsAt(reversals), style: 'rings' },
      { ...thresholdLine, style: 'dashed', colour },
    ];
  });
  const symbols = [];
  if (zeroAnswer) symbols.push(`open points: ${zeroAnswer}`);
  const hasRings = tracks.some(({ reversals }) => reversals.length > 0);
  if (hasRings || RUN_PROCEDURES[summary.procedure].hasReversals) symbols.push('rings: reversals');
  const trialCount = Math.max(10, ...tracks.map((track) => track.values.length));
  return {
    title: symbols.length > 0 ? `Track (${symbols.join('; ')})` : 'Track',
    x: { label: 'Trial', unit: '', range: [0, trialCount + 1] },
    y: variableAxis(
      summary,
      traces.flatMap(({ y }) => y),
    ),
    traces,
  };
}

export function trackFigure(summary: RunSummary, tracks: TrackResult[]): Figure {
  const isScored = scoreLabelOf(summary) !== '';
  const header = ['condition', 'repeat', 'trial', 'value', 'unit', 'correct', 'reversal', 'threshold'];
  const rows = tracks.flatMap(({ condition, repeat, values, correct, reversals, threshold }) =>
    values.map((value, i) => {
      const score = isScored ? correct[i] : null;
      return [condition, repeat, i + 1, value, summary.unit, score, reversals.includes(i), threshold];
    }),
  );
  return {
    spec: trackSpec(summary, tracks),
    rows: runTable(summary, header, rows),
    fileName: runFileName(summary, 'track'),
    printPx: PRINT_PX,
    notes: doubtNotes(summary, tracks.at(0)?.condition),
  };
}

function psychometricSpec(summary: RunSummary, { points, fit }: PsychometricFunction): PlotSpec {
  const xs = points.map((point) => point.value ?? 0);
  const intervals = points.map(({ low, high }, i) => ({ x: xs[i], low: 100 * low, high: 100 * high }));
  const percents = points.map((point) => (100 * point.correct) / point.trials);
  const traces: Trace[] = [errorBars(intervals, 0), { x: xs, y: percents, style: 'points', colour: 0 }];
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
    x: variableAxis(summary, xs),
    y: { label: scoreLabelOf(summary), unit: '%', range: [-2, 102] },
    traces,
  };
}

function describeFit({ fit }: PsychometricFunction, summary: RunSummary): string {
  if (!fit) return 'These trials are not enough to fit a curve.';
  const low = fit.low === null ? 'open' : formatResult(fit.low);
  const high = fit.high === null ? 'open' : formatResult(fit.high);
  const midpoint = `${formatResult(fit.midpoint)} ${summary.unit}`.trim();
  const result = resultLabelOf(summary).toLowerCase();
  const isResult = summary.conditions.some(
    ({ threshold }) => formatResult(threshold) === formatResult(fit.midpoint),
  );
  const caution =
    RUN_PROCEDURES[summary.procedure].isAdaptive && !isResult
      ? ` This is not the ${result}, which comes from the track.`
      : '';
  return `Fitted midpoint ${midpoint}, 95 % interval ${low} to ${high}.${caution}`;
}

/** Returns the plot of the score against the variable, with the fitted curve if there is one. */
export function psychometricFigure(summary: RunSummary, psychometric: PsychometricFunction): Figure {
  const { condition, points, fit } = psychometric;
  const { unit } = summary;
  const header = [
    'condition',
    'series',
    'value',
    'unit',
    'percent',
    'low_95',
    'high_95',
    'correct',
    'trials',
  ];
  const measured = points.map(({ value, correct, trials, low, high }) => {
    const percents = [correct / trials, low, high].map((share) => 100 * share);
    return [condition, 'measured', value, unit, ...percents, correct, trials];
  });
  const fitted = fit?.curve.map(({ x, y }) => [condition, 'fit', x, unit, 100 * y, null, null, null, null]);
  return {
    spec: psychometricSpec(summary, psychometric),
    rows: runTable(summary, header, [...measured, ...(fitted ?? [])]),
    fileName: runFileName(summary, 'psychometric function'),
    printPx: PRINT_PX,
    notes: [describeFit(psychometric, summary), ...doubtNotes(summary, condition)],
  };
}
