import { randomBytes } from 'node:crypto';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeXlsxFile, { type SheetData } from 'write-excel-file/node';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import type { ListOptions } from '../../../shared/api/list-import';

const LIST = [
  ['freq', 'level', 'dur'],
  [1000, 60.125, 300],
];
const workbook = (sheets: Record<string, SheetData>) =>
  writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
const stimuli = async (bytes: Uint8Array, options?: ListOptions) =>
  requireStimuli(await readList({ name: 'list.xlsx', bytes }, options));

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
