/**
 * Returns the key of a shortcut: a letter in upper case, and any other key by its name. On a layout with
 * other letters, such as Cyrillic or Greek, a key counts as the Latin letter in its place.
 */
export function shortcutKey({ key, code }: Pick<KeyboardEvent, 'key' | 'code'>): string {
  if (key.length > 1) return key;
  const isLatin = /[a-z]/i.test(key);
  const isOtherLetter = !isLatin && /\p{Letter}|\p{Mark}/u.test(key) && code.startsWith('Key');
  return isOtherLetter ? code.slice('Key'.length) : key.toUpperCase();
}
