import { distance } from 'fastest-levenshtein';
import { LIST_FIELDS } from '../../../shared/api/list-import';
import { specialUnitIn, splitLevelPer } from '../tables/level-scale';
import { unitNamed, type Unit } from '../tables/quantity';
import type { Cell } from '../tables/table';
import { ALIASES, isNumeric, normalizedKey, PERCENT, unitFits, type Alias } from './vocabulary';

/** Marks a column as a label, even if the rest of its header names a field. */
export const LABEL_PREFIX = 'label:';
const MAX_HEADER_LENGTH = 80;
const PERCENT_SIGN = /%|(?<![a-z])(per ?cent|pct)\b/i;
/** Headers are compared without their punctuation, so "FM depth (%)" would otherwise be read as hertz. */
const NEVER_IN_PERCENT = ['fmDepthHz', 'correlation'];

export interface HeaderMatch extends Alias {
  unit?: Unit;
}

/** Returns the words of a header in lower case. "toneDur_ms" has three. */
export function wordsOf(header: string): string[] {
  const spaced = header.normalize('NFKC').replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+|°/gu) ?? [];
}

/** Returns every way to split a header into a name and a unit, with the longest unit first. */
function nameAndUnitSplits(header: string): { stem: string; unit: Unit }[] {
  if (header.length > MAX_HEADER_LENGTH) return [];
  const words = wordsOf(header);
  const text = words.join('');
  return [...text].flatMap((_, i) => {
    const unit = unitNamed(text.slice(i));
    // The s of "ramps" is a plural, and that of "ramp_s" a unit.
    const isLastLetterOfWord = text.length - i === 1 && words.at(-1)?.length !== 1;
    if (!unit || isLastLetterOfWord) return [];
    return [{ stem: normalizedKey(text.slice(0, i)), unit }];
  });
}

/** Returns the texts that a header has in round or square brackets. */
export function bracketedTexts(header: string): string[] {
  return [...header.normalize('NFKC').matchAll(/[([]([^()[\]]+)[)\]]/g)].map(([, text]) => text.trim());
}

/** Returns the words of a text that could be its unit. One after a number, as in "at 1 kHz", is not. */
export function unitWordsOf(text: string): string[] {
  const withoutValues = text.replace(/(?<![\p{L}\d])\d[\d.]* ?(%|\p{L}+)/gu, ' ');
  // The capitals in dB and kHz do not start a word.
  const spaced = withoutValues.replace(/dB|[kmM]Hz/g, (unit) => ` ${unit.toLowerCase()}`);
  return wordsOf(spaced.replaceAll('%', ' percent '));
}

/** Returns the unit that a header gives, if it suits the field. */
export function unitInHeader(header: string, field: string): Unit | undefined {
  if (field === 'amDepth' && PERCENT_SIGN.test(header)) return PERCENT;
  const special = field === 'levelDb' ? specialUnitIn(header) : undefined;
  if (special) return special;
  const text = field === 'levelDb' ? splitLevelPer(header).rest : header;
  const words = unitWordsOf(text);
  if (field === 'levelDb' && /\bdb ?fs\b/.test(words.join(' '))) return unitNamed('dBFS');
  const atEnd = nameAndUnitSplits(text).map(({ unit }) => unit);
  const inBrackets = bracketedTexts(text).map(unitNamed);
  const elsewhere = words.filter((word) => word.length > 1).map(unitNamed);
  return [...atEnd, ...inBrackets, ...elsewhere].find((unit) => unit && unitFits(field, unit));
}

/** Returns the unit that a header names as a separate word, as "len_ms" does and "items" does not. */
export function unitWordIn(header: string): Unit | undefined {
  const words = wordsOf(header).slice(0, MAX_HEADER_LENGTH);
  const endings = words.map((_, i) => words.slice(i).join(''));
  const candidates = [
    ...endings.filter((ending, i) => ending.length > 1 || i > 0),
    ...words.filter((word) => word.length > 1),
  ];
  return candidates.map(unitNamed).find(Boolean);
}

/** True for a header that mentions a ramp, a rise or a fall. */
export function mentionsRamp(header: string): boolean {
  return /\b(ramp|rise|rising|fall|attack|decay|gat(e|ing)|onset offset)|(ramp|rise|fall)s?\b/.test(
    wordsOf(header).join(' '),
  );
}

