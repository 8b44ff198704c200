import { LIMITS } from '../../../shared/util/limits';
import { plainSigns } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { splitLine } from '../tables/delimited';
import { quantityOf, unitNamed } from '../tables/quantity';
import { cleanCell, mostCommon, nonEmptyCells, tooManyColumns } from '../tables/table';

export interface Line {
  row: number;
  text: string;
  isComment: boolean;
  /** Empty for a comment. */
  cells: (string | null)[];
}
/** A run of numeric rows, with the text above it. */
export interface Block {
  above: Line[];
  rows: Line[];
}

/** A space stands for any run of white space. On a tie the earlier wins: in "250 98,5" the comma is decimal. */
export const SEPARATORS = ['\t', ';', '|', ', ', ' ', ','];
export const COMMENT_MARK = /^"?(?:[*#%!]+|\/\/|;(?![;\d-])|'(?![\d-]))/;
const SAMPLE_LINES = 400;
const LONGEST_LINE = 20_000;
/** Two ears, one after the other, and their comments. */
const MAX_LINES = 2 * LIMITS.responsePoints + 1000;
/** Words that belong to the cell before them, where spaces separate the cells. */
const TAIL = /^([([].*|k?hz|db\w*|deg\w*|rad\w*|°|ear|channel)$/i;

function splitAtSpaces(text: string): string[] {
  const cells: string[] = [];
  // A narrow space between digits groups thousands.
  const words = text.replace(/(?<=\d)[\u202f\u2009](?=\d{3})/g, '').match(/"[^"]*"|[([][^)\]]*[)\]]|\S+/g);
  for (const word of words ?? []) {
    const last = cells.at(-1) ?? '';
    const isTail = TAIL.test(word) && !unitNamed(last);
    if (last && (isTail || (/^(spl|hl|sl)$/i.test(word) && /db$/i.test(last)))) {
      cells[cells.length - 1] += ` ${word}`;
    } else cells.push(word.replace(/^"|"$/g, ''));
  }
  return cells;
}

export function splitCells(text: string, separator: string): (string | null)[] {
  const cells = (separator === ' ' ? splitAtSpaces(text) : splitLine(text, separator)).map(cleanCell);
  return cells.slice(0, cells.findLastIndex((cell) => cell !== null) + 1);
}

export function isNumber(cell: string | null): boolean {
  const suffix = quantityOf(cell)?.suffix;
  return (
    suffix !== undefined &&
    (suffix === '' || unitNamed(suffix) !== undefined || /^(db|m?v$|m?pa$)/i.test(suffix))
  );
}

function countNumbers(cells: (string | null)[]): number {
  return cells.filter(isNumber).length;
}

function chooseSeparator(texts: string[]): string {
  const step = Math.ceil(texts.length / SAMPLE_LINES);
  const sample = texts.filter((_, i) => i % step === 0);
  const scores = SEPARATORS.map((separator) => {
    const rows = sample.map((text) => splitCells(text, separator));
    // A row with a stray space also splits there, but not into clean numbers.
    const shares = rows.map((cells) =>
      countNumbers(cells) > 1 ? countNumbers(cells) / nonEmptyCells(cells).length : 0,
    );
    return { rows: shares.filter(Boolean).length, purity: shares.reduce((a, b) => a + b, 0) };
  });
  const spaces = scores[SEPARATORS.indexOf(' ')];
  const best = scores.reduce((a, b) => {
    // A stated separator holds unless another reads more rows: spaces also lie inside "1 000,5".
    const isBetter = b.rows > a.rows || (b.rows === a.rows && a === spaces && b.purity > a.purity);
    return isBetter ? b : a;
  });
  return SEPARATORS[scores.indexOf(best)];
}

/** Splits a text into lines and cells, with the separator that reads the most numbers. */
export function readLines(name: string, text: string): { lines: Line[]; separator: string } {
  const lines: Line[] = [];
  for (let start = 0, row = 1; start < text.length; row++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const line = text.slice(start, end);
    start = end + 1;
    if (!/[^\s,;"\0]/.test(line) || /^(```|"?sep=|[-=_+|: \t]+$)/i.test(line)) continue;
    if (line.length > LONGEST_LINE) throw tooManyColumns(name);
    const isComment = COMMENT_MARK.test(plainSigns(line)) && !/^#(n\/a|\w+[!?]|div\/0!)/i.test(line);
    if (lines.push({ row, text: line, isComment, cells: [] }) > MAX_LINES) throw tooManyPoints(name);
  }
  const bare = (line: Line): string =>
    line.text.replace(/(?<=[\w°])\s+(#\s|\*|\/\/).*/, '').replace(/^( *\d[\d.,]* ?k?(?:hz)?) ?[:=] /i, '$1 ');
  const content = lines.filter(({ isComment }) => !isComment);
  const separator = chooseSeparator(content.map(bare));
  for (const line of content) line.cells = splitCells(bare(line), separator);
  return { lines, separator };
}

export function tooManyPoints(name: string): Refusal {
  return new Refusal(`${name} is past the limit of ${LIMITS.responsePoints} points. Export it with fewer.`);
}

/** Finds the numeric rows among the titles, comments and footers. A damaged row stays, to be refused by name. */
export function readNumericTable(name: string, lines: Line[]): { blocks: Block[]; below: Line[] } {
  const numbers = lines.map(({ cells }) => countNumbers(cells));
  const words = lines.map(({ cells }, i) => nonEmptyCells(cells).length - numbers[i]);
  const usualWords = mostCommon(words.filter((_, i) => numbers[i] > 1));
  const usualWidth = mostCommon(lines.filter((_, i) => numbers[i] > 1).map(({ cells }) => cells.length));
  const isData = lines.map(({ cells }, i) => {
    const isWhole = numbers[i] > 1 && words[i] === usualWords;
    const isDamaged = numbers[i] > 0 && cells.length === usualWidth && /^[-+.]?\d/.test(cells[0] ?? '');
    return isWhole || isDamaged || (isNumber(cells[0] ?? null) && !words[i]);
  });
  // A lone number above the table is a count or a serial number.
  const first = isData.findIndex((data, i) => data && lines[i].cells.length > 1);
  if (first < 0 || usualWidth === undefined) {
    throw new Refusal(
      `${name} has no table of numbers. Each row needs a frequency and a level, as in "1000 98.5".`,
    );
  }
  const last = isData.lastIndexOf(true);
  const blocks: Block[] = [{ above: lines.slice(0, first), rows: [] }];
  for (let i = first; i <= last; i++) {
    const block = blocks[blocks.length - 1];
    if (lines[i].cells.length > LIMITS.listColumns) throw tooManyColumns(name);
    const isRow = numbers[i] > 0 && !/\b(left|right|channel)\b/i.test(isData[i] ? '' : lines[i].text);
    if (isRow) block.rows.push(lines[i]);
    else if (block.rows.length) blocks.push({ above: [lines[i]], rows: [] });
    else block.above.push(lines[i]);
  }
  return { blocks, below: lines.slice(last + 1) };
}
