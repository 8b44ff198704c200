import { once } from 'node:events';
import { writeFileSync } from 'node:fs';

/**
 * Makes the command exit with 1, and a message, if its output cannot be written whole. A reader such as `head`
 * may close the pipe early, which is no failure.
 */
export function requireWholeOutput(): void {
  const { stdout } = process;
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') printNote(`The output could not be written whole: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });
  // Node has this class for a file, and others for a pipe or a terminal. Under Wine, fstat cannot tell.
  if (stdout.constructor.name !== 'SyncWriteStream') return;
  // Node writes to a file once, and does not notice if a nearly full disk takes only a part.
  stdout._write = (chunk: Buffer, _encoding, done): void => {
    try {
      writeFileSync(stdout.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Returns an object's field as lines of JSON, as they stand in an item of `printJsonList`. */
function fieldInListItem(name: string, value: unknown): string {
  const nested = JSON.stringify([[{ [name]: value }]], null, 2);
  return nested.slice('[\n  [\n    {\n'.length, -'\n    }\n  ]\n]'.length);
}

/**
 * Prints `{ [name]: items.map(toJson) }` as `printJson` would, but piece by piece, since a million trials do not fit
 * into one string. Each item must have a field.
 */
export async function printJsonList<T>(name: string, items: T[], toJson: (item: T) => object): Promise<void> {
  const { stdout } = process;
  if (items.length === 0) return printJson({ [name]: [] });
  stdout.write(`{\n  ${JSON.stringify(name)}: [`);
  for (const [index, item] of items.entries()) {
    stdout.write(index === 0 ? '\n    {' : ',\n    {');
    const fields = Object.entries(toJson(item)).filter(([, value]) => value !== undefined);
    // Each field is encoded by itself. One character such as ′ makes a whole string ten times slower to encode.
    const pieces = fields.map(([key, value], i) => `${i === 0 ? '' : ','}\n${fieldInListItem(key, value)}`);
    stdout.write(Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
    if (!stdout.write('\n    }')) await once(stdout, 'drain');
  }
  stdout.write('\n  ]\n}\n');
}

/** Replaces control characters, so that a name from a file cannot send commands to the terminal. */
export function withoutControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

/** Prints a line on stderr, so that stdout holds only the result. */
export function printNote(text: string): void {
  process.stderr.write(`${withoutControlCharacters(text)}\n`);
}

/** Prints each warning once, on stderr. */
export function warn(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) printNote(`Warning: ${warning}`);
}

type Cell = string | number | null | undefined;

function formatCell(cell: Cell): string {
  if (typeof cell === 'number') return String(Number(cell.toFixed(2)));
  return withoutControlCharacters(cell ?? '–');
}

/** Prints aligned columns. Numbers are rounded to two decimals, and a missing value is a dash. */
export function printTable(header: string[], rows: Cell[][]): void {
  const lines = [header, ...rows.map((row) => row.map(formatCell))];
  const widths = header.map((_, column) =>
    lines.reduce((widest, line) => Math.max(widest, line[column].length), 0),
  );
  for (const line of lines) {
    const padded = line.map((cell, column) => cell.padEnd(widths[column]));
    console.log(padded.join('  ').trimEnd());
  }
}
