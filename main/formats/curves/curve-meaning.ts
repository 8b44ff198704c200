import type { Curve, CurveFile } from '../../../shared/api/curve-file';
import { plainSigns } from '../../../shared/util/numbers';
import { plural, formatNumber } from '../../../shared/util/units';
import { quote } from '../tables/table';
import { normalizedTitle } from './curve-header';
import { weightingIn } from './level-units';
import type { Line } from './numeric-table';

const NUMBER = String.raw`([-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?)`;
/** "Sens Factor =-.86dB" or "Sensitivity: 12 mV/Pa", and the "*1000Hz -41.1" that looks like a row. */
const SENSITIVITY_WORD = /\bsens(?:itivity|\.? ?factor)?\b|^"?\* ?(?:1000 ?|1 ?k)Hz\b/i;
/** The numbers on such a line that are not the sensitivity: its frequency, and what it refers to. */
const OTHER_NUMBERS = new RegExp(String.raw`${NUMBER} ?k?Hz|(?:\bre\b[.:]?|\bat\b|@) ?${NUMBER}`, 'gi');
/** Where the line goes on to something else. */
const NEXT_FIELD = /\b(?:ser(?:no|ial)?|s\/?n|again|gain|date|model)\b/i;
const LOUDEST_DB = 150;
const WIDEST_SPAN_DB = 70;
const STEEPEST_STEP_DB = 30;

/** Finds the line that gives a microphone's sensitivity. Its value is null unless it is a number in dB. */
export function findSensitivity(lines: Line[]): (CurveFile['sensitivity'] & { row: number }) | null {
  for (const { row, text: line } of lines) {
    const text = plainSigns(line.slice(0, 300));
    const word = SENSITIVITY_WORD.exec(text);
    if (!word) continue;
    const rest = text
      .slice(word.index + word[0].length)
      .split(NEXT_FIELD)[0]
      .replace(OTHER_NUMBERS, '');
    const match = new RegExp(String.raw`(?<![\w.])${NUMBER} *(\S*)`, 'i').exec(
      rest.replace(/([-+]) (?=[\d.])/, '$1').replace(/^[ "]*,/, ''),
    );
    // A sensitivity whose value is damaged is still shown, but a title that only has the word is none.
    const lead = rest.slice(0, match?.index);
    const isStated = match !== null && (/[=:]/.test(rest) || !/\p{L}/u.test(lead.replace(/\(.*\)/, '')));
    if (!isStated && !/^"?(?:\*|sens factor)/i.test(word[0])) continue;
    const isLinear = /v\/pa/i.test(lead) && !/db/i.test(lead);
    const isDb = match !== null && !isLinear && /^(db|[",;]|$)/i.test(match[2]);
    const valueDb = isDb ? Number(match[1].replace(',', '.')) : null;
    return { row, text: text.replace(/^["*# ]+|[",; ]+$/g, '').replace(/ +/g, ' '), valueDb };
  }
  return null;
}

/** True for the columns of an AutoEq file. */
export function isAutoEq(titles: string[]): boolean {
  const names = titles.map(normalizedTitle);
  return names.includes('raw') && names.some((title) => /^(error|target|smoothed)$/.test(title));
}

/** Only what the file says counts: the size of the values proves nothing. */
export function scaleOf(titles: string[], isMicrophone: boolean): CurveFile['scale'] {
  const names = titles.map(normalizedTitle);
  if (names.some((title) => /\b(relative|rel|db r|dbr|normali[sz]ed)\b/.test(title))) return 'relative';
  if (names.some((title) => /\b(db)?spl\b/.test(title)) || titles.some(weightingIn)) return 'absolute';
  return isMicrophone || isAutoEq(titles) ? 'relative' : 'unknown';
}

export function implausibilities({ label, points }: Curve, scale: CurveFile['scale']): string[] {
  const at = ({ frequencyHz, gainDb }: Curve['points'][number]): string =>
    `${formatNumber(gainDb)} dB at ${formatNumber(frequencyHz)} Hz`;
  const highest = points.reduce((a, b) => (b.gainDb > a.gainDb ? b : a));
  const lowest = points.reduce((a, b) => (b.gainDb < a.gainDb ? b : a));
  const loud = points.filter(({ gainDb }) => gainDb > LOUDEST_DB).length;
  const jump = points.findIndex((point, i) => {
    const before = points[i - 1];
    const isNear = before && point.frequencyHz < 1.3 * before.frequencyHz;
    return isNear && Math.abs(point.gainDb - before.gainDb) > STEEPEST_STEP_DB;
  });
  const topHz = points[points.length - 1].frequencyHz;
  const isUnitless = !/db|spl|^(response|column|raw|error|target|smoothed|equal|param|fixed)/i.test(label);
  const doubts = [
    loud > 0 &&
      `has ${plural(loud, 'point')} above ${LOUDEST_DB} dB, up to ${at(highest)}, which is implausible`,
    highest.gainDb - lowest.gainDb > WIDEST_SPAN_DB && `spans from ${at(lowest)} to ${at(highest)}`,
    jump > 0 && `jumps from ${at(points[jump - 1])} to ${at(points[jump])}`,
    topHz < 100 && `ends at ${formatNumber(topHz)} Hz. If its frequencies are in kHz, say so in a header`,
    topHz > 500_000 && `runs to ${formatNumber(topHz)} Hz, far past any audio`,
    isUnitless &&
      lowest.gainDb > 0 &&
      highest.gainDb <= 2 &&
      'may be linear: its header names no unit. It is read as dB',
    scale === 'absolute' && highest.gainDb < 30 && `is marked as SPL, but peaks at ${at(highest)}`,
  ];
  return doubts.flatMap((doubt) => (doubt ? [`${quote(label)} ${doubt}.`] : []));
}
