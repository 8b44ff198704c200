import { z } from 'zod';
import { JSON_COLUMNS } from '../../../shared/api/list-import';
import { FIELDS } from '../../../shared/model/stimuli/fields';
import { parseHarmonicNumbers } from '../../../shared/util/number-list';
import type { DecimalMark } from '../../../shared/util/numbers';
import { messageOf } from '../../../shared/util/refusal';
import { describeUnsupportedScale, unsupportedScaleIn, levelScaleNamed } from '../tables/level-scale';
import { convert, describeAmbiguity, quantityOf, unitNamed, valueOf, type Unit } from '../tables/quantity';
import { quote, type Cell } from '../tables/table';
import { adviceOn } from './advice';
import { unescapeText } from './exact-text';
import {
  choiceNamed,
  choicesFor,
  flagNamed,
  impliedByKind,
  isNumeric,
  ownUnit,
  PERCENT,
  signNamed,
  unitFits,
} from './vocabulary';

/** The fields that one cell sets, or why it cannot be read. "65 dB SPL" and "classic" each set two fields. */
export type CellReading = { values: Record<string, unknown> } | { error: string; option?: 'decimal' };

function withAdvice(message: string, field: string, cell: Cell): string {
  const advice = adviceOn(field, String(cell));
  return advice ? `${message} ${advice}` : message;
}

function describeWrongUnit(field: string, cell: Cell): string {
  return `${quote(cell)} has a unit that ${field} does not take.`;
}

/** Reads a level together with its scale, which comes from the text after the number or from the column. */
function readLevel(cell: Cell, levelDb: number, suffix: string, columnUnit?: Unit): CellReading {
  const cellScale = suffix ? levelScaleNamed(suffix) : {};
  if (!cellScale) {
    return { error: `${describeWrongUnit('levelDb', cell)} Give it in dB SPL, dBFS, dB peSPL or dB HL.` };
  }
  const columnScale = levelScaleNamed(columnUnit?.name ?? '');
  if (cellScale.levelUnit && columnScale?.levelUnit && cellScale.levelUnit !== columnScale.levelUnit) {
    return { error: `${quote(cell)} contradicts the column's unit, ${columnUnit?.name}.` };
  }
  return { values: { levelDb, ...columnScale, ...cellScale } };
}

function readNumber(field: string, cell: Cell, mark: DecimalMark | null, columnUnit?: Unit): CellReading {
  const quantity = quantityOf(cell);
  if (!quantity) return { error: withAdvice(`${quote(cell)} is not a number.`, field, cell) };
  const value = valueOf(quantity, mark);
  if (value === null) return { error: describeAmbiguity(cell, quantity), option: 'decimal' };
  if (field === 'levelDb') return readLevel(cell, value, quantity.suffix, columnUnit);
  const fieldUnit = ownUnit(field);
  const isPercent = ['amDepth', 'correlation'].includes(field) && quantity.suffix === '%';
  const cellUnit = isPercent ? PERCENT : unitNamed(quantity.suffix);
  const isOctaves = field === 'bandwidthOctaves' && /^oct/i.test(quantity.suffix);
  const hasValidUnit = isOctaves || isPercent || (cellUnit !== undefined && unitFits(field, cellUnit));
  if (quantity.suffix && !hasValidUnit) {
    // A bare number is read in the column's unit, so that is the one to name.
    const unit = columnUnit ?? fieldUnit;
    const remedy = unit ? `Give it in ${unit.name}.` : 'Give the number without a unit.';
    const fault = cellUnit
      ? describeWrongUnit(field, cell)
      : `${quote(cell)} is mistyped, or has a unit that ${field} does not take.`;
    return { error: `${fault} ${remedy}` };
  }
  const givenUnit = cellUnit ?? columnUnit ?? fieldUnit;
  return { values: { [field]: convert(value, givenUnit?.size ?? 1, fieldUnit?.size) } };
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

function readJsonFields(
  field: string,
  text: string,
  { fields, example }: { fields: string[]; example: string },
): CellReading {
  try {
    return {
      values: { [field]: text, ...z.partialRecord(z.enum(fields), z.unknown()).parse(JSON.parse(text)) },
    };
  } catch {
    return { error: `${quote(text)} is not JSON such as ${example}.` };
  }
}

function readHarmonicRange(cell: Cell, text: string): CellReading {
  const [, low, high] = /^(\d+) ?(?:[-–−:]|to|\.\.) ?(\d+)$/.exec(text) ?? [];
  if (low) return { values: { lowHarmonic: Number(low), highHarmonic: Number(high) } };
  return { error: `${quote(cell)} is not a range of harmonic numbers such as 2-40.` };
}

function readHarmonicNumbers(field: string, cell: Cell, text: string): CellReading {
  try {
    return { values: { [field]: parseHarmonicNumbers(text) } };
  } catch (error) {
    return { error: `${quote(cell)} is not a list of harmonic numbers such as 3 4. ${messageOf(error)}` };
  }
}

function readFlag(field: string, cell: Cell, text: string): CellReading {
  const flag = flagNamed(text.normalize('NFKC'));
  if (flag === undefined) return { error: `${quote(cell)} must be yes or no.` };
  return { values: { [field]: flag } };
}

function readChoice(field: string, cell: Cell, text: string): CellReading {
  const choice = choiceNamed(field, text);
  if (choice) return { values: { [field]: choice } };
  if (field === 'levelUnit' || field === 'levelPer') {
    const scale = levelScaleNamed(text);
    if (scale) return { values: { ...scale } };
    if (unsupportedScaleIn(text) ?? /^db/i.test(text)) {
      return { error: describeUnsupportedScale(quote(text)) };
    }
  }
  const implied = field === 'kind' && impliedByKind(text);
  if (implied) return { values: implied };
  return {
    error: withAdvice(`${quote(cell)} must be one of: ${choicesFor(field).join(', ')}.`, field, cell),
  };
}

/**
 * Reads a cell that is not empty as `field`, and converts a number to the field's own unit. `unit` is the
 * unit of the column. Returns an error message for a bad value, and does not throw.
 */
export function readCell(field: string, cell: Cell, mark: DecimalMark | null, unit?: Unit): CellReading {
  const sign = field === 'curvature' && signNamed(String(cell));
  if (sign) return { values: { curvature: sign } };
  if (isNumeric(field)) return readNumber(field, cell, mark, unit);
  const text = unescapeText(String(cell));
  if (field === 'name' || field === 'path') return { values: { [field]: text } };
  if (field === 'parts' || field === 'delayTable') return readNested(field, text);
  const jsonColumn = JSON_COLUMNS[field];
  if (jsonColumn) return readJsonFields(field, text, jsonColumn);
  if (field === 'harmonics') return readHarmonicRange(cell, text);
  if (FIELDS[field]?.type === 'numbers') return readHarmonicNumbers(field, cell, text);
  if (FIELDS[field]?.type === 'flag') return readFlag(field, cell, text);
  return readChoice(field, cell, text);
}
