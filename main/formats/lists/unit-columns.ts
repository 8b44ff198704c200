// Columns whose cells are the units of another column, whatever their headers say.
import { describeForeignScale, foreignScaleIn, levelScaleNamed } from '../tables/level-scale';
import { quantityOf, unitNamed } from '../tables/quantity';
import { nonEmptyCells, type Row } from '../tables/table';
import { ask, assign, type Column } from './columns';
import { LABEL_PREFIX, matchHeader } from './header';
import { unitFits } from './vocabulary';

const LONGEST_UNIT = 30;

function placeLevelScale(column: Column, texts: string[], columns: Column[]): void {
  const columnOf = (field: string): Column | undefined => columns.find(({ readAs }) => readAs === field);
  const isUnitHeader = matchHeader(column.header).some(({ field }) => field === 'levelUnit');
  // Without dB in them, such words are as likely to be a listener's initials or a group's name.
  const isForeign = (text: string): boolean =>
    text.length <= LONGEST_UNIT &&
    !quantityOf(text) &&
    (/^db/i.test(text) ||
      ((isUnitHeader || /\bdb|spl|phon|sone|level/i.test(text) || /scale|unit|ref/i.test(column.header)) &&
        foreignScaleIn(text) !== undefined));
  if (!texts.every((text) => levelScaleNamed(text) ?? isForeign(text))) return;
  const scales = texts.map(levelScaleNamed);
  if (scales.every((scale) => scale && Object.keys(scale).length === 0)) return;
  const level = columnOf('levelDb');
  const saysPerOnly = scales.every((scale) => scale?.levelPer && !scale.levelUnit);
  const levelHasOwnScale = level?.unit !== undefined && level.unit.name !== 'dB';
  // After another column of numbers, it is that column's unit.
  const before = columns[column.index - 1];
  const followsOtherNumbers =
    before?.readAs === 'label' && !before.question && nonEmptyCells(before.cells).some(quantityOf);
  if (!isUnitHeader && followsOtherNumbers && level) return;
  if (saysPerOnly && !columnOf('levelPer')) assign(column, 'levelPer');
  else if (
    !columnOf('levelUnit') &&
    (isUnitHeader || !levelHasOwnScale || scales.some((scale) => scale?.levelPer))
  ) {
    assign(column, 'levelUnit');
  }
}

/** Writes each row's unit behind its number, in the nearest column that has no unit and can take it. */
function applyUnits(column: Column, texts: string[], columns: Column[], rows: Row[]): void {
  const units = texts.map(unitNamed);
  const takesThem = (other: Column): boolean =>
    !other.unit && units.every((unit) => unit && unit.dimension !== 'level' && unitFits(other.readAs, unit));
  const before = columns[column.index - 1];
  if (before?.readAs === 'label' && nonEmptyCells(before.cells).some(quantityOf)) return;
  const target = columns.slice(0, column.index).findLast(takesThem) ?? columns.find(takesThem);
  if (!target) return;
  for (const [i, row] of rows.entries()) {
    if (quantityOf(target.cells[i])?.suffix !== '' || column.cells[i] === null) continue;
    target.cells[i] = `${target.cells[i]} ${column.cells[i]}`;
    row.cells[target.index] = target.cells[i];
  }
  assign(target, target.readAs);
  column.settled = true;
  column.question = null;
}

/** Gives effect to the columns that hold units. It may change the cells of `rows`. */
export function placeUnitColumns(columns: Column[], rows: Row[]): void {
  for (const column of columns) {
    if (column.settled || column.readAs !== 'label' || column.header.startsWith(LABEL_PREFIX)) continue;
    const texts = [...new Set(nonEmptyCells(column.cells).map(String))];
    if (texts.length === 0) continue;
    placeLevelScale(column, texts, columns);
    // A lone S or K is as likely to be a code.
    const mayBeCodes = texts.every((text) => text.length === 1) && !/unit/i.test(column.header);
    if (!column.settled && !mayBeCodes) applyUnits(column, texts, columns, rows);
  }
}

/** Asks about a level column that names no scale, if a title says that the levels are not in dB SPL. */
export function askAboutScaleInTitles(columns: Column[], titles: string[]): void {
  const level = columns.find(({ readAs }) => readAs === 'levelDb');
  if (
    !level ||
    (level.unit && level.unit.name !== 'dB') ||
    columns.some(({ readAs }) => readAs === 'levelUnit')
  ) {
    return;
  }
  if (!level.cells.some((cell) => quantityOf(cell)?.suffix === '')) return;
  const statements = titles.flatMap(
    (title) => /\blevels?\b\W*(?:(?:are|is|given|in)\W+)*(db.*)/i.exec(title)?.[1] ?? [],
  );
  const foreignScale = statements.map(foreignScaleIn).find(Boolean);
  if (foreignScale) {
    ask(
      level,
      `A title says that the levels are in ${foreignScale}. ${describeForeignScale(foreignScale)} If the title is wrong, say so.`,
      ['levelDb:dBSPL'],
    );
  } else if (statements.some((text) => /^db ?fs/i.test(text))) {
    ask(level, 'A title says that the levels are in dBFS. Are they?', ['levelDb:dBFS', 'levelDb:dBSPL']);
  }
}
