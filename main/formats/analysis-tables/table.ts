// A table whose columns follow from its rows, and each of which is described.
import { makeCheckpoint, subtaskOf, type Work } from '../../../shared/util/pacing';
import type { Cell } from '../result-columns';
import { toCsvForAnalysis } from '../tables/csv-out';

export interface Column {
  /** No two columns of a table have the same one. The heading is made from it. */
  name: string;
  meaning: string;
  unit?: string;
}

/** Rows that have the same columns. Each cell of `common` is in all of them, before their own. */
export interface RowGroup {
  common: [Column, Cell][];
  columns: Column[];
  rows: Cell[][];
}

export interface Table {
  /** Pieces of CSV, the first of which is the header. */
  pieces: string[];
  columns: { heading: string; meaning: string; unit: string }[];
}

/** Returns headings that R and pandas keep as they are: letters, digits and _, each different from the others. */
function headingsOf(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const plain = name.replace(/[^\p{L}\d_]+/gu, '_');
    let heading = plain;
    for (let number = 2; taken.has(heading); number++) heading = `${plain}_${number}`;
    taken.add(heading);
    return heading;
  });
}

function columnsOf({ common, columns }: RowGroup): Column[] {
  return [...common.map(([column]) => column), ...columns];
}

/** Returns one row group for a row that is given as pairs of a column and its cell. */
export function oneRow(cells: [Column, Cell][]): RowGroup {
  return { common: cells, columns: [], rows: [[]] };
}

/**
 * Returns the table of all items' rows. It has the columns `first` even with no row, and then any others. Rejects if the
 * work is cancelled.
 */
export async function tableOf<T>(
  items: readonly T[],
  first: Column[],
  groupsOf: (item: T) => RowGroup[],
  work: Work = {},
): Promise<Table> {
  const known = new Map(first.map((column) => [column.name, { column, units: new Set([column.unit]) }]));
  const columnsCheckpoint = makeCheckpoint(subtaskOf(work, 0, 2));
  // Making each item's rows twice is faster than keeping a million of them.
  for (const [i, item] of items.entries()) {
    await columnsCheckpoint(i / items.length);
    for (const column of groupsOf(item).flatMap(columnsOf)) {
      const entry = known.get(column.name) ?? { column, units: new Set() };
      known.set(column.name, entry);
      entry.units.add(column.unit);
    }
  }
  const names = [...known.keys()];
  const places = new Map(names.map((name, place) => [name, place]));
  const headings = headingsOf(names);
  const pieces = [toCsvForAnalysis([headings])];
  const rowsCheckpoint = makeCheckpoint(subtaskOf(work, 1, 2));
  for (const [i, item] of items.entries()) {
    await rowsCheckpoint(i / items.length);
    const lines = groupsOf(item).flatMap(({ common, columns, rows }) => {
      const shared: Cell[] = names.map(() => null);
      for (const [column, cell] of common) shared[Number(places.get(column.name))] = cell;
      const ownPlaces = columns.map(({ name }) => Number(places.get(name)));
      return rows.map((row) => {
        const line = [...shared];
        for (const [j, place] of ownPlaces.entries()) line[place] = row[j];
        return line;
      });
    });
    pieces.push(toCsvForAnalysis(lines));
  }
  const columns = [...known.values()].map(({ column, units }, i) => ({
    heading: headings[i],
    meaning: column.meaning,
    unit: [...units].filter(Boolean).join(' or '),
  }));
  return { pieces, columns };
}
