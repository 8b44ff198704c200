import { format, getFormatInfo } from 'numfmt';
import { isAmbiguous, readingsOf } from '../../../shared/util/numbers';
import { roundOffFloatError } from '../../../shared/util/units';
import { withUnambiguousDecimal } from './quantity';
import type { Cell } from './table';

const SHOWN_NUMBER = /^(\D*?)([-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:E[-+]\d+)?)(\D*)$/;
const WORDS_OR_UNIT = /[\p{L}%°]/u;

/**
 * Returns a number as its cell shows it: with its leading zeros, its percent sign or its unit. Digits that the
 * format only rounds away are kept. A number that is shown plainly stays a number.
 */
export function shownNumber(value: number, pattern: string): Cell {
  if (pattern === 'General') return value;
  const { isDate, scale } = getFormatInfo(pattern);
  const shown = format(pattern, value, { throws: false, nbsp: false }).trim();
  if (isDate) return shown;
  const [, prefix, grouped, suffix] = SHOWN_NUMBER.exec(shown) ?? [];
  if (grouped === undefined) return WORDS_OR_UNIT.test(shown) ? shown : value;
  const digits = grouped.replaceAll(',', '');
  if (!WORDS_OR_UNIT.test(prefix + suffix)) {
    const isExact = Number(digits) === value && !isAmbiguous(readingsOf(digits));
    return isExact && digits !== String(value) ? digits : value;
  }
  const scaled = scale === 1 ? value : roundOffFloatError(value * scale);
  // A format can show the sign as a word, such as "left".
  if (scaled < 0 && Number(digits) > 0) return shown;
  const exactDigits = Number(digits) === scaled ? digits : String(scaled);
  return prefix + withUnambiguousDecimal(exactDigits) + suffix;
}
