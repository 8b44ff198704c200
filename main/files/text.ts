import iconv from 'iconv-lite';

/** Decodes a user's text file, whichever way it was saved. */
export function decodeText(bytes: Uint8Array): { text: string; encoding: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = buffer[0] === 0xff ? 'utf-16le' : buffer[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return { text: iconv.decode(buffer, encoding), encoding };
}
