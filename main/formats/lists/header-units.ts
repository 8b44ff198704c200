// Finds a unit in a header that reading the column as some field would drop.
import { levelScaleNamed, specialUnitIn, splitLevelPer, unsupportedScaleIn } from '../tables/level-scale';
import { unitNamed } from '../tables/quantity';
import { quote } from '../tables/table';
import { bracketedTexts, unitInHeader, unitWordsOf } from './header';
import { ALIASES, isNumeric, normalizedKey, ownUnit, unitFits } from './vocabulary';

/** Units that lists use, and that Sweepbench does not convert. */
const OTHER_UNIT =
  /^(percent|pct|oct(aves?)?|semitones?|cents?|erbs?|barks?|mels?|cycles?|periods?|turns?|pi|π|samples?|frames?|minutes?|ns|mhz|[mμu]?pa|volts?|mv|bpm|rpm)$/;
/** These are units only if they stand alone in brackets. */
const SHORT_UNIT = /^(min|v|st|h)$/i;
const PER_SECOND = /^(1|\p{L}+)? ?(\/|per ) ?s(ec(ond)?)?$/iu;
const PEAK_MEASURE = /\b(peak|pk|p ?p|p2p|p?pe)\b/;

function isUnitWord(word: string): boolean {
  return OTHER_UNIT.test(word) || unitNamed(word) !== undefined;
}

function suitsField(text: string, field: string): boolean {
  if (field === 'amDepth' && /^(%|percent|pct)$/i.test(text)) return true;
  if (field === 'bandwidthOctaves' && /^oct/i.test(text)) return true;
  const unit = unitNamed(text);
  return unit !== undefined && unitFits(field, unit);
}

/** True for the text in brackets if it is the field's unit, or another of its names, as in "Rate (F0)". */
function isUnderstood(text: string, field: string): boolean {
  const isName = ALIASES.get(normalizedKey(text))?.some((alias) => alias.field === field) ?? false;
  const isRate =
    field.endsWith('Hz') && PER_SECOND.test(text) && !unitWordsOf(text).slice(0, -1).some(isUnitWord);
  return isName || isRate || suitsField(text, field);
}

function isForeignUnit(text: string, field: string): boolean {
  if (isUnderstood(text, field)) return false;
  if (SHORT_UNIT.test(text)) return true;
  const units = unitWordsOf(text).filter(isUnitWord);
  const isRatio = text.includes('/') && units.length > 0;
  return isRatio || units.some((word) => !suitsField(word, field));
}

/** A level is taken for dB SPL unless something says otherwise, so any doubt about its scale counts. */
function foreignLevelUnit(header: string): string | undefined {
  const unsupported = unsupportedScaleIn(header);
  if (unsupported) return unsupported;
  const { rest } = splitLevelPer(header);
  const words = unitWordsOf(rest).join(' ');
  if (specialUnitIn(header)) return /\bdb ?fs\b/.test(words) ? 'dBFS beside another scale' : undefined;
  const peakMeasure = PEAK_MEASURE.exec(words)?.[0];
  if (peakMeasure) return peakMeasure;
  return bracketedTexts(rest).find((text) => {
    const scale = text.replace(/\brms\b|[,;].*/gi, '').trim();
    if (levelScaleNamed(scale) ?? /^db ?(spl|fs)\b/i.test(scale)) return false;
    return /^db/i.test(scale) || isForeignUnit(scale, 'levelDb');
  });
}

/** Returns the words of a header that give a unit which the field does not take, if there are any. */
export function foreignUnitIn(header: string, field: string): string | undefined {
  if (!isNumeric(field)) return undefined;
  const levelUnit = field === 'levelDb' ? foreignLevelUnit(header) : undefined;
  if (levelUnit) return levelUnit;
  const bracketed = field === 'levelDb' ? [] : bracketedTexts(header);
  const inBrackets = bracketed.find((text) => isForeignUnit(text, field));
  if (inBrackets ?? unitInHeader(header, field)) return inBrackets;
  const name = splitLevelPer(header).rest.replace(/[([].*?[)\]]/g, ' ');
  const words = unitWordsOf(name).filter((word) => word.length > 1);
  return words.find((word) => isUnitWord(word) && !suitsField(word, field));
}

/** Returns the message that says why a column in this unit cannot be read as the field. */
export function describeForeignUnit(unit: string, field: string): string {
  const remedies: Record<string, string> = {
    levelDb: 'dB SPL, dBFS, dB peSPL or dB HL',
    amDepth: 'a fraction from 0 to 1, or to %',
  };
  const wanted = remedies[field] ?? ownUnit(field)?.name ?? 'plain numbers';
  return `Its header says ${quote(unit)}, which is not a unit of ${field}. Convert the values to ${wanted}, and correct the header.`;
}

/** Returns a note if the header has words in brackets that could be a unit, and that reading it leaves aside. */
export function unknownUnitNote(header: string, field: string): string | undefined {
  if (!isNumeric(field) || unitInHeader(header, field)) return undefined;
  const unknown = bracketedTexts(splitLevelPer(header).rest).find((text) => !isUnderstood(text, field));
  if (unknown === undefined) return undefined;
  return `In ${quote(header)}, ${quote(unknown)} is not a unit that Sweepbench knows, so the values are read as ${field} without it.`;
}
