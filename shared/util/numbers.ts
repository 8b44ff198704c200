export const DECIMAL_MARKS = ['.', ','] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
/** What a text is worth under each decimal mark; null where it is no number under that mark. */
export type Readings = Record<DecimalMark, number | null>;

const GRAMMARS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([, '’])\d{3}(?:\1\d{3})*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** Full-width forms, typographic dashes and special spaces as ASCII. Not NFKC, which turns 10³ into 103. */
export function plainSigns(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2010-\u2015\u2212\ufe63]/g, '-')
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/\s/g, ' ')
    .trim();
}

export function readingsOf(text: string): Readings {
  const plain = plainSigns(text).replace(/^([+-]) /, '$1');
  const read = (mark: DecimalMark): number | null => {
    if (!GRAMMARS[mark].test(plain)) return null;
    const value = Number(plain.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.'));
    return Number.isFinite(value) ? value + 0 : null;
  };
  return { '.': read('.'), ',': read(',') };
}

/** True for "1,600" and "1.600", which are 1.6 in one country and 1600 in the next. */
export function isAmbiguous(readings: Readings): boolean {
  return readings['.'] !== null && readings[','] !== null && readings['.'] !== readings[','];
}

/** A number typed in a form field. A point is the decimal mark that the forms show, so only "1,600" is in doubt. */
export function parseTypedNumber(text: string): number | null {
  const readings = readingsOf(text);
  if (isAmbiguous(readings) && text.match(/[,，]/)) return null;
  return readings['.'] ?? readings[','];
}
