// Turns levels that were written with a weighting, or as a correction, into a response.
import { WEIGHTINGS, type Curve, type CurveOptions, type Weighting } from '../../../shared/api/curve-file';
import { Refusal } from '../../../shared/util/refusal';
import { quote } from '../tables/table';
import { normalizedTitle } from './curve-header';
import { weightingDb, weightingIn } from './level-units';
import type { Line } from './numeric-table';

/** What the file says about one curve. */
export interface CurveText {
  fileName: string;
  /** The column's title, with the unit of its cells. */
  title: string;
  /** The titles of all the level columns beside it, and its own. */
  titles: string[];
  /** The lines above its table, without the header. */
  above: Line[];
}

const CORRECTION =
  /\b(corr|corrections?|korrektur\w*|compensation|eq|equali[sz](ation|er)|offsets?|adjust\w*|invers\w*|invert\w*|atten\w*|add|added|boost|trim|cal\w* factors?)\b/;
/** A line that states how the levels were measured, and not one that reports the room's noise. */
const WEIGHTING_SETTING = /weight|\b(levels?|values?|readings?|measured|units?|spl)\b.{0,12}\bdb/i;

/**
 * Returns the weighting to remove. Throws a Refusal if it is not supported, or if the user must confirm it.
 */
function weightingOf({ fileName, title, titles, above }: CurveText, options: CurveOptions): Weighting {
  if (options.weighting) return options.weighting;
  // If "dB A" stands beside "dB B", the letters name two measurements and not weightings.
  const areLettered = titles.length > 1 && titles.some((each) => /[ _([]B\W*$/.test(each));
  const stated = areLettered ? undefined : weightingIn(title);
  if (stated === 'A' || stated === 'C') return stated;
  if (stated) {
    throw new Refusal(
      `${fileName}: ${quote(title)} has the ${stated} weighting, which Sweepbench cannot remove. Measure with the Z weighting.`,
    );
  }
  const setting = above.find(
    ({ text }) =>
      WEIGHTING_SETTING.test(text) && !/noise|ambient|background/i.test(text) && weightingIn(text),
  );
  if (!setting) return 'Z';
  throw new Refusal(
    `${fileName}, row ${setting.row} names a weighting: ${quote(setting.text.trim())}. Were the levels measured with it? ` +
      'Choose which weighting to remove (--weighting A, C, or Z for none).',
    { field: 'weighting', choices: [...WEIGHTINGS] },
  );
}

function isCalledCorrection({ title, above }: CurveText): boolean {
  // A sound pressure level is never a correction, though it may have had one.
  if (/spl/i.test(title) && !/correction/i.test(title)) return false;
  if (CORRECTION.test(normalizedTitle(title))) return true;
  const heading = above.at(-1)?.text ?? '';
  return /\b(corrections?|equali[sz]ation)\b(?!.*[:=])/i.test(heading);
}

/**
 * Returns the curve as a response with no weighting, and adds a warning if a weighting was removed. Sets
 * `signInDoubt` if the file calls it a correction and `options.sign` is not given. Throws a Refusal if the
 * weighting is unclear or not supported.
 */
export function asResponse(
  curve: Curve,
  text: CurveText,
  options: CurveOptions,
  warnings: Set<string>,
): Curve {
  let { points } = curve;
  const weighting = weightingOf(text, options);
  if (weighting !== 'Z') {
    warnings.add(
      `The ${weighting} weighting has been taken off ${quote(curve.label)}, so its values differ from the file’s.`,
    );
    points = points.map((point) => {
      const gainDb = point.gainDb - weightingDb(weighting, point.frequencyHz);
      return { ...point, gainDb: Number(gainDb.toFixed(3)) };
    });
  }
  if (options.sign === 'correction') {
    // Subtracting from 0 avoids the value -0.
    points = points.map(({ frequencyHz, gainDb, phaseDeg }) => ({
      frequencyHz,
      gainDb: 0 - gainDb,
      ...(phaseDeg !== undefined && { phaseDeg: 0 - phaseDeg }),
    }));
  }
  const signInDoubt = options.sign === undefined && isCalledCorrection(text);
  return { ...curve, points, ...(signInDoubt && { signInDoubt }) };
}

/** Returns the warning for a curve that may be a correction and not a response. */
export function describeSignDoubt({ label }: Curve): string {
  return (
    `Check the sign of ${quote(label)}. It is read as a response, but the file calls it a correction. If its values are ` +
    'to be added to the signal, they are the response turned over, and undoing them would double the error ' +
    '(--sign correction). Microphone files often use that word for the response itself (--sign response).'
  );
}
