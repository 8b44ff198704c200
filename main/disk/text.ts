import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Refusal } from '../../shared/util/refusal';

/** Assumed if a file is not Unicode. Digits, signs and separators are the same in every Windows code page. */
export const GUESSED_ENCODING = 'windows-1252';

const BYTE_ORDER_MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Detects UTF-16 and UTF-32, in which digits and separators have zero bytes at fixed positions. */
function detectWideEncoding(buffer: Buffer): string | undefined {
  const head = buffer.subarray(0, 4096);
  const zeroShares = [0, 0, 0, 0];
  for (let i = 0; i < head.length; i++) {
    if (head[i] === 0) zeroShares[i % 4] += 4 / head.length;
  }
  // The share of zeros in the first, second, third and fourth byte of each group of four.
  const [a, b, c, d] = zeroShares;
  if (c > 0.8 && d > 0.8 && a < 0.5) return 'utf-32le';
  if (a > 0.8 && b > 0.8 && d < 0.5) return 'utf-32be';
  if (b + d > 0.6 && b + d > 4 * (a + c)) return 'utf-16le';
  if (a + c > 0.6 && a + c > 4 * (b + d)) return 'utf-16be';
  return undefined;
}

/**
 * True for UTF-8 with some text added in a code page: at least half of the non-ASCII bytes are valid UTF-8.
 */
function isMostlyUtf8(buffer: Buffer): boolean {
  const head = buffer.toString('latin1', 0, 2 ** 20);
  const countNonAscii = (text: string): number => text.replace(/[^\x80-\xff]+/g, '').length;
  const rest = head.replace(UTF8_SEQUENCE, '');
  // East Asian code pages form valid UTF-8 by chance, but their remaining bytes come in runs.
  return countNonAscii(rest) * 2 <= countNonAscii(head) && rest !== head && !/[\x80-\xff]{2}/.test(rest);
}

/** Decodes each valid UTF-8 sequence as UTF-8, and every other byte in the guessed encoding. */
function decodeMixed(buffer: Buffer): string {
  const nonAscii = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, 'g');
  return buffer.toString('latin1').replace(nonAscii, (sequence) => {
    const encoding = sequence.length > 1 ? 'utf-8' : GUESSED_ENCODING;
    return iconv.decode(Buffer.from(sequence, 'latin1'), encoding);
  });
}

function encodingFromByteOrderMark(buffer: Buffer): string | undefined {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, i) => buffer[i] === byte)) return encoding;
  }
  return undefined;
}

/**
 * Decodes a text file, and returns the text and the encoding that was used. A byte-order mark overrides
 * `encoding`. With neither, the encoding is detected. Throws a Refusal if `encoding` is unknown.
 */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; encoding: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding && (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding))) {
    throw new Refusal(`"${encoding}" is not a known encoding. Try utf-8, windows-1252, shift_jis or gbk.`);
  }
  const stated = encodingFromByteOrderMark(buffer) ?? (encoding || detectWideEncoding(buffer));
  const chosen = stated ?? (isUtf8(buffer) ? 'utf-8' : GUESSED_ENCODING);
  const isMixed = chosen === 'utf-8' ? !isUtf8(buffer) : !stated && isMostlyUtf8(buffer);
  if (isMixed) {
    return { text: decodeMixed(buffer), encoding: `utf-8 and ${GUESSED_ENCODING}` };
  }
  return { text: iconv.decode(buffer, chosen), encoding: chosen };
}

/**
 * Returns the first run of characters that no Western language has, if there is one. It shows that the file
 * is in another code page than the guessed one.
 */
export function garbledPart(text: string): string | undefined {
  return /[^\0-\x7f\s]{4,}|\ufffd|[ƒ†‡ˆ‰¤¦¨¬¯¸]\S|[¡-¿×÷][À-ÿ]{2}/.exec(text)?.[0];
}
