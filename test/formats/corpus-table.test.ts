import { describe, expect, it } from 'vitest';
import { corpusCsv, readCorpusTable } from '../../main/formats/corpus/corpus-table';

const read = (content: string | Uint8Array) =>
  readCorpusTable({ name: 'corpus.csv', bytes: Buffer.from(content) }).map(({ file, labels }) => ({
    file,
    ...Object.fromEntries(labels),
  }));

describe('the table of a corpus', () => {
  const ROWS = [
    { file: 'f1/01.wav', list: '01', text: 'Grüße, Anna' },
    { file: 'f1/02.wav', list: '2' },
  ];
  const CLEAN = 'file,list,text\nf1/01.wav,01,"Grüße, Anna"\nf1/02.wav,2,\n';

  it.each([
    ['as it is written', CLEAN],
    [
      'from a German Excel',
      Buffer.from('File;List;Text\r\nf1\\01.wav;01;Grüße, Anna\r\nf1\\02.wav;2;\r\n;;\r\n', 'latin1'),
    ],
    [
      'as Unicode text',
      Buffer.from('\ufefffile\tlist\ttext\r\nf1/01.wav\t01\tGrüße, Anna\r\nf1/02.wav\t2\r\n', 'utf16le'),
    ],
    [
      'with a title and spaces',
      'Lists of 2024\n\nFile name, list, text\n./f1/01.wav, 01,"Grüße, Anna"\n\nf1/02.wav , 2,\n',
    ],
    ['from R', '"","file","list","text"\n"1","f1/01.wav","01","Grüße, Anna"\n"2","f1/02.wav","2",""\n'],
    ['joined from two', 'file,list,text\nf1/01.wav,01,"Grüße, Anna"\nfile,list,text\nf1/02.wav,2,'],
    ['with decomposed accents', CLEAN.normalize('NFD')],
  ])('is read %s', (_, content) => {
    expect(read(content)).toEqual(ROWS);
  });

  it.each([
    ['name,list\na.wav,1', 'has no column called "file"'],
    ['file,list\n', 'lists no recordings'],
    ['file,list,List\na.wav,1,2', 'two columns called "list"'],
    ['file,list\n,1', 'row 2: it names no file'],
    ['file,text\na.wav,Yes, please', 'row 2: "please" is in a column with no heading'],
  ])('%j is refused', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it('is written so that any label stays text, and is read back as it was', () => {
    const texts = ['=1+1', '-3', '@home', 'a "b", c', '007', '1e3', 'NA', 'true'];
    const bytes = corpusCsv(
      texts.map((text, i) => ({ file: `${i}.wav`, labels: new Map([['text', text]]) })),
    );
    expect(read(bytes).map(({ text }) => text)).toEqual(texts);
    expect(Buffer.from(bytes).toString()).not.toMatch(/,"?[=@]/);
  });
});
