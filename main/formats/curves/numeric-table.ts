import { LIMITS } from '../../../shared/util/limits';
import { toAsciiSigns } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { splitLine } from '../tables/delimited';
import { quantityOf, unitNamed } from '../tables/quantity';
import {
  cleanCell,
  mostCommon,
  nonEmptyCells,
  tooManyColumns,
  withoutTrailingEmptyCells,
} from '../tables/table';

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

/**
 * A space stands for any run of white space. If two fit equally well, the earlier is chosen: in "250 98,5"
 * the comma is a decimal mark.
 */
export const SEPARATORS = ['\t', ';', '|', ', ', ' ', ','];
export const COMMENT_MARK = /^"?(?:[*#%!]+|\/\/|;(?![;\d-])|'(?![\d-]))/;
const DECORATION = /^(```|"?sep=|[-=_+|: \t]+$)/i;
const SPREADSHEET_ERROR = /^#(n\/a|\w+[!?]|div\/0!)/i;
const SAMPLE_LINES = 400;
const MAX_LINE_LENGTH = 20_000;
/** Enough for two ears, one after the other, and their comments. */
const MAX_LINES = 2 * LIMITS.responsePoints + 1000;
/** Words that belong to the cell before them, if spaces separate the cells. */
const SUFFIX_WORD = /^([([].*|k?hz|db\w*|deg\w*|rad\w*|°|ear|channel)$/i;

function splitAtSpaces(text: string): string[] {
  const cells: string[] = [];
  // A narrow space between digits groups thousands.
  const words = text.replace(/(?<=\d)[\u202f\u2009](?=\d{3})/g, '').match(/"[^"]*"|[([][^)\]]*[)\]]|\S+/g);
  for (const word of words ?? []) {
    const last = cells.at(-1) ?? '';
    const isSuffix = SUFFIX_WORD.test(word) && !unitNamed(last);
    const isScaleAfterDb = /^(spl|hl|sl)$/i.test(word) && /db$/i.test(last);
    if (last && (isSuffix || isScaleAfterDb)) {
      cells[cells.length - 1] += ` ${word}`;
    } else {
      cells.push(word.replace(/^"|"$/g, ''));
    }
  }
  return cells;
}

/** Splits a line into trimmed cells. An empty cell is null, those at the end are dropped, and 9±6 gives its mean. */
export function splitCells(text: string, separator: string): (string | null)[] {
  const texts = separator === ' ' ? splitAtSpaces(text) : splitLine(text, separator);
  return withoutTrailingEmptyCells(texts.map((cell) => cleanCell(cell.replace(/(?<=\d)±[\d.,]+/, ''))));
}

/** True for a number, alone or followed by a unit. */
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

/**
 * Counts the rows that split into two numbers or more, and adds up the share of numbers among their cells.
 */
function scoreSeparator(texts: string[], separator: string): { rowCount: number; numberShare: number } {
  let rowCount = 0;
  let numberShare = 0;
  for (const text of texts) {
    const cells = splitCells(text, separator);
    const numberCount = countNumbers(cells);
    if (numberCount < 2) continue;
    rowCount++;
    numberShare += numberCount / nonEmptyCells(cells).length;
  }
  return { rowCount, numberShare };
}

function chooseSeparator(texts: string[]): string {
  const step = Math.ceil(texts.length / SAMPLE_LINES);
  const sample = texts.filter((_, i) => i % step === 0);
  const scores = SEPARATORS.map((separator) => ({ separator, ...scoreSeparator(sample, separator) }));
  let best = scores[0];
  for (const score of scores) {
    // A row with a stray space also splits at that space, but not into clean numbers.
    const isCleanerThanSpaces =
      best.separator === ' ' && score.rowCount === best.rowCount && score.numberShare > best.numberShare;
    if (score.rowCount > best.rowCount || isCleanerThanSpaces) best = score;
  }
  return best.separator;
}

/** Returns the lines of a text, without blank lines, rules and code fences. Their cells are still empty. */
function splitIntoLines(name: string, text: string): Line[] {
  const lines: Line[] = [];
  for (let start = 0, row = 1; start < text.length; row++) {
    const newlineAt = text.indexOf('\n', start);
    const end = newlineAt < 0 ? text.length : newlineAt;
    const line = text.slice(start, end);
    start = end + 1;
    const isBlank = !/[^\s,;"\0]/.test(line);
    if (isBlank || DECORATION.test(line)) continue;
    if (line.length > MAX_LINE_LENGTH) throw tooManyColumns(name);
    const isComment = COMMENT_MARK.test(toAsciiSigns(line)) && !SPREADSHEET_ERROR.test(line);
    lines.push({ row, text: line, isComment, cells: [] });
    if (lines.length > MAX_LINES) throw tooManyPoints(name);
  }
  return lines;
}

/** Returns a line without a comment at its end, and without the colon or equals sign of "1000 Hz: 98". */
function dataText({ text }: Line): string {
  const withoutComment = text.replace(/(?<=[\w°])\s+(#\s|\*|\/\/).*/, '');
  const withSpreadsJoined = withoutComment.replace(/(?<=\d) ?± ?(?=\d)/g, '±');
  return withSpreadsJoined.replace(/^( *\d[\d.,]* ?k?(?:hz)?) ?[:=] /i, '$1 ');
}

/**
 * Splits a text into lines and cells, with the separator that reads the most numbers. Throws a Refusal if it
 * has too many lines, or a line is too long.
 */
export function readLines(name: string, text: string): { lines: Line[]; separator: string } {
  const lines = splitIntoLines(name, text);
  const content = lines.filter(({ isComment }) => !isComment);
  const separator = chooseSeparator(content.map(dataText));
  for (const line of content) line.cells = splitCells(dataText(line), separator);
  return { lines, separator };
}

export function tooManyPoints(name: string): Refusal {
  return new Refusal(
    `${name} has more than the limit of ${LIMITS.responsePoints} points. Export it with fewer.`,
  );
}

/**
 * Finds the blocks of numeric rows among the titles and comments, and the lines below the last block. A
 * damaged row is kept, so that a later message can name it. Throws a Refusal if there is no table.
 */
export function readNumericTable(name: string, lines: Line[]): { blocks: Block[]; below: Line[] } {
  const numberCounts = lines.map(({ cells }) => countNumbers(cells));
  const wordCounts = lines.map(({ cells }, i) => nonEmptyCells(cells).length - numberCounts[i]);
  const usualWordCount = mostCommon(wordCounts.filter((_, i) => numberCounts[i] > 1));
  const usualWidth = mostCommon(lines.filter((_, i) => numberCounts[i] > 1).map(({ cells }) => cells.length));
  const isData = lines.map(({ cells }, i) => {
    const isComplete = numberCounts[i] > 1 && wordCounts[i] === usualWordCount;
    const isDamaged = numberCounts[i] > 0 && cells.length === usualWidth && /^[-+.]?\d/.test(cells[0] ?? '');
    return isComplete || isDamaged || (isNumber(cells[0] ?? null) && !wordCounts[i]);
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
    const isChannelTitle = !isData[i] && /\b(left|right|channel)\b/i.test(lines[i].text);
    const isRow = numberCounts[i] > 0 && !isChannelTitle;
    if (isRow) block.rows.push(lines[i]);
    else if (block.rows.length) blocks.push({ above: [lines[i]], rows: [] });
    else block.above.push(lines[i]);
  }
  return { blocks, below: lines.slice(last + 1) };
}
