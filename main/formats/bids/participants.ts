import Papa from 'papaparse';
import { Refusal } from '../../../shared/util/refusal';
import { tsvCell } from './run-files';

export const ID_COLUMN = 'sweepbench_id';
const LABEL_COLUMN = 'participant_id';
const MISSING = 'n/a';
/** Latin-1 maps each byte to one character, so the lab's own text survives in whatever encoding it has. */
const BYTES = 'latin1';

function unquoted(cell: string): string {
  return (Papa.parse<string[]>(cell, { delimiter: '\t' }).data[0]?.[0] ?? '').trim();
}

/** A data set's participants.tsv. It only ever gains rows, and one column. */
export class ParticipantTable {
  private readonly rows: string[][];
  private readonly lineEnd: string;
  private readonly labelIndex: number;
  private idIndex: number;

  /** Refuses a file that is no table of participants. Null stands for a file that does not exist yet. */
  constructor(path: string, bytes: Buffer | null) {
    const text = bytes?.toString(BYTES).trim() ? bytes.toString(BYTES) : LABEL_COLUMN;
    this.lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    this.rows = text
      .replace(/[\r\n]+$/, '')
      .split(/\r\n|\n|\r/)
      .map((line) => line.split('\t'));
    const header = this.rows[0].map((cell) => unquoted(Buffer.from(cell, BYTES).toString()));
    this.labelIndex = header.indexOf(LABEL_COLUMN);
    this.idIndex = header.indexOf(ID_COLUMN);
    const isRagged = this.rows.some((row) => row.length > header.length);
    if (this.labelIndex < 0 || isRagged) {
      throw new Refusal(
        `${path} belongs to an existing data set, but is no tab-separated table with a column ${LABEL_COLUMN}, ` +
          'so nobody can be added to it. Repair it, or export to an empty folder.',
      );
    }
  }

  /** Returns each row's label without "sub-", and its ID in Sweepbench if it has one. */
  participants(): { label: string; id: string | null }[] {
    return this.rows.slice(1).map((row) => {
      const id = unquoted(Buffer.from(row[this.idIndex] ?? '', BYTES).toString()).replace(
        /^'(?=\s*[=+\-@])/,
        '',
      );
      return { label: this.labelOf(row), id: id === '' || id === MISSING ? null : id };
    });
  }

  /** Adds a row for the label if it has none, and the ID if its row has none. */
  add(label: string, id: string): void {
    const [header] = this.rows;
    if (this.idIndex < 0) this.idIndex = header.push(ID_COLUMN) - 1;
    let row = this.rows.slice(1).find((each) => this.labelOf(each) === label);
    if (!row) {
      row = header.map((_, index) => (index === this.labelIndex ? `sub-${label}` : MISSING));
      this.rows.push(row);
    }
    for (const each of this.rows) {
      while (each.join('') !== '' && each.length < header.length) each.push(MISSING);
    }
    if (['', MISSING].includes(row[this.idIndex])) {
      row[this.idIndex] = Buffer.from(tsvCell(id)).toString(BYTES);
    }
  }

  toBytes(): Buffer {
    return Buffer.from(this.rows.map((row) => row.join('\t') + this.lineEnd).join(''), BYTES);
  }

  private labelOf(row: string[]): string {
    return unquoted(row[this.labelIndex] ?? '').replace(/^sub-/, '');
  }
}
