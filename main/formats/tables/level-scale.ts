// What a header, a unit or a cell says about the scale of a level.
import { LEVEL_UNIT_LABELS } from '../../../shared/model/stimuli/fields';
import { LEVEL_UNITS, type LevelUnit } from '../../../shared/model/stimuli/stimulus';
import { unitNamed, type Unit } from './quantity';

export interface LevelScale {
  levelUnit?: LevelUnit;
  levelPer?: 'hertz' | 'component';
}

const PER = String.raw`(?:\/|(?<![a-z])per\b) ?`;
const PER_HERTZ = new RegExp(String.raw`${PER}(?:√|sqrt ?)?\(?(?:1 ?)?(?:hz|hertz|cycle)\b`, 'i');
const PER_COMPONENT = new RegExp(String.raw`${PER}(?:comp(?:onent)?|harm(?:onic)?|partial)\b\.?`, 'i');
const SPECTRUM_LEVEL = /\bspec(?:trum|tral)?\.? ?(?:level|density)\b|\b(?:psd|n0)\b/i;
/** Scales that are relative to a listener's hearing. */
const HEARING_SCALE =
  /\b(?:db ?\(?)?(?:[ne]?hl|sl)\b\)?|\b(?:hearing|sensation) level\b|\b(?:phon|sone)s?\b/i;
/** A level on one of these must never be taken for dB SPL, wherever in a header the scale is named. */
const SPECIAL_SCALES: [LevelUnit, RegExp][] = [
  ['hl', /\b(?:db ?\(?)?hl\b\)?|\bhearing level\b/i],
  ['a', /\bdb(?: ?spl)?[ -]?\(?a\b\)?|\ba[- ]weight\w*/i],
  ['pe-spl', /\b(?:db ?\(?)?p?-?p-?e[ -]?spl\b\)?/i],
  ['pe-spl', /\b(?:db(?: ?spl)?|spl)[ ,]*\(?p?p\.?e\b\.?\)?|\bp\.e\. ?spl\b/i],
  ['pe-spl', /\b(?:db ?\(?)?peak(?:[ -]to[ -]peak)?[ -]equiv\w*/i],
];
const OTHER_SCALE = new RegExp(
  [
    String.raw`\bdb(?: ?spl)?[ -]?\(?(?:[bcvum]|peak|pk|p-?p|p ?spl)\b\)?`,
    String.raw`\b[bc][- ]weight\w*`,
    String.raw`\bdb re:? (?!20|fs|full)[^)\]]+`,
    String.raw`${PER}(?:erb|oct\w*|band|third)\b`,
  ].join('|'),
  'i',
);

/** Puts spaces between the words of names such as "level_dB_HL" and "levelPerHz". */
function separateWords(text: string): string {
  return text
    .replaceAll('_', ' ')
    .replace(/(?<=[a-zBLS])(Per|Db)(?=[A-Z])/g, ' $1 ')
    .replace(/ +/g, ' ');
}

/**
 * Finds "per Hz" or "per component" in a text, and returns it with the rest of the text. "Spectrum level"
 * means per Hz, and leaves the word "level".
 */
export function splitLevelPer(text: string): { rest: string; levelPer?: LevelScale['levelPer'] } {
  const words = separateWords(text);
  const rest = words.replace(SPECTRUM_LEVEL, 'level').replace(PER_HERTZ, '').trim();
  if (rest !== words.trim()) return { rest, levelPer: 'hertz' };
  if (PER_COMPONENT.test(words)) {
    return { rest: words.replace(PER_COMPONENT, '').trim(), levelPer: 'component' };
  }
  return { rest: text };
}

function withoutLoneBracket(text: string | undefined): string | undefined {
  return text?.includes('(') ? text : text?.replace(/\)$/, '');
}

/** Returns the words of a text that name a hearing scale, such as "dB HL". */
export function hearingScaleIn(text: string): string | undefined {
  // A column of reference thresholds says what "0 dB HL" is in dB SPL, or what turns "HL to SPL".
  const rest = separateWords(text).replace(/\b0 ?db ?hl\b|\b(db ?)?hl(?= ?(to|→|->) ?(db ?)?spl\b)/i, '');
  return withoutLoneBracket(HEARING_SCALE.exec(rest)?.[0]);
}

/** Returns the words of a text that name a level scale that Sweepbench does not have. */
export function unsupportedScaleIn(text: string): string | undefined {
  let rest = separateWords(text);
  for (const [, pattern] of SPECIAL_SCALES) rest = rest.replace(pattern, '');
  return hearingScaleIn(rest) ?? withoutLoneBracket(OTHER_SCALE.exec(rest)?.[0]);
}

/** Returns dB HL, dB peSPL or dB(A) if a text mentions one anywhere, as "HL (dB)" and "click level, peSPL" do. */
export function specialUnitIn(text: string): Unit | undefined {
  const words = separateWords(text);
  const levelUnit = SPECIAL_SCALES.find(([, pattern]) => pattern.test(words))?.[0];
  return levelUnit && unitNamed(LEVEL_UNIT_LABELS[levelUnit]);
}

/**
 * Reads a text that is only a scale, such as "dB", "dBFS/Hz" or "per Hz". Returns undefined for any other
 * text.
 */
export function levelScaleNamed(text: string): LevelScale | undefined {
  const { rest, levelPer } = splitLevelPer(text);
  const unitText = levelPer ? rest.replace(/\blevel\b|[()[\]]/gi, '').trim() : rest;
  const unit = /^hl$/i.test(unitText) ? specialUnitIn(unitText) : unitNamed(unitText);
  const isPerOnly = levelPer !== undefined && unitText === '';
  if (unit?.dimension !== 'level' && !isPerOnly) return undefined;
  const levelUnit = LEVEL_UNITS.find((each) => LEVEL_UNIT_LABELS[each] === unit?.name);
  return { ...(levelUnit && { levelUnit }), ...(levelPer && { levelPer }) };
}

/** Returns the message that says why levels on this scale cannot be imported. */
export function describeUnsupportedScale(scale: string): string {
  return `${scale} is a level scale that Sweepbench does not have. Convert the levels to dB SPL, dBFS, dB(A), dB peSPL or dB HL.`;
}