/** Returns the fields that a header can name, each with the unit that the header gives. */
export function matchHeader(header: string): HeaderMatch[] {
  if (header.length > MAX_HEADER_LENGTH || header.startsWith(LABEL_PREFIX)) return [];
  if (PERCENT_SIGN.test(header)) return matchInPercent(header);
  const { rest, levelPer } = splitLevelPer(header);
  const level = levelPer && matchName(rest).find(({ field }) => field === 'levelDb');
  // Beside a column of total levels, a spectrum level is only there for the reader.
  return level ? [{ ...level, weak: true }] : matchName(header);
}

function matchInPercent(header: string): HeaderMatch[] {
  const depth = matchName(header.replace(PERCENT_SIGN, '')).find(({ field }) => field === 'amDepth');
  if (depth) return [{ ...depth, unit: PERCENT }];
  return matchName(header).filter(({ field }) => !NEVER_IN_PERCENT.includes(field));
}

function matchName(header: string): HeaderMatch[] {
  for (const { stem, unit } of nameAndUnitSplits(header)) {
    if (!stem && unit.dimension === 'level') {
      // A column called only "dB HL" may hold a listener's thresholds.
      const weak = unit.name !== 'dB SPL' && unit.name !== 'dBFS';
      return [{ field: 'levelDb', weak, unit }];
    }
    const aliases = ALIASES.get(stem) ?? ALIASES.get(stem.replace(/in$/, '')) ?? [];
    const fitting = aliases.filter(({ field }) => unitFits(field, unit));
    if (fitting.length) return fitting.map(({ field }) => ({ field, weak: false, unit }));
  }
  const whole = ALIASES.get(normalizedKey(header));
  if (whole) return whole;
  // "Rate (F0)" names its field twice.
  const [, outer = '', inner = ''] = /^(.+)\((.+)\)$/.exec(header) ?? [];
  const named = ALIASES.get(normalizedKey(inner))?.[0].field;
  return named ? matchName(outer).filter(({ field }) => field === named) : [];
}

/** Returns the number of different fields that a row names. */
export function scoreHeader(cells: Cell[]): number {
  const matches = cells.map((cell) => (typeof cell === 'string' ? matchHeader(cell.trim())[0] : undefined));
  return new Set(matches.flatMap((match) => match?.field ?? [])).size;
}

function isMisspelling(typed: string, name: string): boolean {
  const edits = distance(typed, name);
  const swapped = edits === 2 && [...typed].sort().join() === [...name].sort().join();
  // Among short words one letter makes another word: date and rate, year and ear.
  if (name.length < 5 && typed[0] !== name[0]) return false;
  const maxEdits = name.length < 7 ? 1 : 2;
  return swapped || edits <= maxEdits;
}

/** Returns the field that a header is probably a misspelling of, if there is one. */
export function misspeltField(header: string): string | undefined {
  const stems = nameAndUnitSplits(header).map(({ stem }) => stem);
  const typedKeys = [normalizedKey(header), ...stems].filter((key) => key.length > 2);
  const knownNames = [...ALIASES]
    .map(([name, aliases]) => ({ name, ...aliases[0] }))
    .filter(({ name, weak }) => !weak && (name.length > 4 || name in LIST_FIELDS));
  for (const key of typedKeys) {
    const candidates = knownNames.filter(({ name }) => isMisspelling(key, name));
    candidates.sort((a, b) => distance(key, a.name) - distance(key, b.name));
    if (candidates.length > 0) return candidates[0].field;
  }
  return undefined;
}

/**
 * True for a header such as "gain". Other programs apply such a column to the level, so it must not silently
 * become a label.
 */
export function adjustsLevel(header: string): boolean {
  return wordsOf(header).some((word) => /^(gain|att|atten|attn|attenuation|volume|amplitude)$/.test(word));
}

/**
 * Returns the field that a longer header mentions, as in "masker duration", "test ear" or "level (dB HL)".
 */
export function mentionedField(header: string): string | undefined {
  const words = wordsOf(header).filter((word) => word.length > 1);
  const aliases = words.flatMap((word) => ALIASES.get(word) ?? []);
  return aliases.find(({ field, weak }) => !weak && (isNumeric(field) || field === 'ear'))?.field;
}
