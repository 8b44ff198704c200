import Papa from 'papaparse';

/** Keeps a spreadsheet from running a text as a formula. A plain negative number is harmless, and stays. */
function guardText(text: string): string {
  return /^(\s*[=+\-@]|[\t\r])/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
}

/** Rows as delimited text, with no BOM and a line feed after every row. */
export function toCsv(rows: (string | number | boolean | null)[][], delimiter: string = ','): string {
  const guarded = rows.map((row) => row.map((cell) => (typeof cell === 'string' ? guardText(cell) : cell)));
  // A spreadsheet in another country splits at its own separator, which could lay bare a formula.
  const quotes = (cell: unknown): boolean => typeof cell === 'string' && /[,;\t]/.test(cell);
  return rows.length ? `${Papa.unparse(guarded, { delimiter, newline: '\n', quotes })}\n` : '';
}
