// The plot of a condition's main measure against the varied value, for a task that gives no score.
import type { Breakdown, RunSummary } from '../../shared/api/results';
import { buttonsOf, type ResponseForm } from '../../shared/model/listener/responses';
import type { Axis } from '../plots/spec';
import { variableAxis } from './axes';
import type { Figure } from './figure';
import { PRINT_PX } from './result-plots';
import { doubtNotes, runFileName, runTable } from './run-table';

/** The axis covers all that can be responded. */
function responseAxis(form: ResponseForm): Pick<Axis, 'range' | 'ticks'> {
  if (form.kind === 'scale') return { range: [form.min, form.max] };
  const ticks = buttonsOf(form).map(({ answer }) => answer);
  return { range: [0.5, ticks.length + 0.5], ticks };
}

function labelNotes(form: ResponseForm): string[] {
  if (form.kind === 'choice') {
    return [`${form.buttons.map(({ answer, label }) => `${answer}: ${label}`).join('; ')}.`];
  }
  if (form.kind !== 'scale' || form.labels.length === 0) return [];
  return [`From ${form.min} to ${form.max}: ${form.labels.join('; ')}.`];
}

/** `byValue` must not be empty. */
export function valueFigure(
  summary: RunSummary,
  condition: string,
  byValue: Breakdown['byValue'],
  form: ResponseForm,
): Figure {
  const [{ label, unit }] = byValue[0].measures;
  const x = byValue.map(({ value }) => value);
  const y = byValue.map(({ measures }) => measures[0].value ?? NaN);
  const header = ['condition', 'value', 'unit', 'trials', ...byValue[0].measures.map(({ id }) => id)];
  const rows = byValue.map(({ value, trials, measures }) => [
    condition,
    value,
    summary.unit,
    trials,
    ...measures.map((each) => each.value),
  ]);
  return {
    spec: {
      title: `${label} at each value`,
      x: variableAxis(summary, x),
      y: { label, unit, ...responseAxis(form) },
      traces: [{ x, y, style: 'mean', colour: 0 }],
    },
    rows: runTable(summary, header, rows),
    fileName: runFileName(summary, label.toLowerCase()),
    printPx: PRINT_PX,
    notes: [...labelNotes(form), ...doubtNotes(summary, condition)],
  };
}
