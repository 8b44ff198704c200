// Reads the cells of one row of a list, as fields or as labels.
import type { DecimalMark } from '../../../shared/util/numbers';
import { quantityOf, valueOf } from '../tables/quantity';
import { quote, type Cell, type Row } from '../tables/table';
import { readCell } from './cell';
import { isField, type Column } from './columns';
import type { Draft } from './draft';
import { unescapeText } from './exact-text';
import { LABEL_PREFIX } from './header';
import type { RowContext, RowFields, RowState } from './row-state';

/** What people write in a cell that has no value. */
export const PLACEHOLDER = /^([-–—]+|n\/?a|nan|none|null)$/i;

/** Returns a label's value if it is a plain number, or else null. */
export function labelNumber(cell: Cell, mark: DecimalMark | null): number | null {
  const quantity = quantityOf(cell);
  // Leading zeros and long runs of digits make a code, not an amount.
  return quantity?.suffix === '' && !/^0\d|\d{16}/.test(String(cell)) ? valueOf(quantity, mark) : null;
}

/** A label keeps its spelling, except that a decimal comma becomes the point that the results use. */
function labelText(cell: Cell, mark: DecimalMark | null): string {
  const text = String(cell);
  const isDecimal = mark === ',' && /^[-+]?[\d.' ’]*,\d/.test(text) && labelNumber(cell, mark) !== null;
  return isDecimal ? String(labelNumber(cell, mark)) : unescapeText(text);
}

/** Reads the cells of the columns that are fields, and writes the values that were read into `shown`. */
export function readFields({ cells }: Row, { columns, marks }: RowContext, shown: Cell[]): RowFields {
  const draft: Draft = {};
  const origins = new Map<string, Column>();
  const failures: RowFields['failures'] = [];
  for (const column of columns) {
    const cell = cells[column.index] ?? null;
    if (cell === null || !isField(column.readAs)) continue;
    const reading = readCell(column.readAs, cell, marks[column.index], column.unit);
    if ('error' in reading) {
      failures.push({
        from: column,
        message: reading.error,
        ...(reading.option && { option: reading.option }),
      });
      continue;
    }
    const own = reading.values[column.readAs];
    if (own !== undefined && typeof own !== 'object') shown[column.index] = own as Cell;
    const isPath = column.isAlsoPath && /\.wave?$/i.test(String(own));
    const values = {
      ...(column.levelPer && { levelPer: column.levelPer }),
      ...reading.values,
      ...(isPath && { path: own }),
    };
    for (const [field, value] of Object.entries(values)) {
      const earlierColumn = origins.get(field);
      if (earlierColumn && draft[field] !== value) {
        const message = `It makes ${field} ${value}, but column ${quote(earlierColumn.title)} makes it ${draft[field]}.`;
        failures.push({ from: column, message });
      }
      draft[field] = value;
      origins.set(field, column);
    }
  }
  return { draft, origins, failures };
}

/** True if the row's cell in this column says that it has no value. */
export function holdsPlaceholder({ cells }: Row, column: Column): boolean {
  return PLACEHOLDER.test(String(cells[column.index]));
}

/** Returns the row's labels: the cells of the label columns, and of `extraColumns`. */
export function readLabels({ source, context }: RowState, extraColumns: Column[]): Record<string, string> {
  const { cells } = source;
  const labelColumns = context.columns.filter(
    ({ readAs, index }) => readAs === 'label' && (cells[index] ?? null) !== null,
  );
  const entries = [...labelColumns, ...extraColumns].map(({ title, index }) => {
    const key = title.startsWith(LABEL_PREFIX) ? title.slice(LABEL_PREFIX.length) : title;
    return [key, labelText(cells[index], context.marks[index])];
  });
  return Object.fromEntries(entries);
}
