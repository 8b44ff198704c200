// A table with the frequencies across the top, and a curve in each row.
import { quantityOf, unitNamed } from '../tables/quantity';
import { LEVEL_CEILING_DB, areFrequencies, approximateNumber } from './column-cells';
import { roleOf } from './curve-header';
import { isNumber, type Line } from './numeric-table';

function startOfNumbers({ cells }: Line): number {
  return cells.findLastIndex((cell) => !isNumber(cell)) + 1;
}

/** True if this line holds the frequencies, from column `start` on, for the rows of levels below it. */
function isFrequencyRow(line: Line, below: Line[], start: number): boolean {
  const cells = line.cells.slice(start);
  const rows = below.filter((row) => row.cells.slice(start).some(isNumber));
  if (cells.length < 2 || rows.length === 0) return false;
  // In an ordinary table the frequencies run down the first column, whatever the header holds.
  const firstCells = rows.map((row) => row.cells[0] ?? null);
  const hasLabels = start > 0 && !firstCells.some(isNumber);
  const holdsFrequency = rows.some((row) =>
    row.cells.some((cell) => isNumber(cell) && Number(approximateNumber(cell)) > LEVEL_CEILING_DB),
  );
  const haveUnits = cells.every(
    (cell) => unitNamed(quantityOf(cell)?.suffix ?? '')?.dimension === 'frequency',
  );
  const isNamed = hasLabels && roleOf(line.cells[start - 1] ?? '') === 'frequency';
  if (haveUnits || isNamed) return hasLabels || !holdsFrequency;
  const numbers = cells.map((cell) => Number(approximateNumber(cell)));
  // Bare numbers are weak evidence, so more of them are needed if the layout gives no other hint.
  let minFrequencies = hasLabels ? 3 : 4;
  if (rows.length === 1 || start > 0) minFrequencies--;
  return areFrequencies(numbers) && !holdsFrequency && cells.length >= minFrequencies;
}

/**
 * If the frequencies run along a row, returns the table as tab-separated text with a curve in each column.
 */
export function transposeIfWide(lines: Line[]): string | undefined {
  const content = lines.filter(({ isComment }) => !isComment);
  const index = content.findIndex(({ cells }) => cells.filter(isNumber).length > 1);
  const head = content[index];
  const below = content.slice(index + 1).filter(({ cells }) => !/^(total|sum)\b/i.test(cells[0] ?? ''));
  if (!head || below.length === 0) return undefined;
  // A damaged frequency must not be mistaken for a label.
  const start = Math.min(startOfNumbers(head), startOfNumbers(below[0]));
  if (!isFrequencyRow(head, below, start)) return undefined;
  const rows = below.filter(({ cells }) => cells.slice(start).some(isNumber));
  const labelOf = ({ cells }: Line): string => cells.slice(0, start).filter(Boolean).join(' ');
  const cornerText = labelOf(head);
  const unit = /db/i.test(cornerText) ? ` (${cornerText.replace(/\W*k?hz\W*|freq\w*/gi, ' ').trim()})` : '';
  const titles = rows.map((row, i) => `${labelOf(row) || `Level ${i + 1}`}${unit}`);
  const header = [/khz/i.test(cornerText) ? 'Frequency (kHz)' : 'Frequency', ...titles];
  const width = Math.max(...rows.map(({ cells }) => cells.length), head.cells.length);
  const body = Array.from({ length: width - start }, (_, i) =>
    [head, ...rows].map(({ cells }) => cells[start + i] ?? ''),
  );
  const above = lines.filter(({ row }) => row < head.row).map(({ text }) => text);
  return [...above, ...[header, ...body].map((cells) => cells.join('\t'))].join('\n');
}
