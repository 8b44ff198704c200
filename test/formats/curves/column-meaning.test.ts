import { describe, expect, it } from 'vitest';
import { readCurves } from '../../../main/formats/curves/read-curves';
import type { CurveOptions } from '../../../shared/api/curve-file';
import { caseText } from '../../support/cases';
import { problemIn } from '../../support/sounds';

const read = (text: string, options?: CurveOptions) =>
  readCurves({ name: 'curve.csv', bytes: Buffer.from(text) }, options);
const gains = (text: string, options?: CurveOptions) =>
  read(text, options).curves.map(({ points }) => points.map(({ gainDb }) => gainDb));
const frequencies = (text: string) =>
  read(text).curves.map(({ points }) => points.map(({ frequencyHz }) => frequencyHz));

describe('a table from an audiometer’s or an analyser’s manual', () => {
  it.each([
    [
      'Left (80 dB),,Right,\nX,Y,X,Y\nHz,dBSPL,Hz,dBSPL\n125,90.5,125,91\n1000,95,1000,94.5',
      [
        [90.5, 95],
        [91, 94.5],
      ],
    ],
    ['Frequency (Hz),HL to SPL (dB)\n125,45\n1000,7.5', [[45, 7.5]]],
    ['Hz\tRETSPL (dB SPL, mean ± SD)\n500\t9.0 ± 6.1\n1000\t4.5±6', [[9, 4.5]]],
    [
      'Hz;A (dB);B (dB)\n500;9,5 ± 6,1;3 ± 1,5\n1000;4,5 ± 6;2,5 ± 1',
      [
        [9.5, 4.5],
        [3, 2.5],
      ],
    ],
    [
      'Hz,A (dB),B (dB)\n500,9 ± 6,12\n1000,4.5 ± 6.5,13',
      [
        [9, 4.5],
        [12, 13],
      ],
    ],
  ])('gives its levels in %j', (text, levelsDb) => expect(gains(text)).toEqual(levelsDb));

  it('blames the row with a space in its thousands, also if most rows have one', () => {
    expect(() => read('125 45,0\n1 000 7,5\n2 000 9,0')).toThrow('row 2: "1 000 7,5" has a space inside');
  });
});

describe('the columns of a response table', () => {
  const xyxy = caseText('curve-xyxy.csv');
  it.each([
    xyxy,
    'Y,X,Y,X\n90.5,125,91,125\n95,1000,94.5,1000\n88,8000,87,8000',
    xyxy.replace('X,Y,X,Y\n', ''),
    xyxy.replace('X,Y,X,Y', 'f1,L1,f2,L2'),
    xyxy.replace('X,Y,X,Y', 'Left,,Right,dB').replace('Left,,', 'Left,dB,'),
  ])('are pairs of frequency and level in %j', (text) => {
    expect(gains(text)).toEqual([
      [90.5, 95, 88],
      [91, 94.5, 87],
    ]);
    expect(frequencies(text)).toEqual([
      [125, 1000, 8000],
      [125, 1000, 8000],
    ]);
  });

  it('may give each curve its own frequencies', () => {
    expect(frequencies('X,Y,X,Y\n125,90,250,91\n1000,95,2000,94')).toEqual([
      [125, 1000],
      [250, 2000],
    ]);
  });

  it.each([
    caseText('curve-first-column.csv'),
    caseText('curve-units-dash.csv'),
    'Frequency,Level,Coherence,Note\nHz,dB SPL,-,first\n125,78,0.9,a\n1000,86,1,b\n8000,80,1,c',
    '1,125,78\n2,1000,86\n3,8000,80',
    'Point,X,Y\n0,125,78\n1,1000,86\n2,8000,80',
    'Channel no,Frequency,Level\n12,125,78\n17,1000,86\n31,8000,80',
    'Frequency,Level,Step\n125,78,1\n1000,86,2\n8000,80,3',
    'Frequency\tLevel\tQuality\n[Hz]\t[dB SPL]\t[-]\n125\t78\t0.9\n1000\t86\t1\n8000\t80\t1',
    'Frequency,Level,Output\nHz,dB SPL,V\n125,78,0.1\n1000,86,0.2\n8000,80,0.1',
  ])('hold one curve in %j', (text) => {
    expect([gains(text), frequencies(text)]).toEqual([[[78, 86, 80]], [[125, 1000, 8000]]]);
  });

  it('keeps the unit of the level beside a dash', () =>
    expect(read(caseText('curve-units-dash.csv')).scale).toBe('absolute'));

  const wide = caseText('curve-wide.csv');
  it.each([
    wide,
    `${wide.trim()}\nTotal,300,427,680,1181,2183,4187`,
    wide.replace(/^.*/, 'Ear,125 Hz,250 Hz,500 Hz,1 kHz,2 kHz,4 kHz'),
    wide.replace(/^.*/, ',125,250,500,1k,2k,4k'),
    wide.replace(/^.*/, 'Frequency (kHz),0.125,0.25,0.5,1,2,4'),
    wide.replace(/^\w+,/gm, ''),
  ])('are its rows in %j', (text) => {
    expect(gains(text)).toEqual([
      [88, 89, 90, 91, 92, 93],
      [87, 88.5, 90.5, 91.5, 91, 94],
    ]);
    expect(frequencies(text)[1]).toEqual([125, 250, 500, 1000, 2000, 4000]);
    if (text.includes('Left')) expect(read(text).curves.map(({ ear }) => ear)).toEqual(['left', 'right']);
  });
});

