import writeXlsxFile from 'write-excel-file/node';
import { JSON_COLUMNS, LIST_FIELDS } from '../../../shared/api/list-import';
import { isUnusedExtra } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { toCsv } from '../tables/csv-out';
import { withUnambiguousDecimal } from '../tables/quantity';
import type { Cell } from '../tables/table';
import { asciiJson, escapeText } from './exact-text';
import {
  adjustsLevel,
  LABEL_PREFIX,
  matchHeader,
  mentionedField,
  mentionsRamp,
  misspeltField,
} from './header';

export type ListFormat = 'csv' | 'tsv' | 'xlsx';

const XLSX_CELL_CHARACTERS = 32_767;

function fieldCell(stimulus: Stimulus, field: string): Cell {
  const column = JSON_COLUMNS[field];
  if (column?.kind === stimulus.kind) {
    const entries = Object.entries(stimulus).filter(([key]) => column.fields.includes(key));
    return asciiJson(Object.fromEntries(entries));
  }
  const value = (stimulus as Record<string, unknown>)[field] ?? null;
  if (value === null || isUnusedExtra(stimulus, field)) return null;
  if (Array.isArray(value)) return value.length || field === 'parts' ? asciiJson(value) : null;
  return typeof value === 'string' ? escapeText(value) : (value as Cell);
}

/** Returns the header for a label. It gets the label prefix if an import could take it for a field. */
function labelHeader(key: string): string {
  const isPlainText = /^\p{L}[\p{L}\d _]*$/u.test(key);
  return escapeText(isPlainText && !resemblesField(key) ? key : LABEL_PREFIX + key);
}

function resemblesField(header: string): boolean {
  if (matchHeader(header).length > 0 || adjustsLevel(header) || mentionsRamp(header)) return true;
  return misspeltField(header) !== undefined || mentionedField(header) !== undefined;
}

function toRows(stimuli: Stimulus[]): Cell[][] {
  const fields = Object.keys(LIST_FIELDS).filter(
    (field) =>
      field === 'name' || field === 'kind' || stimuli.some((each) => fieldCell(each, field) !== null),
  );
  const keys = [...new Set(stimuli.flatMap(({ labels }) => Object.keys(labels)))];
  if (fields.length + keys.length > LIMITS.listColumns) {
    throw new Refusal(`With its labels the list would exceed the limit of ${LIMITS.listColumns} columns.`);
  }
  const rows = stimuli.map((stimulus) => [
    ...fields.map((field) => fieldCell(stimulus, field)),
    ...keys.map((key) => (Object.hasOwn(stimulus.labels, key) ? escapeText(stimulus.labels[key]) : null)),
  ]);
  return [[...fields, ...keys.map(labelHeader)], ...rows];
}

/**
 * Returns a file that is read back as exactly these stimuli. Throws a Refusal if it would have too many
 * columns, or a cell that is too long for Excel.
 */
export async function writeList(stimuli: Stimulus[], format: ListFormat): Promise<Uint8Array> {
  const rows = toRows(stimuli);
  if (format === 'xlsx') {
    const longRowIndex = rows.findIndex((row) =>
      row.some((cell) => String(cell).length > XLSX_CELL_CHARACTERS),
    );
    if (longRowIndex > 0) {
      const message = `It needs a cell of more than ${XLSX_CELL_CHARACTERS} characters, which Excel cannot hold. Export as CSV.`;
      throw new Refusal(message, { stimulus: stimuli[longRowIndex - 1].name });
    }
    return writeXlsxFile(rows, { sheet: 'Stimuli', stickyRowsCount: 1 }).toBuffer();
  }
  const text = toCsv(
    rows.map((row) => row.map((cell) => (typeof cell === 'number' ? withUnambiguousDecimal(cell) : cell))),
    format === 'csv' ? ',' : '\t',
  );
  // Excel takes a file with no BOM for a legacy code page; ASCII is safe without one.
  return Buffer.from(/[^\t\n -~]/.test(text) ? `\ufeff${text}` : text);
}
