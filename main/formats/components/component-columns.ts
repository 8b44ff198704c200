// Decides what the columns of a table of components hold.
import {
  COMPONENT_KEYS,
  COMPONENT_WORDS,
  type ComponentKey,
} from '../../../shared/model/stimuli/component-formulas';
import { Refusal } from '../../../shared/util/refusal';
import { quantityOf, unitNamed, type Dimension, type Unit } from '../tables/quantity';
import { quote, type Cell, type Row } from '../tables/table';

export interface Column {
  /** Null for a column that only numbers the rows, or holds remarks. */
  key: ComponentKey | null;
  unit?: Unit;
  /** The title of a column of remarks. */
  remark?: Cell;
}

export const DIMENSIONS: Record<ComponentKey, Dimension> = {
  frequencyHz: 'frequency',
  gainDb: 'level',
  phaseDeg: 'angle',
};
const NAMES: Record<ComponentKey, RegExp> = {
  frequencyHz: /^(f|freq\p{L}*|fréq\p{L}*)$/u,
  gainDb: /^(gains?|levels?|l|pegel|niveau|magnitude|mag|amplitudes?|amp|a)$/,
  phaseDeg: /^(phases?|phi|φ|angle)$/,
};
const NUMBERING = /^(n|no|nr|#|i|k|number|index|harmonic|component|partial)$/;
/** These are more often linear than in dB, so they need their unit. */
const LINEAR_NAMES = /^(magnitude|mag|amplitudes?|amp|a)$/;
const FILLER_WORDS = /^(in|starting|start|relative|rel)$/;

function wordsOf(title: string): string[] {
  const spaced = title.replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ').toLowerCase();
  return (spaced.match(/[\p{L}#°º]+/gu) ?? []).filter((word) => !FILLER_WORDS.test(word));
}

/** Returns undefined for a title that says nothing known, or something more than a name and its unit. */
function columnNamed(title: Cell): Column | undefined {
  const words = wordsOf(String(title ?? ''));
  if (words.length === 0 || quantityOf(title)) return undefined;
  if (words.every((word) => NUMBERING.test(word))) return { key: null };
  const named = COMPONENT_KEYS.find((key) => NAMES[key].test(words[0]));
  const unitText = words.slice(named ? 1 : 0).join('');
  const unit = unitNamed(unitText);
  const key = named ?? COMPONENT_KEYS.find((each) => DIMENSIONS[each] === unit?.dimension);
  if (!key) return undefined;
  if (unitText === '') return LINEAR_NAMES.test(words[0]) ? undefined : { key };
  return unit?.dimension === DIMENSIONS[key] ? { key, unit } : undefined;
}

/** True if a row names a column of frequencies. */
export function isHeader(cells: Cell[]): boolean {
  return cells.some((cell) => columnNamed(cell)?.key === 'frequencyHz');
}

/** Returns a title with the unit that stands in a row below it, unless it has that unit already. */
export function withUnit(title: Cell, unit: Cell): Cell {
  const isStated = unit === null || columnNamed(title)?.unit === unitNamed(String(unit));
  return isStated ? title : `${title ?? ''} ${unit}`;
}

/** Reads a header. Throws a Refusal for a column of numbers that is not known, or that holds the same as another. */
export function columnsOfHeader(name: string, titles: Cell[], rows: Row[]): Column[] {
  const columns = titles.map((title, i): Column => {
    // pandas and R give the rows' numbers no title.
    const column = title === null && i === 0 ? { key: null } : columnNamed(title);
    if (column) return column;
    const hasNumbers = rows.some(({ cells }) => quantityOf(cells[i] ?? null));
    if (!hasNumbers) return { key: null, remark: title };
    throw new Refusal(
      `${name} has a column ${title === null ? 'with no title' : quote(title)}. The columns can be frequency (Hz or kHz), gain (dB) and phase (deg or rad). Rename it, or remove it.`,
    );
  });
  const countOf = (key: ComponentKey): number => columns.filter((column) => column.key === key).length;
  if (countOf('frequencyHz') === 0) throw new Refusal(`${name} has no column of frequencies.`);
  const repeated = COMPONENT_KEYS.find((key) => countOf(key) > 1);
  if (!repeated) return columns;
  throw new Refusal(`${name} has two columns for the ${COMPONENT_WORDS[repeated]}. Remove one.`);
}
