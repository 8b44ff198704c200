// One stimulus is described once for each form that it takes in a run. This joins those texts into one.
import { extent, groups } from 'd3-array';

/** A name in quotation marks is matched too, so that no digit in it counts as a number. */
const NAME_OR_NUMBER = /“[^”]*”|(?<![\p{L}\d.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/gu;
const PLACE = '\u0000';
const BY_LISTENER = '[set for each listener]';
const MOST_WORDS_IN_BRACKETS = 4;
const MOST_CONDITIONS_NAMED = 3;
const SIGNIFICANT_DIGITS = 6;

/** A sentence, and the condition in which it holds. It is empty if it does not apply there. */
export interface Version {
  condition: string;
  text: string;
}

function mapNumbers(text: string, change: (number: string, index: number) => string): string {
  let index = -1;
  return text.replace(NAME_OR_NUMBER, (found) => {
    if (found.startsWith('“')) return found;
    index += 1;
    return change(found, index);
  });
}

function numbersIn(text: string): number[] {
  return (text.match(NAME_OR_NUMBER) ?? []).filter((found) => !found.startsWith('“')).map(Number);
}

function withoutNumbers(text: string): string {
  return mapNumbers(text, () => PLACE);
}

/** Shortens numbers such as 1.4142135623730951, and leaves names as they are. */
export function withShortNumbers(text: string): string {
  return mapNumbers(text, (number) =>
    /\.\d{5}/.test(number) ? String(Number(Number(number).toPrecision(SIGNIFICANT_DIGITS))) : number,
  );
}

/** Splits texts into the words that all begin with, each one's own words, and the words that all end with. */
function splitAtDifference(texts: string[]): { start: string[]; middles: string[][]; end: string[] } {
  const middles = texts.map((text) => text.split(' '));
  const share = (place: number): boolean =>
    middles.every((words) => words.length > 1 && words.at(place) === middles[0].at(place));
  const start: string[] = [];
  const end: string[] = [];
  while (share(0)) start.push(String(middles.map((words) => words.shift())[0]));
  while (share(-1)) end.unshift(String(middles.map((words) => words.pop())[0]));
  return { start, middles, end };
}

/** Returns the sentence with a mark in place of each number that differs for another listener. */
export function markedByListener(text: string, forAnother: string): string {
  if (withoutNumbers(text) === withoutNumbers(forAnother)) {
    const others = numbersIn(forAnother);
    return mapNumbers(text, (number, i) => (Number(number) === others[i] ? number : BY_LISTENER));
  }
  // A value of 0 is often not mentioned at all, so the longer text is the one that has it.
  const [shorter, longer] = [text, forAnother].sort((a, b) => a.length - b.length);
  const { start, middles, end } = splitAtDifference([shorter, longer]);
  return [...start, mapNumbers(middles[1].join(' '), () => BY_LISTENER), ...end].join(' ');
}

/** The texts must differ in their numbers alone. */
function withRanges(texts: string[]): string {
  const numbers = texts.map(numbersIn);
  return mapNumbers(texts[0], (number, i) => {
    const [low, high] = extent(numbers, (each) => each[i]);
    return low === high ? number : `[${low} to ${high}]`;
  });
}

function namesOfConditions(versions: Version[]): string {
  const names = [...new Set(versions.map(({ condition }) => `“${condition}”`))];
  const otherCount = names.length - MOST_CONDITIONS_NAMED;
  return names.slice(0, MOST_CONDITIONS_NAMED).join(', ') + (otherCount > 0 ? ` and ${otherCount} more` : '');
}

/** Returns one text that is true of all versions of a sentence. What differs among them stands in square brackets. */
export function mergeVersions(versions: Version[]): string {
  const wordings = groups(versions, ({ text }) => withoutNumbers(text)).map(([, alike]) => alike);
  const texts = wordings.map((alike) => withRanges(alike.map(({ text }) => text)));
  if (texts.length === 1) return texts[0];
  const { start, middles, end } = splitAtDifference(texts.map((text) => text.replace(/\.$/, '')));
  const isShort = middles.every(
    (words) => words.length <= MOST_WORDS_IN_BRACKETS && !words.join('').includes('['),
  );
  if (isShort && !texts.includes('')) {
    const choices = middles.map((words) => words.join(' ')).join(' or ');
    const fullStop = texts[0].endsWith('.') ? '.' : '';
    return [...start, `[${choices}]`, ...end].join(' ') + fullStop;
  }
  const conditionCount = new Set(versions.map(({ condition }) => condition)).size;
  const sentences = texts.map((text, i) => {
    const isInAll = new Set(wordings[i].map(({ condition }) => condition)).size === conditionCount;
    return text && `${isInAll ? 'In some trials' : `In ${namesOfConditions(wordings[i])}`}: ${text}`;
  });
  return sentences.filter(Boolean).join(' ');
}
