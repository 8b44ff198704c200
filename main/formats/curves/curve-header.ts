import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { hearingScaleIn } from '../tables/level-scale';
import { unitNamed } from '../tables/quantity';
import { mostCommon } from '../tables/table';
import { unusableUnitIn } from './level-units';
import { COMMENT_MARK, isNumber, SEPARATORS, splitCells, type Block, type Line } from './numeric-table';

export type Role = 'frequency' | 'gain' | 'phase' | 'ear' | 'other';
export interface Header {
  titles: string[];
  /** The lines that it was made from. */
  lines: Line[];
}

const SEARCHED_LINES = 6;
/** How a row of units says that a column has none. */
const DASH = /^[([]?([-–—−]+|n\/?a|none)[)\]]?$/i;
const NO_UNIT = '(-)';
const FREQUENCY = /\b(fr[eé][qkc]\w*|k?hz|hertz|f)\b/;
const LEVEL = /\b(db\w*|spl|gain|level|mag\w*|amp\w*|raw|response|phase)\b/;
const NOT_A_LEVEL =
  /\b(coherence|thd|distortion|delay|time|ohms?|impedance|index|unnamed|real|imag\w*|std|sd|lin|linear|m?v|volts?|pa|ms)\b|%|^#$|^no?\.?$/;

/**
 * Returns a title in lower case, with spaces between the words of "gainDb" or "freq_khz". A frequency such as
 * "48 kHz" is removed, since it is not the unit of the column.
 */
export function normalizedTitle(title: string): string {
  const units = title
    .normalize('NFKC')
    .replace(/\d\s*k?hz/gi, '')
    .replace(/kHz|dB/g, (unit) => ` ${unit.toLowerCase()} `);
  return units
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[_\s]+/g, ' ')
    .toLowerCase()
    .trim();
}

/** Returns the ear that a title names, or undefined if it names neither or both. */
export function earOf(title: string): Ear | undefined {
  const text = normalizedTitle(title);
  const left = /\b(left|l|links|gauche)\b/.test(text);
  const right = /\b(right|r|rechts|droite?)\b/.test(text);
  if (left === right) return undefined;
  return left ? 'left' : 'right';
}

/** Returns what a column holds according to its title. An unknown title is taken as a level. */
export function roleOf(title: string): Role {
  // In "mean ± SD" the column is the mean.
  const text = normalizedTitle(title).replace(/± ?(sd|std|sem?)\b/, '');
  const hasNoUnit = /[([][-–—−][)\]]$/.test(text);
  if (hasNoUnit) return 'other';
  const hasPhaseWord = /\b(phase\w*|pha|phi|deg|degrees?|rad|radians?)\b|°/.test(text);
  // A title such as "30°" gives the direction of a measurement.
  const namesLevelOrDirection = /\b(db|spl)\b|\d ?(°|deg)/.test(text);
  if (hasPhaseWord && !namesLevelOrDirection) return 'phase';
  if (hearingScaleIn(title)) return 'other';
  // A channel's name can hold a level, as in "Left (80 dB) X Hz", which is then not the unit of the column.
  const withoutLevels = text.replace(/\d ?db( ?spl)?\b/g, '');
  const hasOnlyLevelInName = withoutLevels !== text && !/\b(db\w*|spl)\b/.test(withoutLevels);
  if (hasOnlyLevelInName && /\bk?hz[)\]]?$/.test(text)) return 'frequency';
  if (/\b(db\w*|spl)\b/.test(text)) {
    return /\b(thd|std|sd|distortion|noise floor)\b/.test(text) ? 'other' : 'gain';
  }
  if (FREQUENCY.test(text) && !/response/.test(text)) return 'frequency';
  if (/^(ear|side|channel)$/.test(text)) return 'ear';
  return NOT_A_LEVEL.test(text) || unusableUnitIn(title) ? 'other' : 'gain';
}

