import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Refusal } from '../../shared/util/refusal';

/** Taken where a file is no Unicode. Digits, signs and separators are the same in every Windows code page. */
export const GUESSED_ENCODING = 'windows-1252';

const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const UTF8_LETTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Digits and separators leave zero bytes in fixed places in UTF-16 and UTF-32. */
function wideEncoding(buffer: Buffer): string | undefined {
  const head = buffer.subarray(0, 4096);
  const zeros = [0, 0, 0, 0];
  head.forEach((byte, i) => (zeros[i % 4] += byte === 0 ? 4 / head.length : 0));
  const [a, b, c, d] = zeros;
  if (c > 0.8 && d > 0.8 && a < 0.5) return 'utf-32le';
  if (a > 0.8 && b > 0.8 && d < 0.5) return 'utf-32be';
  if (b + d > 0.6 && b + d > 4 * (a + c)) return 'utf-16le';
  if (a + c > 0.6 && a + c > 4 * (b + d)) return 'utf-16be';
  return undefined;
}

/** UTF-8 that an old editor added to: at least half of its non-ASCII bytes form UTF-8 letters. */
function isMostlyUtf8(buffer: Buffer): boolean {
  const head = buffer.toString('latin1', 0, 2 ** 20);
  const countHigh = (text: string): number => text.replace(/[^\x80-\xff]+/g, '').length;
  const rest = head.replace(UTF8_LETTER, '');
  // East Asian code pages form such letters by chance, but leave their other bytes in runs.
  return countHigh(rest) * 2 <= countHigh(head) && rest !== head && !/[\x80-\xff]{2}/.test(rest);
}

function decodeMixed(buffer: Buffer): string {
  return buffer.toString('latin1').replace(new RegExp(`${UTF8_LETTER.source}|[\\x80-\\xff]`, 'g'), (run) => {
    return iconv.decode(Buffer.from(run, 'latin1'), run.length > 1 ? 'utf-8' : GUESSED_ENCODING);
  });
}

/** Decodes a user's text file, whichever way it was saved. A byte-order mark outranks `encoding`. */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; encoding: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding && (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding))) {
    throw new Refusal(`"${encoding}" is no known encoding. Try utf-8, windows-1252, shift_jis or gbk.`);
  }
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => buffer[i] === byte))?.[0];
  const stated = marked ?? (encoding || wideEncoding(buffer));
  const chosen = stated ?? (isUtf8(buffer) ? 'utf-8' : GUESSED_ENCODING);
  if (chosen === 'utf-8' ? !isUtf8(buffer) : !stated && isMostlyUtf8(buffer)) {
    return { text: decodeMixed(buffer), encoding: `utf-8 and ${GUESSED_ENCODING}` };
  }
  return { text: iconv.decode(buffer, chosen), encoding: chosen };
}

/** The first stretch that no Western language has: the sign of another code page read as the guessed one. */
export function garbledPart(text: string): string | undefined {
  return /[^\0-\x7f\s]{4,}|\ufffd|[ƒ†‡ˆ‰¤¦¨¬¯¸]\S|[¡-¿×÷][À-ÿ]{2}/.exec(text)?.[0];
}
