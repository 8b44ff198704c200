// Tables that hold several curves one below the other, with a column that says which is which.
import type { CurveOptions } from '../../../shared/api/curve-file';
import { EARS, type Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { quote } from '../tables/table';
import type { CurveColumn } from './curve-columns';
import { earOf, namesLevel, normalizedTitle } from './curve-header';
import { isNumber, type Line } from './numeric-table';

const MAX_LISTED_MODELS = 12;

/**
 * Splits the rows by the column of ears, if there is one. Throws a Refusal if only some of its cells name an
 * ear.
 */
export function groupByEar(name: string, rows: Line[], column?: CurveColumn): { ear?: Ear; rows: Line[] }[] {
  if (!column) return [{ rows }];
  const earIn = ({ cells }: Line): Ear | undefined => earOf(cells[column.index] ?? '');
  if (new Set(rows.map(({ cells }) => cells[column.index])).size === 1) {
    return [{ ear: earIn(rows[0]), rows }];
  }
  const rowWithoutEar = rows.find((line) => !earIn(line));
  if (rowWithoutEar) {
    throw new Refusal(
      `${name}, row ${rowWithoutEar.row}, column ${quote(column.title)}: write left or right.`,
    );
  }
  return EARS.map((ear) => ({ ear, rows: rows.filter((line) => earIn(line) === ear) }));
}

function countDistinct(rows: Line[], columns: CurveColumn[]): number {
  return new Set(rows.map(({ cells }) => columns.map(({ index }) => cells[index]).join('\n'))).size;
}

/** Returns the column whose values tell rows with the same frequency and ear apart, or that names models. */
function findModelColumn(rows: Line[], columns: CurveColumn[]): CurveColumn | undefined {
  const keys = columns.filter(({ role }) => role === 'frequency' || role === 'ear');
  const pointCount = countDistinct(rows, keys);
  const levelCount = columns.filter(({ role }) => role === 'gain').length;
  return columns.find((column) => {
    const mayBeNumbered = column.role === 'gain' && levelCount > 1 && !namesLevel(column.title);
    if (column.role !== 'other' && !mayBeNumbered) return false;
    const count = countDistinct(rows, [column]);
    if (count < 2 || 2 * count > rows.length) return false;
    if (/\b(model|(head|ear)?phones?|transducer|device)\b/.test(normalizedTitle(column.title))) return true;
    const isText = rows.some(({ cells }) => !isNumber(cells[column.index] ?? null));
    const separatedCount = countDistinct(rows, [...keys, column]);
    if (isText) return separatedCount >= 1.5 * pointCount;
    return separatedCount === rows.length && rows.length >= 1.5 * pointCount;
  });
}

/**
 * Returns the rows of the chosen model and the column of models, or all the rows if there is no such column.
 * Throws a Refusal that lists the models if none of them is chosen.
 */
export function rowsOfModel(
  name: string,
  rows: Line[],
  columns: CurveColumn[],
  { model }: CurveOptions,
): { rows: Line[]; column?: CurveColumn } {
  const column = findModelColumn(rows, columns);
  if (!column) return { rows };
  const modelOf = ({ cells }: Line): string => cells[column.index] ?? '';
  const models = [...new Set(rows.map(modelOf))];
  const title = `column ${column.title ? quote(column.title) : column.index + 1}`;
  const rowWithoutModel = rows.find((row) => modelOf(row) === '');
  if (rowWithoutModel) {
    throw new Refusal(`${name}, row ${rowWithoutModel.row}, ${title}: write which model this row is for.`);
  }
  const chosen =
    models.find((each) => each === model) ??
    models.find((each) => each.toLowerCase() === model?.toLowerCase());
  if (chosen !== undefined) return { rows: rows.filter((row) => modelOf(row) === chosen), column };
  const listed =
    models.slice(0, MAX_LISTED_MODELS).map(quote).join(', ') +
    (models.length > MAX_LISTED_MODELS ? ' and more' : '');
  throw new Refusal(
    `${name} holds a curve for each of ${listed}, in ${title}. Which model is meant? Choose one (--model NAME).`,
    {
      field: 'model',
      choices: models,
    },
  );
}
