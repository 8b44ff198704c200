import type { Curve, CurveFile } from '../../../shared/api/curve-file';
import { toAsciiSigns } from '../../../shared/util/numbers';
import { plural, formatNumber } from '../../../shared/util/units';
import { quote } from '../tables/table';
import { normalizedTitle } from './curve-header';
import { weightingIn } from './level-units';
import type { Line } from './numeric-table';

const NUMBER = String.raw`([-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?)`;
const NUMBER_AND_UNIT = new RegExp(String.raw`(?<![\w.])${NUMBER} *(\S*)`, 'i');
/** "Sens Factor =-.86dB" or "Sensitivity: 12 mV/Pa", and the "*1000Hz -41.1" that looks like a row. */
const SENSITIVITY_WORD = /\bsens(?:itivity|\.? ?factor)?\b|^"?\* ?(?:1000 ?|1 ?k)Hz\b/i;
/** The numbers on such a line that are not the sensitivity: its frequency, and what it refers to. */
const OTHER_NUMBERS = new RegExp(String.raw`${NUMBER} ?k?Hz|(?:\bre\b[.:]?|\bat\b|@) ?${NUMBER}`, 'gi');
/** A word that starts the next field on such a line. */
const NEXT_FIELD = /\b(?:ser(?:no|ial)?|s\/?n|again|gain|date|model)\b/i;
const MAX_LEVEL_DB = 150;
const MAX_SPAN_DB = 70;
const MAX_STEP_DB = 30;

/** Reads a line that gives a microphone's sensitivity. Returns null for any other line. */
function readSensitivity(line: string): CurveFile['sensitivity'] {
  const text = toAsciiSigns(line.slice(0, 300));
  const word = SENSITIVITY_WORD.exec(text);
  if (!word) return null;
  const afterWord = text.slice(word.index + word[0].length);
  const field = afterWord.split(NEXT_FIELD)[0].replace(OTHER_NUMBERS, '');
  const cleanedField = field.replace(/([-+]) (?=[\d.])/, '$1').replace(/^[ "]*,/, '');
  const match = NUMBER_AND_UNIT.exec(cleanedField);
  const beforeNumber = field.slice(0, match?.index);

  // A sensitivity whose value is damaged is still shown, but a title that only contains the word is not.
  const hasWordsBeforeNumber = /\p{L}/u.test(beforeNumber.replace(/\(.*\)/, ''));
  const isStated = match !== null && (/[=:]/.test(field) || !hasWordsBeforeNumber);
  const isKnownFormat = /^"?(?:\*|sens factor)/i.test(word[0]);
  if (!isStated && !isKnownFormat) return null;

  const isLinear = /v\/pa/i.test(beforeNumber) && !/db/i.test(beforeNumber);
  const isDb = match !== null && !isLinear && /^(db|[",;]|$)/i.test(match[2]);
  const valueDb = isDb ? Number(match[1].replace(',', '.')) : null;
  return { text: text.replace(/^["*# ]+|[",; ]+$/g, '').replace(/ +/g, ' '), valueDb };
}

/**
 * Finds the first line that gives a microphone's sensitivity. `valueDb` is null unless it is a number in dB.
 */
export function findSensitivity(lines: Line[]): (CurveFile['sensitivity'] & { row: number }) | null {
  for (const { row, text } of lines) {
    const sensitivity = readSensitivity(text);
    if (sensitivity) return { row, ...sensitivity };
  }
  return null;
}

/** True for the columns of an AutoEq file. */
export function isAutoEq(titles: string[]): boolean {
  const names = titles.map(normalizedTitle);
  return names.includes('raw') && names.some((title) => /^(error|target|smoothed)$/.test(title));
}

/**
 * Returns whether the levels are absolute or relative. Only the text of the file is used, since the size of
 * the values does not show it.
 */
export function scaleOf(titles: string[], isMicrophone: boolean): CurveFile['scale'] {
  const names = titles.map(normalizedTitle);
  if (names.some((title) => /\b(relative|rel|db r|dbr|normali[sz]ed)\b/.test(title))) return 'relative';
  if (names.some((title) => /\b(db)?spl\b/.test(title)) || titles.some(weightingIn)) return 'absolute';
  return isMicrophone || isAutoEq(titles) ? 'relative' : 'unknown';
}

/** Returns a warning for each feature of a curve that suggests a wrong unit or a damaged value. */
export function plausibilityWarnings({ label, points }: Curve, scale: CurveFile['scale']): string[] {
  const at = ({ frequencyHz, gainDb }: Curve['points'][number]): string =>
    `${formatNumber(gainDb)} dB at ${formatNumber(frequencyHz)} Hz`;
  const highest = points.reduce((a, b) => (b.gainDb > a.gainDb ? b : a));
  const lowest = points.reduce((a, b) => (b.gainDb < a.gainDb ? b : a));
  const loudCount = points.filter(({ gainDb }) => gainDb > MAX_LEVEL_DB).length;
  const jumpIndex = points.findIndex((point, i) => {
    const before = points[i - 1];
    const isNear = before && point.frequencyHz < 1.3 * before.frequencyHz;
    return isNear && Math.abs(point.gainDb - before.gainDb) > MAX_STEP_DB;
  });
  const topHz = points[points.length - 1].frequencyHz;
  const isUnitless = !/db|spl|^(response|column|raw|error|target|smoothed|equal|param|fixed)/i.test(label);

  const doubts: string[] = [];
  if (loudCount > 0) {
    doubts.push(
      `has ${plural(loudCount, 'point')} above ${MAX_LEVEL_DB} dB, up to ${at(highest)}, which is implausible`,
    );
  }
  if (highest.gainDb - lowest.gainDb > MAX_SPAN_DB) doubts.push(`spans from ${at(lowest)} to ${at(highest)}`);
  if (jumpIndex > 0) doubts.push(`jumps from ${at(points[jumpIndex - 1])} to ${at(points[jumpIndex])}`);
  if (topHz < 100) {
    doubts.push(`ends at ${formatNumber(topHz)} Hz. If its frequencies are in kHz, say so in a header`);
  }
  if (topHz > 500_000) doubts.push(`runs to ${formatNumber(topHz)} Hz, far past any audio`);
  if (isUnitless && lowest.gainDb > 0 && highest.gainDb <= 2) {
    doubts.push('may be linear: its header names no unit. It is read as dB');
  }
  if (scale === 'absolute' && highest.gainDb < 30) {
    doubts.push(`is marked as SPL, but peaks at ${at(highest)}`);
  }
  return doubts.map((doubt) => `${quote(label)} ${doubt}.`);
}