describe('the unit of a response table', () => {
  it.each([
    [caseText('curve-volts.csv'), 'volts'],
    ['Frequency,Output_mVpp\n125,100\n1000,200', 'volts'],
    ['Frequency,Voltage\n125,0.1\n1000,0.2', 'volts'],
    ['125,0.1 V\n1000,0.2 V', 'volts'],
    ['Frequency,Pressure (mPa)\n125,100\n1000,200', 'pascals'],
    ['Frequency,Level (dB HL)\n125,20\n1000,15', 'dB HL'],
    ['Frequency,Threshold\nHz,dBHL\n125,20\n1000,15', 'dBHL'],
    ['125 20 dB HL\n1000 15 dB HL', 'dB HL'],
    ['Freq,Level,Unit\n125,20,dB HL\n1000,15,dB HL', 'is in dB HL, which'],
    ['Freq,Level,Unit\n125,20,dBA\n1000,15,dBC', 'several units'],
    ['Frequency,Level (dBB)\n125,20\n1000,15', 'B weighting'],
    ['Weighting: A\n125 63.9\n1000 80', '--weighting'],
  ])('is refused in %j', (text, unit) => expect(() => read(text)).toThrow(unit));

  // IEC 61672-1, table 3: A is −16.1 and +1.0 dB at 125 Hz and 4 kHz, and C is −0.2 and −0.8 dB.
  it.each([
    caseText('curve-dba.csv'),
    'Frequency,Level dB(A)\n125,63.9\n1000,80\n4000,81',
    'Freq,Level,Unit\n125,63.9,dBA\n1000,80,dBA',
    'Freq,dB SPL,Weighting\n125,63.9,A\n1000,80,A',
    'Freq,SPL (A-wtd)\n125,63.9\n1000,80',
    'Frequency,LAeq\n125,63.9\n1000,80\n4000,81',
    '125 63.9 dBA\n1000 80 dBA\n4000 81 dBA',
    'Frequency,SPL (C-weighted)\n125,79.8\n1000,80\n4000,79.2',
  ])('loses its weighting in %j', (text) => {
    for (const gainDb of gains(text)[0]) expect(Math.abs(gainDb - 80)).toBeLessThan(0.11);
    expect(read(text).warnings.join()).toMatch(/weighting has been taken off/);
  });

  it('takes the answer about a weighting, and sees none in two lettered columns', () => {
    expect(gains('Weighting: A\n125 63.9\n1000 80', { weighting: 'Z' })).toEqual([[63.9, 80]]);
    expect(gains('Frequency,dB A,dB B\n125,70,71\n1000,80,81')).toEqual([
      [70, 80],
      [71, 81],
    ]);
  });

  it.each([
    caseText('curve-correction.csv'),
    'Freq,EQ gain\n125,4\n1000,0\n8000,-6',
    '# Headphone correction\n125 4\n1000 0\n8000 -6',
  ])('has its sign in doubt in %j', (text) => {
    expect(read(text)).toMatchObject({
      curves: [{ signInDoubt: true }],
      warnings: [expect.stringMatching(/^Check the sign/)],
    });
    expect(gains(text, { sign: 'correction' })).toEqual([[-4, 0, 6]]);
    expect([gains(text, { sign: 'response' }), read(text, { sign: 'response' }).warnings]).toEqual([
      [[4, 0, -6]],
      [],
    ]);
  });
});

it('puts a dial’s setting last, and sees no correction or weighting in ordinary headers', () => {
  expect(gains('Freq,Dial,Measured SPL\n125,70,85\n1000,70,77\n8000,70,83')[0]).toEqual([85, 77, 83]);
  expect(read('Freq,Corrected SPL\n125,80\n1000,82').warnings).toEqual([]);
  expect(gains('Freq,SPL (A),SPL (B)\n125,80,81\n1000,82,83')).toEqual([
    [80, 82],
    [81, 83],
  ]);
});

describe('a table of several headphones', () => {
  it.each([
    [
      'Model,Frequency,Level\nHD 650,125,78\nHD 650,1000,86\nTDH-39,125,70\nTDH-39,1000,90',
      'HD 650',
      'TDH-39',
    ],
    ['Frequency,Level,Which\n125,78,old\n125,70,new\n1000,86,old\n1000,90,new', 'old', 'new'],
    ['Serial,Frequency,Level\n650,125,78\n650,1000,86\n280,125,70\n280,1000,90', '650', '280'],
    ['Phone,Ear,Frequency,Level\na,L,125,78\na,L,1000,86\nb,L,125,70\nb,L,1000,90', 'a', 'b'],
  ])('asks which model, in %j', (text, first, second) => {
    expect(problemIn(() => read(text))).toMatchObject({
      message: expect.stringContaining('Which model'),
      choices: [first, second],
    });
    expect(gains(text, { model: second })).toEqual([[70, 90]]);
  });
});

it.each([
  [caseText('curve-old-sensitivity.txt').split('\n')[0], -21.4],
  ['"Sensitivity at 1 kHz: -38.2 dB re 1 V/Pa, Serial: 77"', -38.2],
  ['"SERNO: 7001, Sens Factor =-.86dB, AGain =18dB"', -0.86],
  ['# Sensitivity (dB re 1V/Pa) -40.5 S/N: 12', -40.5],
  ['"Sens Factor =, SERNO: 1000001"', null],
  ['Sensitivity (mV/Pa): 12', null],
])('reads the sensitivity in %s', (line, valueDb) => {
  expect(read(`${line}\n20\t-1.2\n1000\t0`).sensitivity?.valueDb).toBe(valueDb);
});
