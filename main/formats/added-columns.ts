// Scripts rely on the names and the places of the columns that have been released, and a variable can have any name.
// So a column that is added later comes after the others, and gives way to a variable with its name.

/** No other column begins like this. */
const MARK = '+';

/** Returns the key, in a row, of an added column. */
export function added(name: string): string {
  return MARK + name;
}

export function withAddedLast(columns: readonly string[]): string[] {
  return columns.toSorted((a, b) => Number(a.startsWith(MARK)) - Number(b.startsWith(MARK)));
}

/** Returns the heading of each column. An added one gets `sweepbench_` before its name if another has that name. */
export function headingsOf(columns: readonly string[]): string[] {
  return columns.map((column) => {
    if (!column.startsWith(MARK)) return column;
    let heading = column.slice(MARK.length);
    while (columns.includes(heading)) heading = `sweepbench_${heading}`;
    return heading;
  });
}
