import { FIELDS } from '../../../shared/model/fields';
import type { DecimalMark } from '../../../shared/util/numbers';
import { describeForeignScale, foreignScaleIn, levelScaleNamed } from '../tables/level-scale';
import { convert, describeAmbiguity, quantityOf, unitNamed, valueOf, type Unit } from '../tables/quantity';
import { quote, type Cell } from '../tables/table';
import { unescapeText } from './exact-text';
import {
  choiceNamed,
  choicesFor,
  flagNamed,
  impliedByKind,
  isNumeric,
  ownUnit,
  signNamed,
  unitFits,
} from './vocabulary';

/** What one cell says. "65 dB SPL" and "classic" each set two fields. */
export type CellReading = { values: Record<string, unknown> } | { error: string; option?: 'decimal' };

function readNumber(field: string, cell: Cell, mark: DecimalMark | null, columnUnit?: Unit): CellReading {
  const quantity = quantityOf(cell);
  if (!quantity) return { error: `${quote(cell)} is not a number.` };
  const value = valueOf(quantity, mark);
  if (value === null) return { error: describeAmbiguity(cell, quantity), option: 'decimal' };
  const wrongUnit = `${quote(cell)} has a unit that ${field} does not take.`;
  if (field === 'levelDb') {
    const scale = quantity.suffix ? levelScaleNamed(quantity.suffix) : {};
    if (!scale) return { error: `${wrongUnit} Give it in dB SPL or dBFS.` };
    const ofColumn = levelScaleNamed(columnUnit?.name ?? '');
    if (scale.levelUnit && ofColumn?.levelUnit && scale.levelUnit !== ofColumn.levelUnit) {
      return { error: `${quote(cell)} contradicts the column's unit, ${columnUnit?.name}.` };
    }
    return { values: { levelDb: value, ...ofColumn, ...scale } };
  }
  const own = ownUnit(field);
  const cellUnit = unitNamed(quantity.suffix);
  const isOctaves = field === 'bandwidthOctaves' && /^oct/i.test(quantity.suffix);
  if (quantity.suffix && !isOctaves && !(cellUnit && unitFits(field, cellUnit))) {
    return { error: `${wrongUnit} ${own ? `Give it in ${own.name}.` : 'Give the bare number.'}` };
  }
  return { values: { [field]: convert(value, (cellUnit ?? columnUnit ?? own)?.size ?? 1, own?.size) } };
}

function readNested(field: string, text: string): CellReading {
  if (field === 'parts' && !text.startsWith('[')) {
    return { values: { parts: text.split('+').map((name) => ({ stimulus: name.trim() })) } };
  }
  try {
    return { values: { [field]: JSON.parse(text) as unknown } };
  } catch {
    const example = field === 'parts' ? '"stimulus":"probe","onsetMs":50' : '"frequencyHz":1000,"delayMs":2';
    return { error: `${quote(text)} is not a JSON list such as [{${example}}].` };
  }
}

/** Reads a cell that is not empty as `field`. */
export function readCell(field: string, cell: Cell, mark: DecimalMark | null, unit?: Unit): CellReading {
  const sign = field === 'curvature' && signNamed(String(cell));
  if (sign) return { values: { curvature: sign } };
  if (isNumeric(field)) return readNumber(field, cell, mark, unit);
  const text = unescapeText(String(cell));
  if (field === 'name' || field === 'path') return { values: { [field]: text } };
  if (field === 'parts' || field === 'delayTable') return readNested(field, text);
  if (field === 'harmonics') {
    const [, low, high] = /^(\d+) ?(?:[-–−:]|to|\.\.) ?(\d+)$/.exec(text) ?? [];
    if (low) return { values: { lowHarmonic: Number(low), highHarmonic: Number(high) } };
    return { error: `${quote(cell)} is not a range of harmonic numbers such as 2-40.` };
  }
  if (FIELDS[field]?.type === 'flag') {
    const flag = flagNamed(text.normalize('NFKC'));
    return flag === undefined
      ? { error: `${quote(cell)} must be yes or no.` }
      : { values: { [field]: flag } };
  }
  const choice = choiceNamed(field, text);
  if (choice) return { values: { [field]: choice } };
  if (field === 'levelUnit' || field === 'levelPer') {
    const scale = levelScaleNamed(text);
    if (scale) return { values: { ...scale } };
    if (foreignScaleIn(text) ?? /^db/i.test(text)) return { error: describeForeignScale(quote(text)) };
  }
  const implied = field === 'kind' && impliedByKind(text);
  if (implied) return { values: implied };
  return { error: `${quote(cell)} must be one of: ${choicesFor(field).join(', ')}.` };
}
