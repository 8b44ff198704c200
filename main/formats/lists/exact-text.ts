import { cleanCell } from '../tables/table';

/*
 * Reading trims cells, normalises their accents and drops the apostrophe that guards a formula. Text that this
 * would change is exported as an apostrophe and a JSON string, '" padded ", and comes back exactly.
 */

/** Reverses `escapeText`, and removes the apostrophe that keeps a spreadsheet from running a formula. */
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

/**
 * Returns JSON in printable ASCII, which no spreadsheet alters. `_x` is escaped too, since it starts an
 * escape in xlsx.
 */
export function asciiJson(value: unknown): string {
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]|_(?=x[\da-f]{4}_)/gi, escape);
}

/** Returns the text unchanged if it would be read back exactly, and otherwise in the escaped form. */
export function escapeText(text: string): string {
  const fragile = /^'|[\p{Cc}\p{Cs}\p{Cn}\ufffd]|_x[\da-f]{4}_|^[-+]?[\d.' ’]*,\d/iu;
  // The library that writes workbooks looks texts up in a plain object, where it finds "constructor" too.
  const isObjectKey = text in Object.prototype;
  return cleanCell(text) === text && !fragile.test(text) && !isObjectKey ? text : `'${asciiJson(text)}`;
}
