import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeXlsxFile, { type SheetData } from 'write-excel-file/node';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import { writeList } from '../../../main/formats/lists/write-list';
import type { ListOptions } from '../../../shared/api/list-import';
import { casePath } from '../../support/cases';

const LIST = [
  ['freq', 'level', 'dur'],
  [1000, 60.125, 300],
];
const workbook = (sheets: Record<string, SheetData>) =>
  writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
const stimuli = async (bytes: Uint8Array, options?: ListOptions) =>
  requireStimuli(await readList({ name: 'list.xlsx', bytes }, options));

const caseBytes = (name: string) => readFileSync(casePath(`${name}/list.xlsx`));

async function withDurationCell(cell: string) {
  const files = unzipSync(await workbook({ List: LIST }));
  const path = 'xl/worksheets/sheet1.xml';
  return zipSync({ ...files, [path]: strToU8(strFromU8(files[path]).replace(/<c r="C2".*?<\/c>/, cell)) });
}

describe('a workbook', () => {
  it('is read from the sheet that holds the list', async () => {
    const bytes = await workbook({ Notes: [['Pilot study']], List: LIST });
    expect(await stimuli(bytes)).toMatchObject([{ frequencyHz: 1000, levelDb: 60.125 }]);
  });

  it('asks which sheet is meant where two hold a list', async () => {
    const bytes = await workbook({ Old: LIST, New: [LIST[0], [2000, 50, 300]] });
    await expect(stimuli(bytes)).rejects.toThrow('Several sheets hold a list: "Old", "New"');
    expect(await stimuli(bytes, { sheet: 'New' })).toMatchObject([{ levelDb: 50 }]);
    expect(await stimuli(bytes, { sheet: 1 })).toMatchObject([{ levelDb: 60.125 }]);
  });

  it('gives a merged cell to each of its rows', async () => {
    const data = [
      ['freq', 'level', 'ear'],
      [1000, 60, { value: 'L', rowSpan: 2 }],
      [2000, 60, null],
    ];
    expect(await stimuli(await workbook({ List: data }))).toMatchObject([{ ear: 'left' }, { ear: 'left' }]);
  });

  it.each([
    ['<c r="C2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', 'Row 2, column "dur": "#DIV/0!" is not a number'],
    ['<c r="C2"><f>A2/2</f><v></v></c>', 'FORMULA WITHOUT A SAVED RESULT'],
    ['<c r="XFD2"><v>1</v></c>', 'limit of 256'],
  ])('takes no default for the cell %s', async (cell, message) => {
    await expect(stimuli(await withDurationCell(cell))).rejects.toThrow(message);
  });

  it.each([
    ['xlsx-percent', [{ amDepth: 0.5 }, { amDepth: 1 }]],
    [
      'xlsx-format-unit',
      [
        { levelDb: 30, levelUnit: 'hl' },
        { levelDb: 40, levelUnit: 'hl' },
      ],
    ],
    [
      'xlsx-format-zeros',
      [
        { name: '001', labels: { code: '007' } },
        { name: '002', labels: { code: '012' } },
      ],
    ],
  ])('is read as its sheet shows it: %s', async (name, expected) => {
    expect(await stimuli(caseBytes(name))).toMatchObject(expected);
  });

  it.each([
    [1234.5, '0', 1234.5],
    [1234.5, '#,##0.00', 1234.5],
    [1000, '#,##0', 1000],
    [1000, '0.000', 1000],
    [1234.5, '0.00E+00', 1234.5],
    [1234.5, '#,##0 "Hz"', 1234.5],
    [1.125, '0.0 "kHz"', 1125],
    [1125, '0.0, "kHz"', 1125],
    [500, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 500],
  ])('gives %d in the format %s all its digits, and its unit', async (value, format, frequencyHz) => {
    const bytes = await workbook({ List: [LIST[0], [{ value, format }, 60, 300]] });
    expect(await stimuli(bytes)).toMatchObject([{ frequencyHz }]);
  });

  it('takes no number that its sheet shows as a date', async () => {
    const bytes = await workbook({ List: [LIST[0], [{ value: 1000, format: 'yyyy-mm-dd' }, 60, 300]] });
    await expect(stimuli(bytes)).rejects.toThrow('"1902-09-26" is not a number');
  });

  it('names a formula that a script has left uncalculated, and a hidden row', async () => {
    await expect(stimuli(caseBytes('xlsx-formula-zero'))).rejects.toThrow(/Row 3.*=C2\+5.*save it there/);
    const { notes } = await readList({ name: 'list.xlsx', bytes: caseBytes('xlsx-hidden-rows') });
    expect(notes).toContainEqual(expect.stringMatching(/1 hidden row \(number 3\)/));
  });

  it('is read with namespace prefixes, texts in parts, and formatting down to its last row', async () => {
    const files = unzipSync(await workbook({ List: LIST }));
    const text = (content: string) => `<x:c t="inlineStr"><x:is>${content}</x:is></x:c>`;
    const header = ['name', 'freq', 'level'].map((title) => text(`<x:t>${title}</x:t>`)).join('');
    const name = text(
      '<x:r><x:t>a &amp; </x:t></x:r><x:r><x:t>b_x0041_</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh>',
    );
    const rows = `<x:row>${header}</x:row><x:row>${name}<x:c><x:v>500</x:v></x:c><x:c><x:f>6*10</x:f><x:v>60</x:v></x:c></x:row>`;
    const sheet = `<x:worksheet xmlns:x="x"><x:sheetData>${rows}<x:row r="1048576"><x:c r="XFD1048576" s="0"/></x:row></x:sheetData></x:worksheet>`;
    const bytes = zipSync({ ...files, 'xl/worksheets/sheet1.xml': strToU8(sheet) });
    expect(await stimuli(bytes)).toMatchObject([{ name: 'a & bA', frequencyHz: 500, levelDb: 60 }]);
  });

  it.each(['constructor', '__proto__', 'toString'])('is written with a stimulus called %s', async (name) => {
    const [stimulus] = await stimuli(await workbook({ List: LIST }));
    expect(await stimuli(await writeList([{ ...stimulus, name }], 'xlsx'))).toMatchObject([{ name }]);
  });

  it('is refused by its stated size before it is unpacked', async () => {
    const bytes = Buffer.from(zipSync({ 'xl/workbook.xml': randomBytes(2 ** 20) }));
    bytes.writeUInt32LE(2 ** 28, bytes.lastIndexOf('PK\x01\x02') + 24);
    await expect(stimuli(bytes)).rejects.toThrow('unpacked, is 256 MB, more than the limit of 128 MB');
  });

  it('is refused in words when it is cut short', async () => {
    const bytes = (await workbook({ List: LIST })).subarray(0, 900);
    await expect(stimuli(bytes)).rejects.toThrow('list.xlsx cannot be read as an xlsx workbook');
  });
});
