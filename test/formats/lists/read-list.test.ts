import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import { listPreviewSchema, type ListOptions } from '../../../shared/api/list-import';
import { Refusal } from '../../../shared/util/refusal';
import { hasOutside, OUTSIDE } from '../../support/outside';

const read = (text: string | Buffer, options?: ListOptions) =>
  readList({ name: 'list.csv', bytes: Buffer.from(text) }, options);
const stimuli = async (text: string | Buffer, options?: ListOptions) =>
  requireStimuli(await read(text, options));

describe('an ordinary list', () => {
  const expected = [
    { name: 'a', kind: 'schroeder', rateHz: 12.5, lowHz: 1600, curvature: -1, durationMs: 400, levelDb: 65 },
  ];
  it.each([
    [
      'field names',
      'name,kind,rateHz,lowHz,highHz,curvature,durationMs,levelDb\na,schroeder,12.5,1600,6400,-1,400,65',
    ],
    ['usual names', 'NAME\tF0\tf1\tf2\tC\tdur\tLevel\r\na\t12.5\t1600\t6400\t−1\t400\t65\r\n'],
    ['units in the header', 'name,F0 [Hz],f1 (kHz),f2/kHz,C,dur_s,level in dB SPL\na,12.5,1.6,6.4,-1,0.4,65'],
    ['units in the cells', 'name,F0,f1,f2,C,dur,level\na,12.5Hz,1.6 kHz,6.4k,-1,0.4 s,65 dB SPL'],
    ['a row of units', 'name,F0,f1,f2,C,dur,level\n,Hz,kHz,kHz,,(s),dB\na,12.5,1.6,6.4,-1,0.4,65'],
    [
      'European numbers',
      'sep=;\nStudy 1, day 2\n\nname;F0;f1;f2;C;dur;level\n;;;\na;12,5;1.600;6 400;-1;400;65',
    ],
    ['an index column', ',name,F0,f1,f2,C,dur,level\n0,a,12.5,1600,6400,-1,400,65'],
    ['harmonic numbers', 'name,F0,harmonics,direction,dur,level,type\na,12.5,128-512,up,400,65,classic'],
    ['a totals row', 'name, F0, f1, f2, dur, level\n"a", 12.5, 1600, 6400, 400, 65\nTotal,,,,400,'],
    ['a Markdown table', '|name|F0|f1|f2|dur|level|\n|---|---|---|---|---|---|\n|a|12.5|1600|6400|400|65|'],
  ])('reads with %s', async (_, text) => expect(await stimuli(text)).toMatchObject(expected));

  it('takes the usual words for values', async () => {
    const text =
      'type,F0,f1,f2,C,M,ear,snap rate,level\nClassic,50,100,900,1,,L,yes,60\ntapered,50,100,900,,8,R,no,60\nFM,50,100,900,1,n/a,,,-30 dBFS';
    expect(await stimuli(text)).toMatchObject([
      { kind: 'schroeder', edge: 'hard', curvature: 1, ear: 'left', snapRate: true, levelUnit: 'spl' },
      { kind: 'schroeder', edge: 'power-law', taperOrder: 8, ear: 'right', snapRate: false },
      { kind: 'fm-sweep', direction: 'falling', levelDb: -30, levelUnit: 'fs' },
    ]);
  });

  it('says which fields took their defaults, and keeps unknown columns as labels', async () => {
    const preview = await read(
      'freq;level;block;phase;weight\n1000;60,5;007;training;1,5\n2000;60;008;test;2',
    );
    expect(preview.stimuli[0]).toMatchObject({
      name: 'tone 1',
      labels: { block: '007', phase: 'training', weight: '1.5' },
    });
    expect(preview.defaults.slice(0, 2)).toEqual([
      { field: 'kind', value: 'tone (from the columns)', rows: 2 },
      { field: 'name', value: 'the kind and a number', rows: 2 },
    ]);
    expect(preview.defaults).toContainEqual({ field: 'durationMs', value: '500', rows: 2 });
  });

  it('takes the sign of the curvature from the kind', async () => {
    const text =
      'type,F0,f1,f2,level\nSchroeder+,50,100,900,60\nSchr−,50,100,900,60\npositive Schroeder,50,100,900,60';
    expect(await stimuli(text)).toMatchObject([{ curvature: 1 }, { curvature: -1 }, { curvature: 1 }]);
  });

  it('lets the user map a list with no header', async () => {
    const mapping = { '#1': 'frequencyHz:kHz', '#2': 'levelDb' };
    expect(await stimuli('1\t60\n2\t55', { mapping })).toMatchObject([
      { frequencyHz: 1000 },
      { levelDb: 55 },
    ]);
  });

  it.skipIf(!hasOutside)('shows the numbers of the PsychoPy list', async () => {
    const preview = await read(readFileSync(join(OUTSIDE, 'psychopy_trialTypes_eu.csv')));
    expect(preview.rows.map(({ cells }) => cells[5])).toEqual([1.1, 2, null, 3.5, 2.1, 1]);
    expect(preview.readAs).toMatchObject({ delimiter: ';', decimal: ',' });
  });
});

