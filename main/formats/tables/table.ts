import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { refuseOversize } from '../../disk/disk';
import { decodeText } from '../../disk/text';

export type Cell = string | number | boolean | null;
/** `row` counts from 1, as a spreadsheet shows it. */
export interface Row {
  row: number;
  cells: Cell[];
}
export interface TableSource {
  name: string;
  bytes: Uint8Array;
}

/** The rows of the longest list, with room for titles and notes. */
export const MAX_ROWS = LIMITS.stimuli + 1000;

export function tooManyRows(name: string): Refusal {
  return new Refusal(`${name} has more rows than the limit of ${LIMITS.stimuli} stimuli. Split the list.`);
}

export function tooManyColumns(name: string): Refusal {
  return new Refusal(`${name} has more columns than the limit of ${LIMITS.listColumns}. Delete some.`);
}

/** Trims a text, removes control characters and normalises accents. Returns null if nothing is left. */
export function cleanCell(text: string): string | null {
  // eslint-disable-next-line no-control-regex -- removing them is the point
  const visible = text.replace(/\x1b\[[\d;]*m|[\0-\x08\x0b-\x1f\x7f\u200b\ufeff]/g, '');
  return visible.normalize('NFC').trim() || null;
}

export function nonEmptyCells(cells: readonly Cell[]): Cell[] {
  return cells.filter((cell) => cell !== null);
}

export function withoutTrailingEmptyCells<T extends Cell>(cells: T[]): T[] {
  const lastIndex = cells.findLastIndex((cell) => cell !== null);
  return cells.slice(0, lastIndex + 1);
}

/** Returns a cell in quotes for a message, shortened if it is long. */
export function quote(cell: Cell): string {
  const text = String(cell ?? '').replace(/\s+/g, ' ');
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

/** Returns the most frequent value, or the first of several that are equally frequent. */
export function mostCommon<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const byFrequency = [...counts].sort(([, countA], [, countB]) => countB - countA);
  return byFrequency[0]?.[0];
}

export function isZip(bytes: Uint8Array): boolean {
  return [0x50, 0x4b, 3, 4].every((byte, i) => bytes[i] === byte);
}

/** True for the container format of .xls files and of password-protected workbooks. */
function isCompoundFile(bytes: Uint8Array): boolean {
  return [0xd0, 0xcf, 0x11].every((byte, i) => bytes[i] === byte);
}

function looksBinary(text: string): boolean {
  const head = text.slice(0, 4096);
  // eslint-disable-next-line no-control-regex -- they tell a binary file from text
  const controlCharacters = head.match(/[\x01-\x08\x0e-\x19]/g) ?? [];
  return controlCharacters.length > 2 + head.length / 50;
}

/**
 * Decodes a text table, and turns all line endings into line feeds. Throws a Refusal if the file is too
 * large, empty or not text.
 */
export function tableText(
  { name, bytes }: TableSource,
  encoding?: string,
): { text: string; encoding: string } {
  refuseOversize(name, bytes.length, LIMITS.textFileBytes);
  if (isZip(bytes) || isCompoundFile(bytes)) {
    const what = isZip(bytes) ? 'a workbook or an archive' : 'an old (.xls) or password-protected workbook';
    throw new Refusal(`${name} is ${what}. Save the table as CSV.`);
  }
  const decoded = decodeText(bytes, encoding);
  if (looksBinary(decoded.text)) {
    throw new Refusal(`${name} is not a text file. Export the table as CSV or text.`);
  }
  // eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl-Z
  const text = decoded.text.replace(/\r\n?/g, '\n').replace(/\x1a$/, '');
  if (!/\S/.test(text)) throw new Refusal(`${name} is empty.`);
  return { text, encoding: decoded.encoding };
}
