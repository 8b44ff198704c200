export const DECIMAL_MARKS = ['.', ','] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
/** The value of a text under each decimal mark, or null if it is not a number under that mark. */
export type Readings = Record<DecimalMark, number | null>;

const NUMBER_PATTERNS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([, '’])\d{3}(?:\1\d{3})*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/**
 * Converts full-width forms, typographic dashes and special spaces to ASCII, and trims the text. Unicode’s
 * NFKC is not used, because it turns 10³ into 103.
 */
export function toAsciiSigns(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2010-\u2015\u2212\ufe63]/g, '-')
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/\s/g, ' ')
    .trim();
}

/** Reads a text as a number twice: with a decimal point, and with a decimal comma. */
export function readingsOf(text: string): Readings {
  const plain = toAsciiSigns(text).replace(/^([+-]) /, '$1');
  const read = (mark: DecimalMark): number | null => {
    if (!NUMBER_PATTERNS[mark].test(plain)) return null;
    const thousandsSeparators = mark === '.' ? /[, '’]/g : /[. '’]/g;
    const value = Number(plain.replace(thousandsSeparators, '').replace(',', '.'));
    // Adding 0 turns −0 into 0.
    return Number.isFinite(value) ? value + 0 : null;
  };
  return { '.': read('.'), ',': read(',') };
}

/** True for "1,600" and "1.600", which are 1.6 in one country and 1600 in the next. */
export function isAmbiguous(readings: Readings): boolean {
  return readings['.'] !== null && readings[','] !== null && readings['.'] !== readings[','];
}

/**
 * Reads a number typed in a form. Returns null if it is not a number, or is ambiguous like "1,600". The forms
 * show a decimal point, so "1.600" is read as 1.6.
 */
export function parseTypedNumber(text: string): number | null {
  const readings = readingsOf(text);
  if (isAmbiguous(readings) && text.match(/[,，]/)) return null;
  return readings['.'] ?? readings[','];
}
