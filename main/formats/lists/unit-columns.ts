// Columns whose cells are the units of another column, whatever their headers say.
import {
  describeUnsupportedScale,
  unsupportedScaleIn,
  levelScaleNamed,
  specialUnitIn,
} from '../tables/level-scale';
import { quantityOf, unitNamed } from '../tables/quantity';
import { nonEmptyCells, type Row } from '../tables/table';
import { ask, assign, type Column } from './columns';
import { LABEL_PREFIX, matchHeader } from './header';
import { unitFits } from './vocabulary';

const MAX_UNIT_LENGTH = 30;

/** True if a cell of this column names a level scale, whether or not Sweepbench has it. */
function namesScale(text: string, header: string, isUnitHeader: boolean): boolean {
  if (levelScaleNamed(text) && !/^hl$/i.test(text)) return true;
  if (text.length > MAX_UNIT_LENGTH || quantityOf(text)) return false;
  if (/^db/i.test(text)) return true;
  // With no other hint, a word such as "HL" is as likely to be a listener's initials or a group's name.
  const isAboutLevel =
    isUnitHeader || /\bdb|spl|phon|sone|level/i.test(text) || /scale|unit|ref/i.test(header);
  return isAboutLevel && (unsupportedScaleIn(text) ?? specialUnitIn(text)) !== undefined;
}

/** Reads a column as `levelUnit` or `levelPer` if all its `texts` are level scales. */
function assignLevelScale(column: Column, texts: string[], columns: Column[]): void {
  const columnOf = (field: string): Column | undefined => columns.find(({ readAs }) => readAs === field);
  const isUnitHeader = matchHeader(column.header).some(({ field }) => field === 'levelUnit');
  const areScales = texts.every((text) => namesScale(text, column.header, isUnitHeader));
  if (!areScales) return;
  const scales = texts.map(levelScaleNamed);
  const saysOnlyDb = scales.every((scale) => scale && Object.keys(scale).length === 0);
  if (saysOnlyDb) return;

  // If it follows another column of numbers, it gives the unit of that column and not of the level.
  const level = columnOf('levelDb');
  const before = columns[column.index - 1];
  const followsOtherNumbers =
    before?.readAs === 'label' && !before.question && nonEmptyCells(before.cells).some(quantityOf);
  if (!isUnitHeader && followsOtherNumbers && level) return;

  const saysPerOnly = scales.every((scale) => scale?.levelPer && !scale.levelUnit);
  const levelHasOwnScale = level?.unit !== undefined && level.unit.name !== 'dB';
  const addsInformation = !levelHasOwnScale || scales.some((scale) => scale?.levelPer);
  if (saysPerOnly && !columnOf('levelPer')) assign(column, 'levelPer');
  else if (!columnOf('levelUnit') && (isUnitHeader || addsInformation)) assign(column, 'levelUnit');
}

/** Appends each row's unit to its number, in the nearest column that has no unit and accepts these units. */
function applyUnits(column: Column, texts: string[], columns: Column[], rows: Row[]): void {
  const units = texts.map(unitNamed);
  const acceptsUnits = (other: Column): boolean =>
    !other.unit && units.every((unit) => unit && unit.dimension !== 'level' && unitFits(other.readAs, unit));
  const before = columns[column.index - 1];
  if (before?.readAs === 'label' && nonEmptyCells(before.cells).some(quantityOf)) return;
  const target = columns.slice(0, column.index).findLast(acceptsUnits) ?? columns.find(acceptsUnits);
  if (!target) return;
  for (const [i, row] of rows.entries()) {
    if (quantityOf(target.cells[i])?.suffix !== '' || column.cells[i] === null) continue;
    target.cells[i] = `${target.cells[i]} ${column.cells[i]}`;
    row.cells[target.index] = target.cells[i];
  }
  assign(target, target.readAs);
  column.isIdentified = true;
  column.question = null;
}

/**
 * Applies each column of units to the column of numbers that it belongs to. Changes `columns`, and may change
 * the cells of `rows`.
 */
export function applyUnitColumns(columns: Column[], rows: Row[]): void {
  for (const column of columns) {
    if (column.isIdentified || column.readAs !== 'label' || column.header.startsWith(LABEL_PREFIX)) continue;
    const texts = [...new Set(nonEmptyCells(column.cells).map(String))];
    if (texts.length === 0) continue;
    assignLevelScale(column, texts, columns);
    // A lone S or K is as likely to be a code.
    const mayBeCodes = texts.every((text) => text.length === 1) && !/unit/i.test(column.header);
    if (!column.isIdentified && !mayBeCodes) applyUnits(column, texts, columns, rows);
  }
}

/** Asks about a level column that names no scale, if a title says that the levels are not in dB SPL. */
export function askAboutScaleInTitles(columns: Column[], titles: string[]): void {
  const level = columns.find(({ readAs }) => readAs === 'levelDb');
  if (!level) return;
  const hasScaleInHeader = level.unit !== undefined && level.unit.name !== 'dB';
  const hasUnitColumn = columns.some(({ readAs }) => readAs === 'levelUnit');
  const hasBareNumbers = level.cells.some((cell) => quantityOf(cell)?.suffix === '');
  if (hasScaleInHeader || hasUnitColumn || !hasBareNumbers) return;
  const statements = titles.flatMap(
    (title) => /\blevels?\b\W*(?:(?:are|is|given|in)\W+)*(db.*)/i.exec(title)?.[1] ?? [],
  );
  const unsupportedScale = statements.map(unsupportedScaleIn).find(Boolean);
  const specialUnit = statements.map(specialUnitIn).find(Boolean);
  if (unsupportedScale) {
    ask(
      level,
      `A title says that the levels are in ${unsupportedScale}. ${describeUnsupportedScale(unsupportedScale)} If the title is wrong, say so.`,
      ['levelDb:dBSPL'],
    );
  } else if (specialUnit) {
    const answer = `levelDb:${specialUnit.name.replace(' ', '')}`;
    ask(level, `A title says that the levels are in ${specialUnit.name}. Are they?`, [
      answer,
      'levelDb:dBSPL',
    ]);
  } else if (statements.some((text) => /^db ?fs/i.test(text))) {
    ask(level, 'A title says that the levels are in dBFS. Are they?', ['levelDb:dBFS', 'levelDb:dBSPL']);
  }
}
