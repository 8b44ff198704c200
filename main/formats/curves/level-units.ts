// What a column's title says about the unit of its levels.
import type { Weighting } from '../../../shared/api/curve-file';
import { powerToDb } from '../../../shared/util/units';
import { hearingScaleIn } from '../tables/level-scale';

const VOLTS = /(?<![a-z])([mµμu]?v(rms|pp|pk?|eff)?|(milli|micro)?volt\w*)(?![a-z])/i;
const PASCALS = /(?<![a-z])([mµμu]?pa(rms)?|pascals?)(?![a-z])/i;
const LINEAR = /(?<![a-z])(m?w|watts?|lin|linear|ratio)(?![a-z])/i;
const STATED_WEIGHTING = [
  /(?<![a-z])d[ _]?b(?:[ _]?spl)?[ _-]?[([]?([abcd])(?![a-z0-9])/i,
  /(?<![a-z])spl(?: ?[([]|_)([abcd])(?![a-z0-9])/i,
  /(?<![a-z])([abcd])[-_ ]?(?:weighted|wg?td?\b|weighting(?! comp))/i,
  /weighting[ ":=,;\t]+([abcd])(?![a-z])/i,
  /(?<![A-Za-z])Lp?([AC])(?:eq|F|S|max)/,
];
/** The corner frequencies of the A and C weightings, from IEC 61672-1. */
const F1_HZ = 20.598997;
const F2_HZ = 107.65265;
const F3_HZ = 737.86223;
const F4_HZ = 12194.217;

/** Returns the unit in a title if it is not a sound level in dB, such as "volts" or "dB HL". */
export function unusableUnitIn(title: string): string | undefined {
  const hearingScale = hearingScaleIn(title);
  if (hearingScale) return hearingScale;
  if (/db|spl/i.test(title)) return undefined;
  // A version, as in "HD650 v2", is not a unit.
  const text = title.replace(/\bv\.? ?\d+/gi, '');
  if (VOLTS.test(text)) return 'volts';
  if (PASCALS.test(text)) return 'pascals';
  return LINEAR.test(text) ? 'linear units' : undefined;
}

/** Returns the letter of the frequency weighting that a text names, as in "dB(A)" or "Weighting: C". */
export function weightingIn(text: string): string | undefined {
  const match = STATED_WEIGHTING.map((pattern) => pattern.exec(text)).find(Boolean);
  return match?.[1].toUpperCase();
}

/** Returns what a weighting adds at a frequency, in dB. It is 0 at 1 kHz. */
export function weightingDb(weighting: Weighting, frequencyHz: number): number {
  const powerAt = (hz: number): number => {
    const highPass = (cornerHz: number): number => hz ** 2 / (hz ** 2 + cornerHz ** 2);
    const cWeighted = (highPass(F1_HZ) * (1 - highPass(F4_HZ))) ** 2;
    return weighting === 'A' ? cWeighted * highPass(F2_HZ) * highPass(F3_HZ) : cWeighted;
  };
  return weighting === 'Z' ? 0 : powerToDb(powerAt(frequencyHz) / powerAt(1000));
}
