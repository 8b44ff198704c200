import Papa from 'papaparse';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { cleanCell, mostCommon, MAX_ROWS, tooManyColumns, tooManyRows, type Cell, type Row } from './table';

/** If two fit equally well, the earlier is chosen: in "1,5;2,5" the commas are decimal marks. */
const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_CHARACTERS = 100_000;
const SEP_LINE = /^"?sep=(.)"?[,;\t ]*\n/i;
/** Code fences, and the rule under the header of a Markdown table. */
const DECORATION = /^(```\w*|:?-{3,}:?)$/;

/**
 * Removes the spaces around quoted cells. People type `a, "b, c"`, but the parser recognises a quote only
 * directly after the delimiter.
 */
function trimAroundQuotes(text: string, delimiter: string): string {
  const escaped = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(^|${escaped}) *("[^"]*(?:""[^"]*)*") *(?=${escaped}|$)`, 'gm'), '$1$2');
}

/** Splits one line into cells. A delimiter inside quotes does not split. */
export function splitLine(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  return Papa.parse<string[]>(trimAroundQuotes(line, delimiter), { delimiter, newline: '\n' }).data[0] ?? [];
}

/** Scores a delimiter mainly by the column names that it reveals, and then by the rows of equal width. */
function scoreDelimiter(sample: string, delimiter: string, scoreHeader: (cells: Cell[]) => number): number {
  const { data } = Papa.parse<string[]>(sample, { delimiter, newline: '\n', preview: 60 });
  const splitRows = data.filter((cells) => cells.length > 1);
  const usualWidth = mostCommon(splitRows.map((cells) => cells.length));
  const regularRows = splitRows.filter((cells) => cells.length === usualWidth);
  const lines = data.filter((cells) => cells.join('').trim() !== '');
  const headerScores = lines.map((cells, i) => {
    // A title may list fields with commas above a table that has semicolons, so the next line must split too.
    const weight = lines[i + 1]?.length === 1 ? 10 : 100;
    return weight * scoreHeader(cells.slice(0, LIMITS.listColumns));
  });
  return Math.max(0, ...headerScores) + regularRows.length;
}

function chooseDelimiter(text: string, scoreHeader: (cells: Cell[]) => number): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const scores = DELIMITERS.map((delimiter) => scoreDelimiter(sample, delimiter, scoreHeader));
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/**
 * Counts the delimiters first, because the parser builds a whole row in memory before its cells can be
 * counted.
 */
function refuseOversizeGrid(name: string, text: string, delimiter: string): void {
  let cells = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    cells++;
    if (cells <= MAX_ROWS * LIMITS.listColumns) continue;
    throw new Refusal(
      `${name} is larger than the limit of ${LIMITS.stimuli} rows of ${LIMITS.listColumns} columns. Delete empty rows and columns, or split it.`,
    );
  }
}

/**
 * Parses delimited text, and returns the rows that are not empty and the delimiter that was detected.
 * `scoreHeader` counts the column names that the caller knows in a row. Throws a Refusal if a quote is not
 * closed or the table is too large.
 */
export function readDelimited(
  name: string,
  text: string,
  scoreHeader: (cells: Cell[]) => number,
): { rows: Row[]; delimiter: string } {
  const stated = SEP_LINE.exec(text)?.[1];
  const body = stated ? text.replace(SEP_LINE, '\n') : text;
  const delimiter = stated ?? chooseDelimiter(body, scoreHeader);
  refuseOversizeGrid(name, body, delimiter);
  const rows: Row[] = [];
  let row = 0;
  Papa.parse<string[]>(trimAroundQuotes(body, delimiter), {
    delimiter,
    newline: '\n',
    // The fast mode splits the whole text before the first row can be counted.
    fastMode: false,
    step: ({ data, errors }) => {
      row++;
      if (errors.some(({ type }) => type === 'Quotes')) {
        throw new Refusal(`${name}, row ${row}: a quotation mark is not closed where its cell ends. Fix it.`);
      }
      const width = data.findLastIndex((cell) => cell.trim() !== '') + 1;
      if (width > LIMITS.listColumns) throw tooManyColumns(name);
      const cells = data.slice(0, width).map(cleanCell);
      if (cells.every((cell) => cell === null || DECORATION.test(cell))) return;
      rows.push({ row, cells });
      if (rows.length > MAX_ROWS) throw tooManyRows(name);
    },
  });
  return { rows, delimiter };
}
