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
  if (scale === 'absolute')
    notes.push('The file holds levels in dB SPL, so its highest one has become a gain of 0 dB.');
  if (curves.some(({ signInDoubt }) => signInDoubt))
    notes.push('The gains are applied as they stand, and not inverted.');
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

function readDelays(source: TableSource): Points {
  const { name } = source;
  const { lines, separator } = readLines(name, tableText(source).text);
  const filled = lines.filter(({ isComment }) => !isComment);
  const header =
    filled.length > 0 && filled[0].cells.every((cell) => !quantityOf(cell)) ? filled[0].cells : null;
  const rows = filled.slice(header ? 1 : 0);
  if (rows.length === 0) throw new Refusal(`${name} has no row of numbers, such as "1000 2.5".`);
  const columns = DELAY_COLUMNS.map((_, i) => ({
    cells: rows.map(({ cells }) => cells[i] ?? null),
    isBelow1000: false,
  }));
  const detected = detectDecimalMark(columns) ?? (separator === ',' ? '.' : null);
  const points = rows.map(({ row, cells }): [number, number] => {
    const [frequencyHz, delayMs] = DELAY_COLUMNS.map((dimension, i) => {
      const quantity = quantityOf(cells[i] ?? null);
      const unit = quantity?.suffix ? unitNamed(quantity.suffix) : unitInTitle(header?.[i] ?? null);
      const value = quantity && valueOf(quantity, detected === 'both' ? null : detected);
      const hasWrongUnit = Boolean(quantity?.suffix || unit) && unit?.dimension !== dimension;
      if (value !== null && !hasWrongUnit && cells.length === 2) return convert(value, unit?.size ?? 1);
      throw new Refusal(
        `${name}, row ${row}: ${quote(cells.join(' '))} is not a frequency and then a delay, such as "1000 2.5".`,
      );
    });
    return [frequencyHz, delayMs];
  });
  return { curves: [{ label: 'Delay', points }], notes: [] };
}

/** Returns the curves in Hz, and dB or ms. Throws a Refusal if a value cannot be read, or a curve has too many points. */
export function readPoints(source: TableSource, quantity: 'gainDb' | 'delayMs'): Points {
  const read = quantity === 'gainDb' ? readGains(source) : readDelays(source);
  const count = Math.max(...read.curves.map(({ points }) => points.length));
  if (count <= LIMITS.stepPoints) return read;
  throw new Refusal(
    `${source.name} has ${count} points, and a step takes at most ${LIMITS.stepPoints}. Export fewer.`,
  );
}
