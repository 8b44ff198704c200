import Papa from 'papaparse';

/** Keeps a spreadsheet from running a text as a formula. A plain negative number is harmless, and stays. */
export function escapeFormula(text: string): string {
  const looksLikeFormula = /^(\s*[=+\-@]|[\t\r])/.test(text);
  if (!looksLikeFormula) return text;
  const isNegativeNumber = /^-\d+(\.\d+)?$/.test(text);
  return isNegativeNumber ? text : `'${text}`;
}

type Rows = (string | number | boolean | null)[][];

/** Like `toCsv`, but every text stays as it is. It is for formats whose readers would keep an apostrophe. */
export function toPlainTable(rows: Rows, delimiter: string): string {
  // A spreadsheet in another country splits at its own separator, which could expose a formula.
  const quotes = (cell: unknown): boolean => typeof cell === 'string' && /[,;\t]/.test(cell);
  return rows.length ? `${Papa.unparse(rows, { delimiter, newline: '\n', quotes })}\n` : '';
}

/** Like `toCsv`, with 1 and 0 for true and false. A text that is a number in any notation stays as it is. */
export function toCsvForAnalysis(rows: Rows): string {
  const isNumber = (text: string): boolean => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
  const written = (cell: Rows[number][number]): Rows[number][number] => {
    if (typeof cell === 'boolean') return Number(cell);
    return typeof cell === 'string' && !isNumber(cell) ? escapeFormula(cell) : cell;
  };
  return toPlainTable(
    rows.map((row) => row.map(written)),
    ',',
  );
}

/** Returns the rows as delimited text, with no byte-order mark and a line feed after every row. */
export function toCsv(rows: Rows, delimiter: string = ','): string {
  const escaped = rows.map((row) =>
    row.map((cell) => (typeof cell === 'string' ? escapeFormula(cell) : cell)),
  );
  return toPlainTable(escaped, delimiter);
}
