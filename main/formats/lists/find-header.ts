import { unsupportedScaleIn, levelScaleNamed } from '../tables/level-scale';
import { quantityOf, unitNamed } from '../tables/quantity';
import { nonEmptyCells, type Cell, type Row } from '../tables/table';
import { readCell } from './cell';
import { matchHeader, scoreHeader } from './header';
import { choiceNamed, normalizedKey } from './vocabulary';

export const SEARCHED_ROWS = 60;
/** A table of stimuli has at least one of these. */
const DEFINING_FIELDS = ['kind', 'path', 'parts', 'frequencyHz', 'rateHz', 'spectrum'];

function hasNumber(cells: Cell[]): boolean {
  return cells.some((cell) => quantityOf(cell)?.suffix === '');
}

export function isComment(cells: Cell[]): boolean {
  return /^(#|\/\/)/.test(String(nonEmptyCells(cells)[0])) && !hasNumber(cells);
}

function isUnit(text: string): boolean {
  if (quantityOf(text)) return false;
  if (unitNamed(text) || levelScaleNamed(text)) return true;
  return /^db/i.test(text) && unsupportedScaleIn(text) !== undefined;
}

/** True for a row that holds only units, such as "Hz" or "(ms)", and dashes. */
export function isUnitsRow(cells: Cell[]): boolean {
  const texts = nonEmptyCells(cells).map(String);
  return (
    texts.some(isUnit) && texts.every((text) => isUnit(text) || /^([([].*[)\]]|[-–]|units?)$/i.test(text))
  );
}

/** True if two rows name the same columns, in whatever case and spacing. */
export function isSameHeader(a: Cell[], b: Cell[]): boolean {
  return (
    a.length === b.length &&
    a.every((cell, i) => normalizedKey(String(cell ?? '')) === normalizedKey(String(b[i] ?? '')))
  );
}

/** True if a row has a number or the name of a WAV file. */
function holdsValue(cells: Cell[]): boolean {
  return cells.some((cell) => quantityOf(cell) ?? /\.wave?$/i.test(String(cell)));
}

/** A mix has no number in its row, and its name and parts may be any words. */
function isMixRow(cells: Cell[]): boolean {
  return cells.some((cell) => choiceNamed('kind', String(cell)) === 'mix');
}

/** True if at least half of the cells can be read as the fields above them. */
function fitsUnder(header: Cell[], cells: Cell[]): boolean {
  const results = header.flatMap((title, i) => {
    const fields = matchHeader(String(title ?? '')).map(({ field }) => field);
    const cell = cells[i] ?? null;
    if (cell === null || fields.every((field) => field === 'name')) return [];
    return fields.some((field) => 'values' in readCell(field, cell, '.'));
  });
  return results.length > 0 && 2 * results.filter(Boolean).length >= results.length;
}

/** True if this row names fields, and the first row of values below it fits them. */
function startsTable(rows: Row[], index: number): boolean {
  const header = rows[index].cells;
  if (holdsValue(header) || isUnitsRow(header) || scoreHeader(header) === 0) return false;
  const below = rows.slice(index + 1, index + SEARCHED_ROWS).map(({ cells }) => cells);
  const first = below.find(
    (cells) => !isComment(cells) && !isUnitsRow(cells) && !isSameHeader(cells, header),
  );
  if (!first || (isComment(header) && first.length !== header.length)) return false;
  return holdsValue(first) && fitsUnder(header, first);
}

function startsListOfStimuli(rows: Row[], index: number): boolean {
  const header = rows[index].cells;
  if (!startsTable(rows, index) || scoreHeader(header) < 2) return false;
  return header.some((title) =>
    matchHeader(String(title ?? '')).some(({ field }) => DEFINING_FIELDS.includes(field)),
  );
}

/** Returns the index of the row that names the most fields, or else of the first wide row of text, or -1. */
function likeliestHeader(top: Cell[][]): number {
  const widest = Math.max(0, ...top.map((cells) => nonEmptyCells(cells).length));
  const isWide = (cells: Cell[]): boolean => nonEmptyCells(cells).length * 2 > widest;
  const scores = top.map((cells) => {
    const score = scoreHeader(cells);
    return score > 1 || (isWide(cells) && !hasNumber(cells)) ? score : 0;
  });
  const score = Math.max(0, ...scores);
  if (score > 0) return scores.indexOf(score);
  const index = top.findIndex(isWide);
  return index >= 0 && !hasNumber(top[index]) ? index : -1;
}

/**
 * Returns the header's index among the rows, and the number of fields that it names. The index is -1 if there
 * is no header.
 */
export function findHeader(rows: Row[]): { index: number; score: number } {
  const top = rows.slice(0, SEARCHED_ROWS).map(({ cells }) => cells);
  const likeliest = likeliestHeader(top);
  const listStarts = [...top.keys()].filter((index) => startsListOfStimuli(rows, index));
  const firstValuesIndex = top.findIndex((cells, index) => index > likeliest && holdsValue(cells));
  // A title can name more fields than the header does, but no values fit under it.
  const likeliestIsTitle =
    likeliest >= 0 &&
    firstValuesIndex - 1 > likeliest &&
    !startsTable(rows, likeliest) &&
    startsTable(rows, firstValuesIndex - 1);
  // A comment above the header may list the same columns in other words.
  const first = listStarts.find((index) => !(isComment(top[index]) && listStarts.includes(index + 1)));
  const fallback = likeliestIsTitle ? firstValuesIndex - 1 : likeliest;
  const index = first ?? fallback;
  return { index, score: index < 0 ? 0 : scoreHeader(top[index]) };
}

/** Returns the row that starts a second table with other columns, if there is one. */
export function findSecondHeader(rows: Row[], headerIndex: number): Row | undefined {
  const header = rows[headerIndex]?.cells;
  const firstValuesIndex = rows.findIndex(({ cells }, index) => index > headerIndex && holdsValue(cells));
  if (!header || firstValuesIndex < 0) return undefined;
  return rows.find(
    ({ cells }, index) =>
      index > firstValuesIndex &&
      !holdsValue(cells) &&
      !isSameHeader(cells, header) &&
      scoreHeader(cells) > 1 &&
      !isMixRow(cells) &&
      startsTable(rows, index),
  );
}
