import type { Ear } from '../../../shared/model/stimulus';
import { hearingScaleIn } from '../tables/level-scale';
import { unitNamed } from '../tables/quantity';
import { mostCommon, nonEmptyCells } from '../tables/table';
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
const NO_GAIN =
  /\b(coherence|thd|distortion|delay|time|ohms?|impedance|index|unnamed|real|imag\w*|std|sd|lin|linear|m?v|volts?|pa|ms)\b|%|^#$|^no?\.?$/;

/** Lower case, with the words of "gainDb" and "freq_khz" set apart. The kHz of "48 kHz" is no column's unit. */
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

export function earOf(title: string): Ear | undefined {
  const text = normalizedTitle(title);
  const left = /\b(left|l|links|gauche)\b/.test(text);
  const right = /\b(right|r|rechts|droite?)\b/.test(text);
  return left === right ? undefined : left ? 'left' : 'right';
}

export function roleOf(title: string): Role {
  const text = normalizedTitle(title);
  if (/[([][-–—−][)\]]$/.test(text)) return 'other';
  if (
    /\b(phase\w*|pha|phi|deg|degrees?|rad|radians?)\b|°/.test(text) &&
    !/\b(db|spl)\b|\d ?(°|deg)/.test(text)
  ) {
    return 'phase';
  }
  if (hearingScaleIn(title)) return 'other';
  if (/\b(db\w*|spl)\b/.test(text)) {
    return /\b(thd|std|sd|distortion|noise floor)\b/.test(text) ? 'other' : 'gain';
  }
  if (FREQUENCY.test(text) && !/response/.test(text)) return 'frequency';
  if (/^(ear|side|channel)$/.test(text)) return 'ear';
  return NO_GAIN.test(text) || unusableUnitIn(title) ? 'other' : 'gain';
}

/** Tries the table's separator first; a header in a comment may use another. */
function titlesOf(line: Line, separator: string, width: number): string[] | undefined {
  const text = line.isComment ? line.text.trim().replace(COMMENT_MARK, '') : line.text;
  const ways = [separator, ...SEPARATORS.filter((other) => other !== ' '), ' '].flatMap((way) => [
    splitCells(text, way),
    ...(way === ' ' ? [/\s{2,}/g, /\s+(?![([])/g] : []).map((gap) =>
      splitCells(text.trim().replace(gap, '\t'), '\t'),
    ),
  ]);
  const isDelimited = separator !== ' ' && ways[0].length > 1;
  const cells = isDelimited ? ways[0] : ways.find(({ length }) => length === width);
  // "Start frequency: 20 Hz" is a setting.
  const isSetting = cells?.some((cell) => /[:=]/.test(cell ?? '') && !/^unnamed/i.test(cell ?? ''));
  return isSetting || isNumber(cells?.[0] ?? null) ? undefined : cells?.map((cell) => cell ?? '');
}

/** True if a title has a word for a level, a phase or an ear. */
export function namesLevel(title: string): boolean {
  return LEVEL.test(normalizedTitle(title)) || earOf(title) !== undefined;
}

function isUnits(titles: string[]): boolean {
  const isUnit = (title: string): boolean =>
    unitNamed(title) !== undefined ||
    DASH.test(title) ||
    /^([([].*[)\]]|db.{0,12}|%|ohms?|Ω|[mµ]?(v|pa)(rms)?)$/i.test(title);
  const written = titles.filter(Boolean);
  return written.length === 0 || 3 * written.filter(isUnit).length >= 2 * written.length + 1;
}

/** The names of the columns, joined with a row of units below them or of ears above them. */
export function findHeader({ above, rows }: Block, separator: string): Header | undefined {
  const width = mostCommon(rows.map(({ cells }) => cells.length)) ?? 0;
  const lines = above.slice(-SEARCHED_LINES);
  const split = lines.map((line) => titlesOf(line, separator, width));
  const namesFrequency = (titles: string[] | undefined, i: number): boolean =>
    !!titles &&
    (!lines[i].isComment || titles.length === width) &&
    titles.some((title) => roleOf(title) === 'frequency') &&
    // The title "Headphone frequency" must not swap the columns.
    (roleOf(titles[0]) === 'frequency' || titles.some(namesLevel));
  let at = split.findLastIndex(namesFrequency);
  const last = split.at(-1);
  if (at < 0 && last?.length === width && !lines.at(-1)?.isComment && !last.some(isNumber)) {
    // A title of two words is no header: it needs the table's own separator, or words that we know.
    const isSeparated = separator !== ' ' && lines.at(-1)?.cells.length === width;
    const isTitle = last.some((title) => roleOf(title) === 'frequency');
    if (last.slice(1).some(namesLevel) || (isSeparated && !isTitle)) at = split.length - 1;
  }
  const found = split[at];
  if (!found) return undefined;
  const before = split[at - 1];
  const isNamedAbove = isUnits(found) && before && (before.length >= width || namesFrequency(before, at - 1));
  if (isNamedAbove) at--;
  let titles = split[at] ?? found;
  const used = [lines[at]];
  const [groups, units] = [split[at - 1], split[at + 1]];
  if (units && isUnits(units)) {
    titles = titles.map((title, i) =>
      `${title} ${DASH.test(units[i] ?? '') ? NO_UNIT : (units[i] ?? '')}`.trim(),
    );
    used.push(lines[at + 1]);
  }
  if (groups && new Set(nonEmptyCells(groups.map((group) => earOf(group) ?? null))).size === 2) {
    const groupOf = (i: number): string => groups.slice(0, i + 1).findLast(Boolean) ?? '';
    titles = titles.map((title, i) => (earOf(groupOf(i)) ? `${groupOf(i)} ${title}` : title));
    used.push(lines[at - 1]);
  }
  return { titles, lines: used };
}
