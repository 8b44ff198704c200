import { LIMITS } from './limits';
import { parseTypedNumber, toAsciiSigns, readingsOf } from './numbers';
import { Refusal } from './refusal';
import { roundOffFloatError } from './units';

/** No one writes a value as 000 or 050, so such digits are the tail of a longer number. */
const LEADING_ZERO = /^[-+]?0\d/;

function parseNumber(text: string): number {
  const value = parseTypedNumber(text);
  if (value === null && text.includes(',')) throw commaQuestion(text);
  if (value === null) throw new Refusal(`"${text}" is not a number.`);
  if (LEADING_ZERO.test(text)) {
    throw new Refusal(
      `Is "${text}" the end of a longer number? Write numbers without a thousands separator.`,
    );
  }
  return value;
}

/** Reads one number, from:to, or from:step:to. */
function parseRange(text: string): number[] {
  const parts = text.split(':').map(parseNumber);
  if (parts.length === 1) return parts;
  const [from, step, to] = parts.length === 2 ? [parts[0], 1, parts[1]] : parts;
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (parts.length > 3 || !(count >= 1) || step === 0) {
    throw new Refusal(
      `"${text}" must be from:step:to, with a step that goes from the first value towards the last.`,
    );
  }
  if (count > LIMITS.stimuli) throw new Refusal(`"${text}" has more than ${LIMITS.stimuli} values.`);
  return Array.from({ length: count }, (_, i) => {
    const value = from + i * step;
    const isZero = Math.abs(value) < Math.abs(step) * 1e-9;
    return isZero ? 0 : roundOffFloatError(value);
  });
}

function commaQuestion(word: string): Refusal {
  return new Refusal(
    `What does the comma in "${word}" mean? Write decimals with a point, thousands with no separator, ` +
      'and a space after a comma between two values.',
  );
}

/** True for "8,4,2", "-1,-0.5" and "50,100", which no one means as a single number. */
function isList(word: string): boolean {
  const pieces = word.split(',');
  if (pieces.some((piece) => LEADING_ZERO.test(piece))) return false;
  const canBeOneValue = word.split(':').every((part) => {
    const readings = readingsOf(part);
    return readings[','] !== null || (pieces.length === 2 && readings['.'] !== null);
  });
  if (!canBeOneValue) return true;
  const [first, second] = pieces.map(Number);
  return pieces.length === 2 && first >= 10 && second >= 100 && second <= 10 * first;
}

/** Decides whether the commas separate thousands, decimals or values, and rewrites the words without them. */
function resolveCommas(words: string[], hasCommaBetween: boolean): string[] {
  const withComma = words.filter((word) => word.includes(','));
  const numbers = withComma.flatMap((word) => word.split(':')).filter((part) => part.includes(','));
  const readings = numbers.map(readingsOf);
  if (words.length > 1 && hasCommaBetween) {
    const areThousands =
      readings.every((each) => each['.'] !== null) && numbers.some((each) => /,0\d\d/.test(each));
    if (areThousands) return words.map((word) => word.replaceAll(',', ''));
  } else if (words.length > 1 && !words.some((word) => word.includes('.'))) {
    const isProven =
      readings.some((each) => each['.'] === null) && (numbers.length > 1 || /^-?0,/.test(numbers[0]));
    const areDecimals = isProven && readings.every((each) => each[','] !== null);
    if (areDecimals) return words.map((word) => word.replaceAll(',', '.'));
  }
  const unclear = withComma.find((word) => !isList(word));
  if (unclear) throw commaQuestion(unclear);
  return words.flatMap((word) => word.split(','));
}

/**
 * Reads typed numbers and MATLAB ranges, such as "50, 100, 200", "1,000, 2,000", "0,5 1,5" or "-1:0.25:1".
 * Between semicolons a comma is a decimal mark. Refuses with a question if a comma could mean two things.
 */
export function parseNumbers(text: string): number[] {
  const cleaned = toAsciiSigns(text)
    .replace(/[[\]]/g, '')
    .replace(/\s*:\s*/g, ':');
  if (cleaned.includes(';')) {
    return cleaned
      .split(/[;\s]+/)
      .filter(Boolean)
      .flatMap(parseRange);
  }
  const words = cleaned.split(/,*\s[,\s]*|^,+|,+$/).filter(Boolean);
  const hasCommaBetween = /,\s|\s,/.test(cleaned);
  return resolveCommas(words, hasCommaBetween).filter(Boolean).flatMap(parseRange);
}

/**
 * Reads harmonic numbers, such as "3, 4", "[3 4]", "1-4" or "2:2:10". "none" and an empty text are an empty list.
 * A comma always separates, since the numbers are whole. Throws a Refusal for any other text.
 */
export function parseHarmonicNumbers(text: string): number[] {
  const bare = toAsciiSigns(text)
    .replace(/^\s*\[|\]\s*$/g, '')
    .trim();
  if (/^(none)?$/i.test(bare)) return [];
  const withColons = bare.replace(/(?<=\d)\s*(-|:|to)\s*(?=\d)/g, ':');
  const words = withColons.split(/[\s,;]+/).filter(Boolean);
  const numbers = words.flatMap(parseRange);
  const wrong = numbers.find((number) => !Number.isInteger(number) || number < 1);
  if (wrong !== undefined) throw new Refusal(`A harmonic number is a whole number from 1, not ${wrong}.`);
  return numbers;
}
