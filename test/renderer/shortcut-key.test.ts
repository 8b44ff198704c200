import { expect, it } from 'vitest';
import { shortcutKey } from '../../renderer/controls/shortcut-key';

it.each([
  ['English', 's', 'KeyS', 'S'],
  ['Russian', 'ы', 'KeyS', 'S'],
  ['Greek', 'Ζ', 'KeyZ', 'Z'],
  ['German, whose Z lies elsewhere', 'z', 'KeyY', 'Z'],
  ['Dvorak, with punctuation on a letter’s place', ';', 'KeyZ', ';'],
  ['any, for a named key', 'Delete', 'Delete', 'Delete'],
])('reads a shortcut’s key on the layout: %s', (_, key, code, expected) => {
  expect(shortcutKey({ key, code })).toBe(expected);
});
