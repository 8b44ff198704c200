import { cleanCell } from '../tables/table';

/*
 * Reading trims cells, tidies their accents and drops the apostrophe that guards a formula. Text that this
 * would change is exported as an apostrophe and a JSON string, '" padded ", and comes back exactly.
 */

export function unescapeText(text: string): string {
  if (/^'".*"$/s.test(text)) {
    try {
      return JSON.parse(text.slice(1)) as string;
    } catch {
      return text;
    }
  }
  return /^'[=+\-@]/.test(text) ? text.slice(1) : text;
}

/** JSON in printable ASCII, which no reader or spreadsheet alters. `_x` starts an escape in xlsx. */
export function asciiJson(value: unknown): string {
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]|_(?=x[\da-f]{4}_)/gi, escape);
}

export function escapeText(text: string): string {
  const fragile = /^'|[\p{Cc}\p{Cs}\p{Cn}\ufffd]|_x[\da-f]{4}_|^[-+]?[\d.' ’]*,\d/iu;
  return cleanCell(text) === text && !fragile.test(text) ? text : `'${asciiJson(text)}`;
}
