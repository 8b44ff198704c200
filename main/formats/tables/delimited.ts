import Papa from 'papaparse';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { cleanCell, mostCommon, MAX_ROWS, tooManyColumns, tooManyRows, type Cell, type Row } from './table';

/** On a tie the earlier wins: in "1,5;2,5" the commas are decimal marks. */
const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_CHARACTERS = 100_000;
const SEP_LINE = /^"?sep=(.)"?[,;\t ]*\n/i;
/** Code fences, and the rule under the header of a Markdown table. */
const DECORATION = /^(```\w*|:?-{3,}:?)$/;

/** People type `a, "b, c"`, but a parser honours a quote only straight after the delimiter. */
function tightenQuotes(text: string, delimiter: string): string {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(^|${mark}) *("[^"]*(?:""[^"]*)*") *(?=${mark}|$)`, 'gm'), '$1$2');
}

export function splitLine(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  return Papa.parse<string[]>(tightenQuotes(line, delimiter), { delimiter, newline: '\n' }).data[0] ?? [];
}

function chooseDelimiter(text: string, scoreHeader: (cells: Cell[]) => number): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const scores = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(sample, { delimiter, newline: '\n', preview: 60 });
    const split = data.filter((cells) => cells.length > 1);
    const width = mostCommon(split.map((cells) => cells.length));
    const lines = data.filter((cells) => cells.join('').trim() !== '');
    // A title may list fields with commas above a table that has semicolons, so the next line must split too.
    const headerScores = lines.map(
      (cells, i) => (lines[i + 1]?.length === 1 ? 10 : 100) * scoreHeader(cells.slice(0, LIMITS.listColumns)),
    );
    return Math.max(0, ...headerScores) + split.filter((cells) => cells.length === width).length;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** The parser builds a whole row before its cells can be counted. */
function refuseOversizeGrid(name: string, text: string, delimiter: string): void {
  let cells = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    if (++cells <= MAX_ROWS * LIMITS.listColumns) continue;
    throw new Refusal(
      `${name} is past the limit of ${LIMITS.stimuli} rows of ${LIMITS.listColumns} columns. Delete empty rows and columns, or split it.`,
    );
  }
}

/** The rows that hold something. `scoreHeader` counts the names that the caller knows in a row. */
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
  Papa.parse<string[]>(tightenQuotes(body, delimiter), {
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
      if (rows.push({ row, cells }) > MAX_ROWS) throw tooManyRows(name);
    },
  });
  return { rows, delimiter };
}