describe('a doubtful list', () => {
  it('asks about a near miss, and takes the answer', async () => {
    const text = 'freq,levlDb\n1000,60';
    expect((await read(text)).columns[1].question?.suggestion).toBe('levelDb');
    await expect(stimuli(text)).rejects.toThrow('--map "levlDb=levelDb"');
    expect(await stimuli(text, { mapping: { levlDb: 'levelDb' } })).toMatchObject([{ levelDb: 60 }]);
  });

  it('never guesses a level, and fills one only where it is lacking', async () => {
    await expect(stimuli('freq\n1000\n2000')).rejects.toThrow('--set levelDb=VALUE');
    expect(await stimuli('freq,level\n1000,50\n2000,', { fill: { levelDb: '-30 dBFS' } })).toMatchObject([
      { levelDb: 50, levelUnit: 'spl' },
      { levelDb: -30, levelUnit: 'fs' },
    ]);
  });

  it('asks whether a duration of 0.4 is in seconds', async () => {
    const text = 'freq,dur,level\n1000,0.4,60';
    await expect(stimuli(text)).rejects.toThrow('Is it in s or in ms?');
    expect(await stimuli(text, { mapping: { dur: 'durationMs:s' } })).toMatchObject([{ durationMs: 400 }]);
  });

  it('asks for the decimal mark where nothing proves it', async () => {
    const text = 'freq (Hz);level\n1.600;60';
    await expect(stimuli(text)).rejects.toThrow(
      'Row 2, column "freq (Hz)": "1.600" is 1.6 with a decimal point and 1600',
    );
    expect(await stimuli(text, { decimal: ',' })).toMatchObject([{ frequencyHz: 1600 }]);
  });

  it('asks for the encoding of text that is not Western', async () => {
    const bytes = iconv.encode('name,freq,level\nСигнал,1000,60', 'cp1251');
    await expect(stimuli(bytes)).rejects.toThrow('--encoding');
    expect(await stimuli(bytes, { encoding: 'cp1251' })).toMatchObject([{ name: 'Сигнал' }]);
  });

  it.each([
    ['freq,level\n1000,60,5', 'Row 2: It has 3 cells, but the header has 2'],
    ['freq,level\n1000,40 dB SL', 'Row 2, column "level": "40 dB SL" has a unit that levelDb does not take'],
    ['freq,level (dB SL)\n1000,40', 'Column "level (dB SL)": It is not a field'],
    [
      'freq,level (dB SPL),unit\n1000,-20,dBFS',
      'It makes levelUnit fs, but column "level (dB SPL)" makes it spl',
    ],
    ['freq,level,levelDb\n1000,60,70', 'It gives levelDb, as column "level" does'],
    ['freq,level,dur\n\n1000,60,#REF!', 'Row 3, column "dur": "#REF!" is not a number'],
    ['freq,level,atten\n1000,90,40', 'Column "atten": It would not change the sound'],
    ['freq,level\n1000,600', 'levelDb must be at most 200, not 600'],
    ['name,freq,level\na,1000,60\na,2000,60', 'Row 3, column "name": "a" is the name of row 2 too'],
    ['name,parts,level\nm,a + b,50', 'A mix has no levelDb'],
    ['F0,f1,f2,C,direction,level\n50,100,900,1,up,60', 'It is rising, but a curvature of 1 is falling'],
    ['name,freq,level\n"a,1000,60', 'row 2: a quotation mark is not closed'],
    ['freq,level\n', 'There are no rows below the header'],
    [' \n', 'list.csv is empty'],
  ])('refuses %j', (text, message) => expect(stimuli(text)).rejects.toThrow(message));

  it('refuses past the limits', async () => {
    await expect(read(`freq,level\n${'1000,60\n'.repeat(20_001)}`)).rejects.toThrow('limit of 20000 stimuli');
    await expect(read('a,'.repeat(300))).rejects.toThrow('limit of 256');
  });

  it('either reads or refuses cleanly, whatever the bytes', async () => {
    const words = [
      'name',
      'kind',
      'F0',
      'f1',
      'level',
      'dur',
      'parts',
      'tone',
      'mix',
      'freq',
      '__proto__',
      'constructor',
    ];
    const piece = fc.constantFrom(
      ...words,
      '1',
      '1,5',
      '1.600',
      '−',
      'kHz',
      '[',
      '"',
      "'",
      ',',
      ',',
      ';',
      '\t',
      '\n',
      '\n',
    );
    const text = fc
      .array(piece, { maxLength: 60, size: 'max' })
      .map((pieces) => Buffer.from(pieces.join('')));
    const property = fc.asyncProperty(fc.oneof(text, text, fc.uint8Array()), async (bytes) => {
      const result = await read(Buffer.from(bytes)).catch((error) => error);
      if (!(result instanceof Refusal)) listPreviewSchema.parse(result);
    });
    await fc.assert(property, { seed: 6, numRuns: 600 });
  });
});

it('names the column’s own unit for a mistyped number', async () => {
  const bytes = Buffer.from('name;kind;frequencyHz;levelDb;dur (s)\na;tone;1000;60;0,4o\n');
  const { problems } = await readList({ name: 'list.csv', bytes });
  expect(problems.map(({ message }) => message)).toEqual([
    expect.stringMatching(/is mistyped.* Give it in s\.$/),
  ]);
});
