// Asks about the columns that mean something else for a click or a chirp than for other sounds.
import { quantityOf, unitNamed, valueOf } from '../tables/quantity';
import { entriesOf, headerText, holdsNumbers, isUnused, type Entry } from './column-entries';
import { answersFor, ask, askAboutForeignUnit, type Column } from './columns';
import type { RowReading } from './row-state';

/** A click's duration up to this is more likely its width than the click together with its silence. */
const MAX_LIKELY_WIDTH_MS = 1;
const CLICK_INTERVAL = /\b(ici|ipi|inter ?(click|pulse))\b|\b(click|pulse) (interval|period)/;
const SWEEP_START = /\b(start\w*|begin\w*|initial|from)\b|\bf ?start/;
const SWEEP_END = /\b(end\w*|stop|final|to)\b|\bf ?(end|stop)/;

function askIfWidth(column: Column, readings: RowReading[]): void {
  const entries = entriesOf(column, readings);
  const mayBeWidth = ({ cell, reading }: Entry): boolean => {
    if (reading.kind !== 'click' || !reading.lacks.has('widthUs')) return false;
    const unit = unitNamed(quantityOf(cell)?.suffix ?? '') ?? column.unit;
    return unit?.name === 'µs' || Number(reading.valueOf('durationMs')) <= MAX_LIKELY_WIDTH_MS;
  };
  if (!entries.some(mayBeWidth)) return;
  const asDuration = column.question?.answers ?? ['durationMs'];
  const cause = 'A click’s duration includes the silence after it, and the list gives no width.';
  if (entries.every(({ reading }) => reading.kind === 'click')) {
    const asWidth = answersFor(column, 'widthUs');
    ask(column, `${cause} Is this the width, or the duration?`, [...asWidth, ...asDuration]);
  } else {
    ask(
      column,
      `${cause} If these are widths, move them to a column "click width". Are they durations?`,
      asDuration,
    );
  }
}

function askAboutInterval(column: Column, entries: Entry[]): void {
  column.isIdentified = true;
  column.question = null;
  if (!entries.some(({ reading }) => reading.lacks.has('rateHz'))) return;
  const message =
    'It would not change the sound. Give the clicks a column "rate", in Hz: 1000 over the interval in ms. Keep it as a label?';
  ask(column, message, ['label', 'ignore']);
}

function numberIn(column: Column, row: number): number {
  const quantity = quantityOf(column.cells[row]);
  const unit = unitNamed(quantity?.suffix ?? '');
  return ((quantity && valueOf(quantity, '.')) ?? NaN) * (unit?.size ?? 1);
}

/** The edges of a sweep are stored as low and high, so its start is one or the other. */
function askAboutSweepEnds(columns: Column[], readings: RowReading[]): void {
  const rows = [...readings.keys()].filter((row) => {
    const { kind, lacks } = readings[row];
    return (kind === 'chirp' || kind === 'fm-sweep') && lacks.has('lowHz') && lacks.has('highHz');
  });
  const frequencies = columns.filter(
    (column) => isUnused(column) && /freq|hz\b|\bf/.test(headerText(column)),
  );
  const start = frequencies.find((column) => SWEEP_START.test(headerText(column)));
  const end = frequencies.find((column) => SWEEP_END.test(headerText(column)));
  if (rows.length === 0 || !start || !end || start === end) return;
  const directions = rows.map((row) => (numberIn(start, row) < numberIn(end, row) ? 'rising' : 'falling'));
  // Mapping the two columns alone must not turn a falling sweep into a rising one.
  const fitsRows = rows.every((row, i) => {
    const direction = readings[row].valueOf('direction') ?? 'rising';
    return direction === directions[i] && direction === directions[0];
  });
  const [low, high] = directions[0] === 'rising' ? [start, end] : [end, start];
  for (const [column, field] of [
    [low, 'lowHz'],
    [high, 'highHz'],
  ] as const) {
    column.isIdentified = true;
    if (askAboutForeignUnit(column, field)) continue;
    const cause = 'A sweep is given by lowHz, highHz and its direction.';
    if (fitsRows) {
      ask(column, `${cause} Is this ${field}, or a label?`, [...answersFor(column, field), 'label']);
    } else {
      const remedy =
        'Put the lower frequency in a column "f1", the higher in "f2", and rising or falling in "direction".';
      ask(column, `${cause} ${remedy} Keep it as a label?`, ['label', 'ignore']);
    }
  }
}

/** Attaches questions about a click's duration and interval, and about a sweep's start and end. */
export function askAboutClicksAndChirps(columns: Column[], readings: RowReading[]): void {
  for (const column of columns) {
    if (column.readAs === 'durationMs' && !column.mapped) askIfWidth(column, readings);
    if (!isUnused(column) || !CLICK_INTERVAL.test(headerText(column))) continue;
    const ofClicks = entriesOf(column, readings).filter(({ reading }) => reading.kind === 'click');
    if (holdsNumbers(ofClicks)) askAboutInterval(column, ofClicks);
  }
  askAboutSweepEnds(columns, readings);
}
