import Papa from 'papaparse';
import { Refusal } from '../../../shared/util/refusal';
import { tsvCell, withoutAddedApostrophe } from './run-files';

export const ID_COLUMN = 'sweepbench_id';
const LABEL_COLUMN = 'participant_id';
const MISSING = 'n/a';
/** Latin-1 maps each byte to one character, so the lab's own text survives in whatever encoding it has. */
const RAW_ENCODING = 'latin1';

function unquoted(cell: string): string {
  if (!cell.includes('"')) return cell.trim();
  return (Papa.parse<string[]>(cell, { delimiter: '\t' }).data[0]?.[0] ?? '').trim();
}

function readUtf8Cell(cell: string): string {
  return unquoted(Buffer.from(cell, RAW_ENCODING).toString());
}

function rawCell(text: string): string {
  return Buffer.from(tsvCell(text)).toString(RAW_ENCODING);
}

/** A data set's participants.tsv. Rows and columns can be added, and nothing is removed. */
export class ParticipantTable {
  private readonly rows: string[][];
  private readonly lineEnd: string;
  private readonly labelIndex: number;
  private idIndex: number;

  /** Pass null if the file does not exist yet. Throws a Refusal if it is not a table of participants. */
  constructor(path: string, bytes: Buffer | null) {
    const content = bytes?.toString(RAW_ENCODING) ?? '';
    const text = content.trim() === '' ? LABEL_COLUMN : content;
    this.lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    this.rows = text
      .replace(/[\r\n]+$/, '')
      .split(/\r\n|\n|\r/)
      .map((line) => line.split('\t'));
    const header = this.rows[0].map(readUtf8Cell);
    this.labelIndex = header.indexOf(LABEL_COLUMN);
    this.idIndex = header.indexOf(ID_COLUMN);
    const hasOverlongRow = this.rows.some((row) => row.length > header.length);
    if (this.labelIndex < 0 || hasOverlongRow) {
      throw new Refusal(
        `${path} belongs to an existing data set, but is not a tab-separated table with a column ${LABEL_COLUMN}, ` +
          'so nobody can be added to it. Repair it, or export to an empty folder.',
      );
    }
  }

  /** Returns each row's label without "sub-", and its ID in Sweepbench if it has one. */
  participants(): { label: string; id: string | null }[] {
    return this.rows.slice(1).map((row) => {
      const cell = readUtf8Cell(row[this.idIndex] ?? '');
      const id = withoutAddedApostrophe(cell) ?? '';
      return { label: this.labelOf(row), id: id === '' || id === MISSING ? null : id };
    });
  }

  /** Adds a row for the label if there is none, and fills in the ID if that row has none. */
  add(label: string, id: string): void {
    const [header] = this.rows;
    if (this.idIndex < 0) {
      this.idIndex = header.length;
      header.push(ID_COLUMN);
    }
    let row = this.rows.slice(1).find((each) => this.labelOf(each) === label);
    if (!row) {
      row = header.map((_, index) => (index === this.labelIndex ? `sub-${label}` : MISSING));
      this.rows.push(row);
    }
    this.fillRows();
    if (['', MISSING].includes(row[this.idIndex])) {
      row[this.idIndex] = rawCell(id);
    }
  }

  hasColumn(heading: string): boolean {
    return this.rows[0].map(readUtf8Cell).includes(heading);
  }

  /** Puts a text into the row of this label, if there is one, and adds the column if it is new. */
  set(label: string, heading: string, text: string): void {
    const [header, ...rows] = this.rows;
    if (!this.hasColumn(heading)) {
      header.push(rawCell(heading));
      this.fillRows();
    }
    const row = rows.find((each) => this.labelOf(each) === label);
    if (row) row[header.map(readUtf8Cell).indexOf(heading)] = rawCell(text);
  }

  toBytes(): Buffer {
    return Buffer.from(this.rows.map((row) => row.join('\t') + this.lineEnd).join(''), RAW_ENCODING);
  }

  private fillRows(): void {
    for (const row of this.rows) {
      const isBlank = row.join('') === '';
      while (!isBlank && row.length < this.rows[0].length) row.push(MISSING);
    }
  }

  private labelOf(row: string[]): string {
    return unquoted(row[this.labelIndex] ?? '').replace(/^sub-/, '');
  }
}
