import { describe, expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { readComponents } from '../../main/formats/components/read-components';
import { readList } from '../../main/formats/lists/read-list';
import { writeList } from '../../main/formats/lists/write-list';
import { parsedSession, problemIn } from '../support/sounds';

const read = (text: string) => readComponents({ name: 't.csv', bytes: Buffer.from(text) });
const rowsOf = ({ table }) => table.map((row) => Object.values(row));
const ROWS = [
  [1000, -6.5, 90],
  [1250.5, 0, -45],
];

describe('a table of components', () => {
  it.each([
    'frequencyHz,gainDb,phaseDeg\n1000,-6.5,90\n1250.5,0,-45\n',
    '\ufeffFrequency (Hz)\tGain (dB)\tPhase (deg)\r\n1000\t−6.5\t90\r\n1250.5\t0\t-45\r\n\r\n',
    'n;Phase [°];Level [dB];f [kHz]\n1;90;-6,5;1\n2;-45;0;1,2505',
    '# freq gain phase\n1.000000e+03 -6.500000e+00 9.000000e+01\n1.250500e+03 0.000000e+00 -4.500000e+01',
    ',frequency_hz,gain_db,phase_rad\n0,1000,-6.5,1.5707963267948966\n1,1250.5,0,-0.7853981633974483',
    '#,Hz,dB,deg\n1,1000,-6.5,90\n2,1250.5,0,-45',
    'Masker of Study 2\nFrequency\tGain\tPhase\n1 kHz\t-6.5 dB\t90°\n1250.5 Hz\t0 dB\t-45°',
    'frequency,gain,phase,remarks\nkHz,-,,\n1,-6.5,90,the edge\n1.2505,0,-45,',
    '   1000   -6.5   90\n   1250.5   0   -45',
  ])('is read from %j', (text) => {
    expect(rowsOf(read(text))).toEqual(ROWS);
  });

  it('is read from the sheet of a workbook that has it', async () => {
    const sheets = [
      { sheet: 'Notes', data: [['made in', 2026]] },
      { sheet: 'Masker', data: [['f', 'gain', 'phase'], ...ROWS] },
    ];
    const result = readComponents({ name: 't.xlsx', bytes: await writeXlsxFile(sheets).toBuffer() });
    expect(rowsOf(result)).toEqual(ROWS);
    expect(result.notes).toEqual(['Only the sheet "Masker" was read.']);
  });

  it('says what it assumed', () => {
    expect(read('500\n700')).toEqual({
      table: [500, 700].map((frequencyHz) => ({ frequencyHz, gainDb: 0, phaseDeg: 0 })),
      level: null,
      notes: ['With no header, the columns were read as: frequency in Hz.'],
    });
    expect(read('f,gain,phase\n0.5,0,3.14').notes.join()).toMatch(/If they are kHz.*If they are radians/);
  });

  it.each([
    ['f,Level (dB SPL)\n500,54.1\n700,60', { levelDb: 60, levelUnit: 'spl' }],
    ['f,level\nHz,dBFS\n500,-35.9 dBFS\n700,-30 dB', { levelDb: -30, levelUnit: 'fs' }],
  ])('gives each component the level that %j states', (text, level) => {
    expect(read(text)).toMatchObject({ level, table: [{ gainDb: -5.9 }, { gainDb: 0 }] });
  });

  it.each([
    ['f,amplitude\n500,0.5', /column "amplitude"/],
    ['f,gain,delay (ms)\n500,0,1', /column "delay \(ms\)"/],
    ['f,level (dB HL)\n500,20', /has levels in dB HL/],
    ['f,level\n500,60 dB SPL', /needs a column with the title "level \(dB SPL\)"/],
    ['f,gain\n500,0\n700,900', /component 2\): the gain must be at most 200 dB/],
    ['f,gain,level\n500,0,1', /two columns for the gain/],
    ['gain,phase\n0,1', /no column of frequencies/],
    ['1,500,0\n2,700,0', /needs a header/],
    ['f,gain\n500,0\n700,', /row 3 \(component 2\): the gain is missing/],
    ['f,gain\n500,0\n7oo,0', /component 2\): the frequency cannot be "7oo"/],
    ['f,gain\n500,0\n-700,0', /component 2\): the frequency must be more than 0/],
    ['f,gain\n500,0\nf,gain\n700,0', /component 2\): the frequency cannot be "f"/],
    ['f\tgain\n1,500\t0', /"1,500" can be read in two ways/],
    ['f,gain\nNaN,0\n700,0', /component 1\): the frequency cannot be "NaN"/],
    ['f,,phase\n500,-6,0', /column with no title/],
    ['f\n1000,5', /has 2 cells/],
    ['no numbers here', /no row of numbers/],
    ['100\n'.repeat(10_001), /Component 10001 is the first past the limit/],
  ])('is refused with the cause: %#', (text, message) => {
    expect(problemIn(() => read(text)).message).toMatch(message);
  });
});

describe('a list of stimuli', () => {
  it.each(['csv', 'xlsx'] as const)(
    'keeps components through %s, beside labels such as "from"',
    async (format) => {
      const common = { kind: 'components', levelDb: 50 };
      const { stimuli } = parsedSession([
        {
          ...common,
          name: 'a',
          from: 3,
          to: 9,
          parameters: { Δf: 2.125 },
          formulas: { frequencyHz: 'n * Δf' },
        },
        { ...common, name: 'b', table: [{ frequencyHz: 440.5, gainDb: -3 }], levelPer: 'component' },
        { ...common, name: 'c', to: 2, formulas: { frequencyHz: 'uniform(1, 9)' }, seed: 7, fresh: true },
        { name: 'd', kind: 'tone', frequencyHz: 1000, levelDb: 50, labels: { from: 'here', table: 'two' } },
      ]);
      const list = await readList({ name: `list.${format}`, bytes: await writeList(stimuli, format) }, {});
      expect(list.problems).toEqual([]);
      expect(list.stimuli).toEqual(stimuli);
    },
  );
});
