import { deviation, mean, pairs } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import { plural } from '../../../shared/util/units';
import type { Axis, Trace } from '../../plots/spec';
import { logRange } from '../axes';
import { doubtListNotes } from '../doubt-marks';
import type { Figure, Rows } from '../figure';
import { answerTitles, type Arrangement } from './factors';
import { formatLevel, groupTraces } from './group-traces';
import { VISIT_FACTOR, type Attempt, type GroupData, type PlottedMeasure } from './observations';
import { groupSeries, levelsOf, xOf, type GroupSeries, type Level } from './series';

const MAX_OWN_TICKS = 9;

/** Returns the SD of the steps between sorted values, as a share of the mean step. */
function unevenness(values: number[]): number {
  const steps = pairs(values, (a, b) => b - a);
  return (deviation(steps) ?? 0) / (mean(steps) ?? 1);
}

/** Values such as 250, 500, 1000 and 2000 get a log axis, on which they are more evenly spaced. */
function numericAxis(label: string, levels: number[]): Axis {
  const values = levels.toSorted((a, b) => a - b);
  const canBeLog = values[0] > 0 && values[values.length - 1] >= 4 * values[0] && !label.includes('(dB');
  if (!canBeLog || unevenness(values.map(Math.log)) >= unevenness(values)) return { label, unit: '' };
  const hasShortLabels = values.every((value) => String(value).length <= 6);
  const ticks = values.length <= MAX_OWN_TICKS && hasShortLabels ? values : undefined;
  return { label, unit: '', log: true, range: logRange(values), ticks };
}

function measureAxis({ id, label, unit, isLogarithmic }: PlottedMeasure, traces: Trace[]): Axis {
  if (id === 'percentCorrect') return { label, unit, range: [-2, 102] };
  if (!isLogarithmic) return { label, unit };
  const values = traces.flatMap(({ y }) => y).filter((value) => value > 0);
  return { label, unit, log: true, range: logRange(values) };
}

function titleOf({ label, isLogarithmic }: PlottedMeasure, participants: string[]): string {
  if (participants.length === 0) return label;
  if (participants.length === 1) return `${label}: participant ${participants[0]}`;
  const average = isLogarithmic ? 'geometric mean' : 'mean';
  return `${label}: ${average} and standard error of ${participants.length} participants`;
}

function tableOf(
  shown: RunSummary,
  data: GroupData,
  arrangement: Arrangement,
  series: GroupSeries[],
  notes: string[],
): Rows {
  const { label, unit, isLogarithmic } = data.measure;
  const factorColumns = [arrangement.x ?? 'condition', ...arrangement.lines];
  const errorColumn = isLogarithmic ? 'standard_error_factor' : 'standard_error';
  const valueColumns = ['series', 'participant', 'n', 'value', errorColumn, 'low', 'high', 'doubt', 'notes'];
  const rows: Rows = [['experiment', 'simulated', 'measure', 'unit', ...factorColumns, ...valueColumns]];
  const about = [shown.experiment, shown.simulated, label, unit];
  for (const { levels, points } of series) {
    for (const { x, participants, mean, standardError, low, high, isInDoubt } of points) {
      const place = [...about, x, ...levels];
      for (const { participant, count, value, doubt } of participants) {
        rows.push([...place, 'participant', participant, count, value, null, null, null, doubt, null]);
      }
      const doubt = isInDoubt ? 'It holds a result in doubt, or lacks one.' : null;
      rows.push([
        ...place,
        'mean',
        null,
        participants.length,
        mean,
        standardError,
        low,
        high,
        doubt,
        notes.join(' ') || null,
      ]);
    }
  }
  for (const failure of data.failures) {
    const place = [...about, xOf(failure, arrangement) ?? null, ...levelsOf(failure, arrangement)];
    rows.push([...place, 'no result', failure.participant, 0, null, null, null, null, failure.doubt, null]);
  }
  return rows;
}

function doubtNotesOf({ observations, failures }: GroupData): string[] {
  const hasOneCondition =
    new Set([...observations, ...failures].map(({ condition }) => condition)).size === 1;
  const doubtsOf = (attempts: Attempt[]): { subject: string; doubt: string }[] =>
    attempts.flatMap(({ participant, condition, doubt }) =>
      doubt === null
        ? []
        : { subject: hasOneCondition ? participant : `${participant} in “${condition}”`, doubt },
    );
  return [
    ...doubtListNotes(
      'A question mark stands beside a result in doubt, and beside a mean that holds it.',
      doubtsOf(observations),
    ),
    ...doubtListNotes(
      'A mean that lacks a result may be too good, and has a question mark.',
      doubtsOf(failures),
    ),
  ];
}

function notesOf(
  { observations, leftOut, measure }: GroupData,
  arrangement: Arrangement,
  series: GroupSeries[],
): string[] {
  const unplacedCount = observations.filter((each) => xOf(each, arrangement) === undefined).length;
  const unplaced = unplacedCount > 0 ? [`${plural(unplacedCount, 'result')} without ${arrangement.x}`] : [];
  const omissions = [...leftOut, ...unplaced];
  const notes = omissions.length > 0 ? [`Left out: ${omissions.join('; ')}.`] : [];
  if (measure.poolsValues) notes.push('Each result is taken over all the values that its run presented.');

  const points = series.flatMap((line) => line.points);
  if (points.some((point) => point.mixesConditions)) notes.push('Some points average different conditions.');
  const sizes = points.map((point) => point.participants.length);
  const fewest = Math.min(...sizes);
  const most = Math.max(...sizes);
  if (fewest < most) notes.push(`The points have ${fewest} to ${most} participants.`);
  return notes;
}

/** Returns the plot of each participant's results and of the group's mean, for the experiment of `shown`. `firstNotes` come before its own. */
export function groupFigure(
  shown: RunSummary,
  data: GroupData,
  arrangement: Arrangement,
  firstNotes: string[] = [],
): Figure {
  const { measure, observations } = data;
  const series = groupSeries(data, arrangement);
  const notes = [...firstNotes, ...notesOf(data, arrangement, series), ...doubtNotesOf(data)];
  const points = series.flatMap((line) => line.points);
  const levels: Level[] = [...new Set(observations.flatMap((each) => xOf(each, arrangement) ?? []))];
  const isNumeric = levels.length > 0 && levels.every((level) => typeof level === 'number');
  const xLabel = arrangement.x ?? 'Condition';
  // A line follows one person, so it joins visits, and never the answers of different people.
  const isOfAnswers = answerTitles(observations).includes(xLabel);
  const joinsPoints = xLabel === VISIT_FACTOR || (isNumeric && !isOfAnswers);
  const traces = groupTraces(series, isNumeric ? null : levels, joinsPoints);
  const results = points.flatMap((point) => point.participants);
  const participants = [...new Set(results.map(({ participant }) => participant))];
  return {
    spec: {
      title: titleOf(measure, participants),
      x: isNumeric
        ? numericAxis(xLabel, levels)
        : { label: xLabel, unit: '', categories: levels.map(formatLevel) },
      y: measureAxis(measure, traces),
      traces,
      legendTitle: arrangement.lines.join(', '),
    },
    rows: tableOf(shown, data, arrangement, series, notes),
    fileName: `${shown.experiment} group`,
    printPx: { width: 680, height: 400 },
    notes,
  };
}
