// Reads the points of a step: gains from any response file, or delays from two columns.
import { max } from 'd3-array';
import type { Response } from '../../../shared/api/contract';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { roundOffFloatError } from '../../../shared/util/units';
import {
  convert,
  detectDecimalMark,
  quantityOf,
  unitNamed,
  valueOf,
  type Dimension,
  type Unit,
} from '../tables/quantity';
import { quote, tableText, type Cell, type TableSource } from '../tables/table';
import { readLines } from './numeric-table';
import { readCurves } from './read-curves';

type Points = Response<'stimulus.readPoints'>;

const DELAY_COLUMNS: Dimension[] = ['frequency', 'time'];
/** A table whose frequencies all lie at or below this is almost surely in kHz. */
const HIGHEST_KILOHERTZ = 24;
const COLUMN_TITLES = [/^f(req|\b)/i, /delay/i];

function readGains(source: TableSource): Points {
  const { curves, scale, warnings } = readCurves(source);
  const notes = [...warnings];
  const highestDb = Number(
    max(
      curves.flatMap(({ points }) => points),
      (point) => point.gainDb,
    ),
  );
  const zeroDb = scale === 'absolute' ? highestDb : 0;
  if (scale === 'absolute') {
    notes.push('The file holds levels in dB SPL, so its highest one has become a gain of 0 dB.');
  }
  if (curves.some(({ signInDoubt }) => signInDoubt)) {
    notes.push('The gains are applied as they stand, and not inverted.');
  }
  if (curves.some(({ points }) => points[0].phaseDeg !== undefined)) notes.push('Its phases are not used.');
  return {
    curves: curves.map(({ label, points }) => ({
      label,
      points: points.map((point) => [point.frequencyHz, roundOffFloatError(point.gainDb - zeroDb)]),
    })),
    notes,
  };
}

function unitInTitle(title: Cell): Unit | undefined {
  const words =
    String(title ?? '')
      .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ')
      .match(/\p{L}+/gu) ?? [];
  return unitNamed(words.at(-1) ?? '');
}

/** Returns the places of the frequency and of the delay, or null if the cells do not name both. */
function namedColumns(cells: Cell[]): number[] | null {
  const places = COLUMN_TITLES.map((title) => cells.findIndex((cell) => title.test(String(cell ?? ''))));
  return places.includes(-1) ? null : places;
}

function readDelays(source: TableSource): Points {
  const { name } = source;
  const { lines, separator } = readLines(name, tableText(source).text);
  const filled = lines.filter(({ isComment }) => !isComment);
  const firstIndex = filled.findIndex(({ cells }) => cells.some((cell) => quantityOf(cell)));
  if (firstIndex < 0) throw new Refusal(`${name} has no row of numbers, such as "1000 2.5".`);
  const rows = filled.slice(firstIndex);
  const headers = filled.slice(0, firstIndex).map(({ cells }) => cells);
  const named = headers.map(namedColumns).findLast((each) => each !== null);
  const places = named ?? [0, 1];
  const units = places.map((place) =>
    headers.map((cells) => unitInTitle(cells[place] ?? null)).findLast(Boolean),
  );
  const columns = places.map((place) => ({
    cells: rows.map(({ cells }) => cells[place] ?? null),
    isBelow1000: false,
  }));
  const detected = detectDecimalMark(columns) ?? (separator === ',' ? '.' : null);
  const width = named ? Math.max(...headers.map((cells) => cells.length)) : places.length;
  const points = rows.map(({ row, cells }): [number, number] => {
    const [frequencyHz, delayMs] = DELAY_COLUMNS.map((dimension, i) => {
      const quantity = quantityOf(cells[places[i]] ?? null);
      const unit = quantity?.suffix ? unitNamed(quantity.suffix) : units[i];
      const value = quantity && valueOf(quantity, detected === 'both' ? null : detected);
      const hasWrongUnit = Boolean(quantity?.suffix || unit) && unit?.dimension !== dimension;
      if (value !== null && !hasWrongUnit && cells.length <= width) return convert(value, unit?.size ?? 1);
      throw new Refusal(
        `${name}, row ${row}: ${quote(cells.join(' '))} is not a frequency and a delay, such as "1000 2.5".`,
      );
    });
    return [frequencyHz, delayMs];
  });
  const assumed =
    units[1] || quantityOf(rows[0].cells[places[1]])?.suffix ? [] : ['The delays were read as milliseconds.'];
  return { curves: [{ label: 'Delay', points }], notes: assumed };
}

/** Returns the curves in Hz, and dB or ms. Throws a Refusal if a value cannot be read, or a curve has too many points. */
export function readPoints(source: TableSource, quantity: 'gainDb' | 'delayMs'): Points {
  const read = quantity === 'gainDb' ? readGains(source) : readDelays(source);
  const isInaudible = read.curves.every(({ points }) => points.every(([hz]) => hz <= HIGHEST_KILOHERTZ));
  if (isInaudible) {
    throw new Refusal(
      `${source.name} has no frequency above ${HIGHEST_KILOHERTZ} Hz. If they are kHz, give their column the title "frequency (kHz)".`,
    );
  }
  const count = Math.max(...read.curves.map(({ points }) => points.length));
  if (count <= LIMITS.stepPoints) return read;
  throw new Refusal(
    `${source.name} has ${count} points, and a step takes at most ${LIMITS.stepPoints}. Export fewer.`,
  );
}
