import { FIELDS } from '../../../shared/fields';
import type { DecimalMark } from '../../../shared/numbers';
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
  unitFits,
} from './vocabulary';

/** What one cell says. "65 dB SPL" and "classic" each set two fields. */
export type CellReading = { values: Record<string, unknown> } | { error: string; option?: 'decimal' };

const LEVEL_UNITS: Record<string, string> = { 'dB SPL': 'spl', dBFS: 'fs' };

function readNumber(field: string, cell: Cell, mark: DecimalMark | null, columnUnit?: Unit): CellReading {
  const quantity = quantityOf(cell);
  if (!quantity) return { error: `${quote(cell)} is not a number.` };
  const value = valueOf(quantity, mark);
  if (value === null) return { error: describeAmbiguity(cell, quantity), option: 'decimal' };
  const own = ownUnit(field);
  const cellUnit = unitNamed(quantity.suffix);
  if (quantity.suffix && !(cellUnit && unitFits(field, cellUnit))) {
    const wanted = field === 'levelDb' ? 'dB SPL or dBFS' : own?.name;
    const remedy = wanted ? `Give it in ${wanted}.` : 'Give the bare number.';
    return { error: `${quote(cell)} has a unit that ${field} does not take. ${remedy}` };
  }
  const [inCell, inHeader] = [cellUnit, columnUnit].map((unit) => LEVEL_UNITS[unit?.name ?? '']);
  if (inCell && inHeader && inCell !== inHeader) {
    return { error: `${quote(cell)} contradicts the column's unit, ${columnUnit?.name}.` };
  }
  const levelUnit = inCell ?? inHeader;
  const converted = convert(value, (cellUnit ?? columnUnit ?? own)?.size ?? 1, own?.size);
  return { values: { [field]: converted, ...(levelUnit && { levelUnit }) } };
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
  const implied = field === 'kind' && impliedByKind(text);
  if (implied) return { values: implied };
  return { error: `${quote(cell)} must be one of: ${choicesFor(field).join(', ')}.` };
}
