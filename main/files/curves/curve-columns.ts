import type { CurveOptions } from '../../../shared/curve-file';
import type { Ear } from '../../../shared/stimulus';
import { radToDeg } from '../../../shared/units';
import { quantityOf, valueOf } from '../tables/quantity';
import { quote } from '../tables/table';
import { earOf, roleOf, spaced, type Role } from './curve-header';
import { isNumber, type Line } from './numeric-table';

export interface CurveColumn {
  index: number;
  title: string;
  role: Role;
  /** What a bare number is multiplied by to give Hz or degrees. */
  size: number;
  ear?: Ear;
}
/** The columns that make one curve. */
export interface CurvePlan {
  frequency: CurveColumn;
  gain: CurveColumn;
  phase?: CurveColumn;
}

function sizeOf(role: Role, text: string): number {
  if (role === 'frequency') return /\bkhz\b/.test(spaced(text)) ? 1000 : 1;
  return role === 'phase' && /\brad(s|ians?)?\b/.test(spaced(text)) ? radToDeg(1) : 1;
}

export function namedColumns(titles: string[], rows: Line[], warnings: Set<string>): CurveColumn[] {
  const columns = titles.map((title, index): CurveColumn => {
    const cells = rows.map((row) => row.cells[index] ?? null);
    const named = title || index > 0 ? roleOf(title) : 'other';
    const role = named === 'gain' && !cells.some(isNumber) ? 'other' : named;
    return { index, title, role, size: sizeOf(role, title), ear: earOf(title) };
  });
  if (!columns.some(({ role }) => role === 'frequency')) {
    Object.assign(columns[0], { role: 'frequency' });
    warnings.add(`Column 1 (${quote(columns[0].title)}) is taken as the frequency in Hz.`);
  }
  for (const { role, title } of columns) {
    if (role === 'other' && title) warnings.add(`Column ${quote(title)} is no level in dB, and is skipped.`);
  }
  return columns;
}

/** Two ears' sound levels lie side by side; a phase does not follow its level. */
function looksLikeSecondLevel(rows: Line[]): boolean {
  return rows.every(({ cells }) => {
    const [a, b] = [cells[1], cells[2]].map((cell) => {
      const quantity = quantityOf(cell);
      return (quantity && valueOf(quantity, cell?.includes(',') ? ',' : '.')) ?? 0;
    });
    return a > 30 && Math.abs(a - b) < 20;
  });
}

/** With no header: frequency, level and phase, as in .frd. `preamble` may still name a unit. */
export function unnamedColumns(
  name: string,
  rows: Line[],
  preamble: string,
  { thirdColumn }: CurveOptions,
  warnings: Set<string>,
): CurveColumn[] {
  const width = rows[0].cells.length;
  const isFrd = /\.frd$/i.test(name);
  const third = thirdColumn ?? (!isFrd && (width > 3 || looksLikeSecondLevel(rows)) ? 'gain' : 'phase');
  if (width > 2 && !thirdColumn && !(isFrd && width === 3)) {
    const taken = third === 'phase' ? 'column 3 is taken as phase in degrees' : 'each is taken as a level';
    warnings.add(`No header says what the columns after the frequency hold; ${taken}.`);
  }
  if (sizeOf('frequency', preamble) !== 1)
    warnings.add(`Frequencies are taken as kHz, from ${quote(preamble)}.`);
  return rows[0].cells.map((_, index) => {
    const role = index === 0 ? 'frequency' : index === 2 ? third : 'gain';
    return { index, title: '', role, size: sizeOf(role, preamble) };
  });
}

/** Each level goes with the frequency to its left, and with the phase of its ear or else the one after it. */
export function planCurves(columns: CurveColumn[]): CurvePlan[] {
  const ofRole = (role: Role): CurveColumn[] => columns.filter((column) => column.role === role);
  const [frequencies, gains, phases] = [ofRole('frequency'), ofRole('gain'), ofRole('phase')];
  const plans = gains.map((gain, i) => {
    const frequency = frequencies.findLast(({ index }) => index < gain.index) ?? frequencies[0];
    const ofEar = phases.find(({ ear }) => ear && ear === gain.ear);
    const paired =
      phases.length === gains.length ? phases[i] : phases.find(({ index }) => index === gain.index + 1);
    const isOtherEar = paired?.ear && gain.ear && paired.ear !== gain.ear;
    return { frequency, gain, phase: ofEar ?? (isOtherEar ? undefined : paired) };
  });
  // AutoEq's measurement is its "raw" column; the others are derived from it.
  const isRaw = ({ gain }: CurvePlan): number => Number(spaced(gain.title) === 'raw');
  return plans.sort((a, b) => isRaw(b) - isRaw(a));
}
