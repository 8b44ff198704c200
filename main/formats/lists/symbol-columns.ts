// Asks about columns whose header is only a symbol or a unit, if their numbers suit a modulation or a correlation.
import { quantityOf, unitNamed, valueOf } from '../tables/quantity';
import { entriesOf, isLacking, isUnused, type Entry } from './column-entries';
import { ask, type Column } from './columns';
import { kindHasField } from './draft';
import { unitWordsOf } from './header';
import type { RowReading } from './row-state';

/** The usual symbols of counts, indices, probabilities, places and times. */
const OTHER_SYMBOL = /^(n[or]?|[ijpxyzwt]|id|rt|sd|se|fs|sr|cf|fc)$/;
/** Faster modulation is rare, and larger numbers are more likely other frequencies. */
const MAX_LIKELY_RATE_HZ = 500;

/** A column that would not change the sound, and whose cells are all numbers. */
interface Candidate {
  column: Column;
  entries: Entry[];
  values: number[];
  /** The header without its unit. */
  name: string;
  unit: 'Hz' | '%' | 'other' | undefined;
  isSymbol: boolean;
}

function unitOf(word: string): Candidate['unit'] {
  if (word === '%' || word === 'percent') return '%';
  const unit = word.length > 1 ? unitNamed(word) : undefined;
  return unit && (unit.name === 'Hz' ? 'Hz' : 'other');
}

function candidateOf(column: Column, readings: RowReading[]): Candidate[] {
  const entries = entriesOf(column, readings);
  // A header such as "m" names a field, but one that a tone does not have.
  const fitsNoRow = entries.every(({ reading: { kind } }) => kind && !kindHasField(kind, column.readAs));
  const isLeftOver = !column.mapped && !['label', 'ignore'].includes(column.readAs) && fitsNoRow;
  if (entries.length === 0 || column.question || !(isUnused(column) || isLeftOver)) return [];
  const quantities = entries.map(({ cell }) => quantityOf(cell));
  const values = quantities.map((quantity) => (quantity && valueOf(quantity, '.')) ?? NaN);
  if (values.some(Number.isNaN)) return [];
  const words = unitWordsOf(column.header);
  const name = words.filter((word) => !unitOf(word)).join('');
  const unit = [...words, quantities[0]?.suffix ?? ''].map(unitOf).find(Boolean);
  const isSymbol = /^\p{L}{1,2}$/u.test(name) && !OTHER_SYMBOL.test(name);
  return [{ column, entries, values, name, unit, isSymbol }];
}

/** Zeros and ones alone may be no and yes. They count only under a symbol with one of the quantity's `initials`. */
function holdsFractions({ values, name }: Candidate, lowest: number, initials: RegExp): boolean {
  const areInRange = values.every((value) => value >= lowest && value <= 1);
  return areInRange && (!values.every(Number.isInteger) || initials.test(name));
}

function mayBeDepth(candidate: Candidate): boolean {
  const { entries, values, name, unit, isSymbol } = candidate;
  if (!isLacking(entries, 'amDepth') || !(isSymbol || name === 'depth')) return false;
  if (unit === '%') return values.every((value) => value >= 0 && value <= 100);
  return unit === undefined && holdsFractions(candidate, 0, /[md]/);
}

function holdsSlowFrequencies({ column, values, unit, isSymbol }: Candidate): boolean {
  const mayBeInHertz = unit === 'Hz' || (unit === undefined && (isSymbol || column.readAs === 'rateHz'));
  return (
    mayBeInHertz &&
    values.every((value) => value >= 0 && value <= MAX_LIKELY_RATE_HZ) &&
    values.some((value) => value > 1)
  );
}

function mayBeCorrelation(candidate: Candidate): boolean {
  const { entries, values, unit, isSymbol } = candidate;
  const wouldChangeSound = isLacking(entries, 'correlation') && values.some((value) => value !== 1);
  return wouldChangeSound && isSymbol && unit === undefined && holdsFractions(candidate, -1, /[rcρ]/);
}

function isGiven({ entries }: Candidate, field: string): boolean {
  return entries.some(({ reading }) => Number(reading.valueOf(field)) > 0);
}

/** A modulation needs a rate and a depth, so a column counts as one if the list could hold the other. */
function fieldsFor(candidate: Candidate, others: Candidate[]): string[] {
  const fields: string[] = [];
  const hasAmRate = isGiven(candidate, 'amRateHz') || others.some(holdsSlowFrequencies);
  if (mayBeDepth(candidate) && hasAmRate) fields.push('amDepth');
  if (holdsSlowFrequencies(candidate)) {
    const isModulationSymbol = /^(am|fm|mf)$/.test(candidate.name);
    const hasAmDepth = isGiven(candidate, 'amDepth') || others.some(mayBeDepth);
    if (isModulationSymbol || hasAmDepth) fields.push('amRateHz');
    if (isModulationSymbol || isGiven(candidate, 'fmDepthHz')) fields.push('fmRateHz');
    if (isGiven(candidate, 'fmRateHz')) fields.push('fmDepthHz');
  }
  if (mayBeCorrelation(candidate)) fields.push('correlation');
  return fields.filter((field) => isLacking(candidate.entries, field));
}

/** Attaches a question to each such column that could be a field which no other column gives. */
export function askAboutSymbols(columns: Column[], readings: RowReading[]): void {
  const candidates = columns.flatMap((column) => candidateOf(column, readings));
  for (const candidate of candidates) {
    const others = candidates.filter((other) => other !== candidate);
    const fields = fieldsFor(candidate, others).filter(
      (field) => !columns.some(({ readAs }) => readAs === field),
    );
    if (fields.length === 0) continue;
    const message = `It would not change the sound, but could be ${fields.join(' or ')}, which the list does not give. Is it that, or a label?`;
    ask(candidate.column, message, [...fields, 'label']);
  }
}
