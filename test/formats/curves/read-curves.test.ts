import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCurves } from '../../../main/formats/curves/read-curves';
import { curveFileSchema, type CurveOptions } from '../../../shared/api/curve-file';
import { Refusal } from '../../../shared/util/refusal';
import { hasOutside, OUTSIDE } from '../../support/outside';

const read = (text: string | Uint8Array, options?: CurveOptions) =>
  readCurves({ name: 'curve.txt', bytes: Buffer.from(text) }, options);
const values = (text: string, options?: CurveOptions) =>
  read(text, options).curves.map(({ points }) => points.flatMap((point) => Object.values(point)));

describe('a table of frequencies and levels', () => {
  it.each([
    '250 98.5\n1000 100.5',
    '250 98,5\n1000 100,5',
    '250, 98.5\n1000, 100.5',
    '* Freq(Hz), SPL(dB)\n250,0, 98,5\n1000,0, 100,5',
    '"Hz", "dB"\n"250", "98.5"\n"1000", "100.5"',
    '250,98.5\n1000,100.5\n',
    '250\t98.5\n1000   100.5',
    '250;98,5\n1 000;100,5',
    '250;98,5\n1.000;100,5',
    '250,000\t98,500\n1000,000\t100,500',
    '"250","98.5"\n"1,000","100.5"',
    '250 Hz 98.5 dB SPL\n1 kHz 100.5 dB SPL',
    '250: 98.5\n1k: 100.5',
    '1000 100.5\n250 98.5',
    'Headphone frequency\n250 98.5\n1000 100.5',
    'Sampled at 48 kHz, booth B\n250,98.5\n1000,100.5',
    'f (kHz) dB\n0.25 98.5\n1 100.5',
    'Booth 2, 12 March 2024\n\n250 98.5 # again\n# moved\n1000 100.5\nEnd of data',
    '* Start Frequency: 0.25 kHz\n* Freq(kHz) SPL(dB)\n0.25 98.5\n1 100.5',
    'Frequency;Level\nkHz;dB\n0,25;98,5\n1;100,5',
    ',gainDb,frequencyHz\n0,98.5,250\n1,100.5,1000',
    'Frequency (Hz)\tLevel (dB)\tCoherence\n0\t3\t1\n250\t98.5\t1\n500\tNaN\t0\n1000\t100.5\t1',
  ])('reads %j', (text) => expect(values(text)).toEqual([[250, 98.5, 1000, 100.5]]));

  it('converts radians where the header says so', () => {
    const [{ points }] = read('freq,dB,phase (rad)\n100,1,0\n200,2,-3.141592653589793').curves;
    expect(points[1]).toEqual({ frequencyHz: 200, gainDb: 2, phaseDeg: -180 });
  });

  it.each([
    'Hz,Left (dB),Right (dB)\n250,1,3\n1000,2,4',
    'Hz L R\n250 1 3\n1000 2 4',
    'Frequency Left ear Right ear\n250 1 3\n1000 2 4',
    'Left,,Right,\nHz,dB,Hz,dB\n250,1,250,3\n1000,2,1000,4',
    'freq,ear,dB\n250,L,1\n250,R,3\n1000,L,2\n1000,R,4',
    'Left\n250 1\n1000 2\nRight\n250 3\n1000 4',
  ])('finds both ears in %j', (text) => {
    expect(read(text).curves.map(({ ear }) => ear)).toEqual(['left', 'right']);
    expect(values(text)).toEqual([
      [250, 1, 1000, 2],
      [250, 3, 1000, 4],
    ]);
  });

  it('says how it took a third column with no header, and lets the user decide', () => {
    const text = '250 98 97\n1000 100 101';
    expect(values(text)).toEqual([
      [250, 98, 1000, 100],
      [250, 97, 1000, 101],
    ]);
    expect(read(text).warnings[0]).toContain('each is taken as a level');
    expect(values(text, { thirdColumn: 'phase' })).toEqual([[250, 98, 97, 1000, 100, 101]]);
  });

  it('keeps a sensitivity line out of the curve', () => {
    const file = read('*1000Hz\t−38,5\n\t\n20\t-1\n2000\t1');
    expect(file).toMatchObject({ scale: 'relative', sensitivity: { text: '1000Hz -38,5', valueDb: -38.5 } });
    expect(file.curves[0].points).toHaveLength(2);
  });

  it('reads a sensitivity with an exponent, and gives no value for a damaged one', () => {
    expect(read('*1000Hz\t-4.11E+01\n20\t-1\n2000\t1').sensitivity?.valueDb).toBe(-41.1);
    expect(read('*1000Hz\tn/a\n20\t-1\n2000\t1').sensitivity).toEqual({ text: '1000Hz n/a', valueDb: null });
  });

  it('flags magnitudes that may be linear', () => {
    expect(read('Frequency,Magnitude\n100,0.51\n1000,0.72').warnings[0]).toContain('may be linear');
  });

  it('leaves the scale unknown where the file does not say', () => {
    expect(read('250 98\n1000 100').scale).toBe('unknown');
    expect(read('Hz,dB SPL\n250,98\n1000,100').scale).toBe('absolute');
  });

  it.each([
    ['250 98\n500 9B\n1000 100', 'row 2, column 2: "9B" is not a number'],
    ['250 98\n500\n1000 100', 'row 2: "500" has 1 value where other rows have 2'],
    ['250 98\n500 97\n1 000 100', 'row 3: "1 000 100" has a space inside its first number'],
    ['25O 98\n500 97\n1000 100', 'row 1, column 1: "25O" is not a number'],
    ['250 98\n500 97\n1.000 100', 'row 3, column 1: it is out of order'],
    [
      '250\t98\n1,000\t100',
      'row 2, column 1: "1,000" is 1000 with a decimal point and 1 with a decimal comma',
    ],
    ['Hz,dB\n250,98,5\n1000,100,5', 'has 3 values where the header has 2'],
    ['250 98\n250 90\n1000 100', '250 Hz is in row 1 too'],
    ['Hz,Impedance (ohm)\n250,32\n1000,33', 'holds no curve'],
    ['1000 98', 'at least two rows'],
    ['hello', 'has no table of numbers'],
  ])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

  it('reads any table the same, however it is separated', () => {
    const row = fc.tuple(fc.integer({ min: 1, max: 2_000_000 }), fc.integer({ min: -12_000, max: 12_000 }));
    const table = fc.uniqueArray(row, { minLength: 2, selector: ([frequency]) => frequency });
    const style = fc.constantFrom('\t.', '\t,', ' .', ' ,', ';.', ';,', ',.');
    const property = fc.property(table, style, (rows, [separator, mark]) => {
      const points = rows.sort((a, b) => a[0] - b[0]).map((cells) => cells.map((cell) => cell / 100));
      const lines = points.map((cells) =>
        cells.map((cell) => String(cell).replace('.', mark)).join(separator),
      );
      expect(values(lines.join('\n'))).toEqual([points.flat()]);
    });
    fc.assert(property, { seed: 6, numRuns: 400 });
  });

  it('either reads or refuses cleanly, whatever the bytes', () => {
    const piece = fc.constantFrom(
      '1',
      '20',
      '3.5',
      '1,600',
      '-',
      'Hz',
      'dB',
      'left',
      'ear',
      'phase',
      '*',
      '"',
      ' ',
      ' ',
      ',',
      ';',
      '\t',
      '\n',
      '\n',
    );
    const text = fc.array(piece, { maxLength: 60, size: 'max' }).map((pieces) => pieces.join(''));
    const property = fc.property(fc.oneof(text, text, fc.uint8Array()), (content) => {
      try {
        curveFileSchema.parse(read(content));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    });
    fc.assert(property, { seed: 6, numRuns: 2000 });
  });
});

describe.skipIf(!hasOutside)('files from other programs', () => {
  const outside = (name: string) => readCurves({ name, bytes: readFileSync(join(OUTSIDE, name)) });

  it.each([
    ['rew_kz_zna_L.txt', 481, 1000, 91.652, 'absolute', undefined],
    ['tweeter.frd', 720, 999.969, 88.6068, 'unknown', undefined],
    ['umik1_7047870_90deg.txt', 615, 1002.579, -0.0193, 'relative', -0.8643],
    ['dayton_emm_15449.txt', 256, 988.89, 0, 'relative', -41.1],
    ['autoeq_hd560s.csv', 695, 998.46, -2.89, 'relative', undefined],
    ['psiaudio_starship_cal.csv', 4999, 1000, 131.26829, 'absolute', undefined],
  ])('reads %s with its %d points', (name, count, frequencyHz, gainDb, scale, sensitivityDb) => {
    const file = outside(name);
    expect(file.curves[0].points).toHaveLength(count);
    expect(file.curves[0].points.find((point) => point.frequencyHz === frequencyHz)?.gainDb).toBe(gainDb);
    expect([file.scale, file.sensitivity?.valueDb]).toEqual([scale, sensitivityDb]);
  });

  it.each([
    ['rew_kz_zna_L.txt', [20, 103.298, 20_000, 56.171]],
    ['tweeter.frd', [1.356, 48.3557, 21_891.365, 87.52]],
    ['umik1_7047870_90deg.txt', [10.054, -3.9156, 20_016.816, -6.296]],
    ['dayton_emm_15449.txt', [20, -1.4, 20_000, 7.6]],
    ['autoeq_hd560s.csv', [20, 2.35, 19_955.54, -20.47]],
    ['psiaudio_starship_cal.csv', [10, 191.52282, 49_990, 172.49808]],
  ])('reads both ends of %s', (name, ends) => {
    const { points } = outside(name).curves[0];
    expect([points[0], points.at(-1)!].flatMap(({ frequencyHz, gainDb }) => [frequencyHz, gainDb])).toEqual(
      ends,
    );
  });

  it('flags the implausible extremes of the psiaudio file', () => {
    expect(outside('psiaudio_starship_cal.csv').warnings[0]).toContain('above 150 dB');
  });
});
