import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../main/disk/text';

const TEXT = 'name;level\nMüller µs;−3,5\n';

describe('decoding text', () => {
  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
    'finds %s with or without a BOM',
    (encoding) => {
      for (const addBOM of [true, false]) {
        expect(decodeText(iconv.encode(TEXT, encoding, { addBOM }))).toEqual({ text: TEXT, encoding });
      }
    },
  );

  it('reports the code page that it falls back to', () => {
    const bytes = iconv.encode('café –3', 'windows-1252');
    expect(decodeText(bytes)).toEqual({ text: 'café –3', encoding: 'windows-1252' });
  });

  it('keeps the UTF-8 of a file with one stray byte', () => {
    const bytes = Buffer.concat([Buffer.from('−3 caf'), Buffer.from([0xe9])]);
    expect(decodeText(bytes)).toEqual({ text: '−3 café', encoding: 'utf-8 and windows-1252' });
  });

  it('takes a stated encoding, and refuses an unknown one', () => {
    expect(decodeText(iconv.encode('Шум', 'cp1251'), 'cp1251').text).toBe('Шум');
    expect(() => decodeText(Buffer.from('a'), 'klingon')).toThrow('"klingon" is not a known encoding');
  });
});
