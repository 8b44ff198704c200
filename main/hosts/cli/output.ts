export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** A name from a file must not be able to steer the terminal. */
export function withoutControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

/** Notes go to stderr, which leaves stdout to the result. */
export function printNote(text: string): void {
  process.stderr.write(`${withoutControlCharacters(text)}\n`);
}

/** Prints each warning once, on stderr. */
export function warn(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) printNote(`Warning: ${warning}`);
}

export function printTable(header: string[], rows: (string | number | null | undefined)[][]): void {
  const cells = [
    header,
    ...rows.map((row) =>
      row.map((cell) =>
        withoutControlCharacters(typeof cell === 'number' ? String(Number(cell.toFixed(2))) : (cell ?? '–')),
      ),
    ),
  ];
  const widths = header.map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column].length), 0),
  );
  for (const row of cells) {
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
  }
}
