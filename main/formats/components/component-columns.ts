// Decides what the columns of a table of components hold.
import { COMPONENT_KEYS, COMPONENT_WORDS, type ComponentKey } from '../../../shared/model/component-formulas';
import { Refusal } from '../../../shared/util/refusal';
import { unitNamed, type Dimension, type Unit } from '../tables/quantity';
import { quote, type Cell } from '../tables/table';

export interface Column {
  /** Null for a column that only numbers the rows. */
  key: ComponentKey | null;
  unit?: Unit;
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

/** Reads a header. Throws a Refusal for a column that is not known, or that holds the same as another. */
export function columnsOfHeader(name: string, titles: Cell[]): Column[] {
  const columns = titles.map((title) => {
    const column = columnNamed(title);
    if (column) return column;
    throw new Refusal(
      `${name} has a column ${quote(title)}. The columns can be frequency (Hz or kHz), gain (dB) and phase (deg or rad). Rename it, or remove it.`,
    );
  });
  const repeated = COMPONENT_KEYS.find((key) => columns.filter((column) => column.key === key).length > 1);
  if (repeated)
    throw new Refusal(`${name} has two columns for the ${COMPONENT_WORDS[repeated]}. Remove one.`);
  return columns;
}