/** Returns the ways to split a line at a separator. Spaces allow several, since a title may contain them. */
function possibleSplits(text: string, separator: string): (string | null)[][] {
  const splits = [splitCells(text, separator)];
  if (separator !== ' ') return splits;
  for (const gap of [/\s{2,}/g, /\s+(?![([])/g]) {
    splits.push(splitCells(text.trim().replace(gap, '\t'), '\t'));
  }
  return splits;
}

/**
 * Splits a line into column titles, or returns undefined if it cannot be a header. The table's separator is
 * tried first, but a header in a comment may use another.
 */
function titlesOf(line: Line, separator: string, width: number): string[] | undefined {
  const text = line.isComment ? line.text.trim().replace(COMMENT_MARK, '') : line.text;
  const separators = [separator, ...SEPARATORS.filter((other) => other !== ' '), ' '];
  const splits = separators.flatMap((each) => possibleSplits(text, each));
  const isDelimited = separator !== ' ' && splits[0].length > 1;
  const cells = isDelimited ? splits[0] : splits.find(({ length }) => length === width);
  if (!cells) return undefined;
  const titles = cells.map((cell) => cell ?? '');
  // "Start frequency: 20 Hz" is a setting.
  const isSetting = titles.some((title) => /[:=]/.test(title) && !/^unnamed/i.test(title));
  return isSetting || isNumber(cells[0] ?? null) ? undefined : titles;
}

/** True if a title has a word for a level, a phase or an ear. */
export function namesLevel(title: string): boolean {
  return LEVEL.test(normalizedTitle(title)) || earOf(title) !== undefined;
}

/** True if more than two thirds of the titles are units, or all are empty. */
function isUnitsRow(titles: string[]): boolean {
  const isUnit = (title: string): boolean =>
    unitNamed(title) !== undefined ||
    DASH.test(title) ||
    /^([([].*[)\]]|db.{0,12}|%|ohms?|Ω|[mµ]?(v|pa)(rms)?)$/i.test(title);
  const written = titles.filter(Boolean);
  return written.length === 0 || 3 * written.filter(isUnit).length >= 2 * written.length + 1;
}

/** True if a line's titles include a frequency column. `width` is the number of columns in the table. */
function namesFrequency(line: Line, titles: string[] | undefined, width: number): boolean {
  if (!titles || (line.isComment && titles.length !== width)) return false;
  if (!titles.some((title) => roleOf(title) === 'frequency')) return false;
  // A heading such as "Headphone frequency" must not make the second column the frequency.
  return roleOf(titles[0]) === 'frequency' || titles.some(namesLevel);
}

/** True if the line directly above the table is a header, although it names no frequency. */
function isHeaderWithoutFrequency(
  line: Line,
  titles: string[] | undefined,
  width: number,
  separator: string,
): boolean {
  if (titles?.length !== width || line.isComment || titles.some(isNumber)) return false;
  // A heading of two words also splits in two, so a header needs the table's separator or a known word.
  const usesTableSeparator = separator !== ' ' && line.cells.length === width;
  const isHeading = titles.some((title) => roleOf(title) === 'frequency');
  return titles.slice(1).some(namesLevel) || (usesTableSeparator && !isHeading);
}

function withUnits(titles: string[], units: string[]): string[] {
  return titles.map((title, i) => {
    const unit = units[i] ?? '';
    return `${title} ${DASH.test(unit) ? NO_UNIT : unit}`.trim();
  });
}

function namesBothEars(titles: string[]): boolean {
  const ears = titles.map(earOf);
  return ears.includes('left') && ears.includes('right');
}

/** Puts the ear before each title. An ear in `groups` applies up to the next cell that is not empty. */
function withEars(titles: string[], groups: string[]): string[] {
  return titles.map((title, i) => {
    const group = groups.slice(0, i + 1).findLast(Boolean) ?? '';
    return earOf(group) ? `${group} ${title}` : title;
  });
}

/**
 * Returns the titles of a block's columns, joined with a row of units below them or a row of ears above them.
 * Returns undefined if the block has no header.
 */
export function findHeader({ above, rows }: Block, separator: string): Header | undefined {
  const width = mostCommon(rows.map(({ cells }) => cells.length)) ?? 0;
  const lines = above.slice(-SEARCHED_LINES);
  const titlesByLine = lines.map((line) => titlesOf(line, separator, width));
  const last = lines.length - 1;
  let index = lines.findLastIndex((line, i) => namesFrequency(line, titlesByLine[i], width));
  if (index < 0 && isHeaderWithoutFrequency(lines[last], titlesByLine[last], width, separator)) index = last;
  let titles = titlesByLine[index];
  if (!titles) return undefined;

  // The line that was found may hold only the units, with the names above it.
  const previous = titlesByLine[index - 1];
  const previousHasNames =
    previous && (previous.length >= width || namesFrequency(lines[index - 1], previous, width));
  if (isUnitsRow(titles) && previousHasNames) {
    titles = previous;
    index--;
  }

  const usedLines = [lines[index]];
  const units = titlesByLine[index + 1];
  if (units && isUnitsRow(units)) {
    titles = withUnits(titles, units);
    usedLines.push(lines[index + 1]);
  }
  const groups = titlesByLine[index - 1];
  if (groups && namesBothEars(groups)) {
    titles = withEars(titles, groups);
    usedLines.push(lines[index - 1]);
  }
  return { titles, lines: usedLines };
}
