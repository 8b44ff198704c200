import { describe, expect, it } from 'vitest';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import type { ListOptions } from '../../../shared/api/list-import';
import { caseText } from '../../support/cases';

const read = (text: string, options?: ListOptions) =>
  readList({ name: 'list.csv', bytes: Buffer.from(text) }, options);
const stimuli = async (text: string, options?: ListOptions) => requireStimuli(await read(text, options));

/** Expects a question on this column alone, and returns the stimuli once its first answer is given. */
async function answered(text: string, header: string) {
  const { columns } = await read(text);
  const { question } = columns.find((column) => column.header === header)!;
  await expect(stimuli(text)).rejects.toThrow(`--map "${header}=${question?.suggestion}"`);
  return stimuli(text, { mapping: { [header]: question!.suggestion } });
}

describe('a row of noise', () => {
  const BAND = { spectrum: 'band', lowHz: 900, highHz: 1100 };
  it.each([
    [caseText('noise-band.csv'), { spectrum: 'band', lowHz: 700, highHz: 1400 }],
    [
      caseText('noise-notch.csv'),
      { spectrum: 'notched', lowHz: 400, highHz: 3600, notchLowHz: 1800, notchHighHz: 2200 },
    ],
    [caseText('noise-centre.csv'), BAND],
    ['type,CF,BW,level\nnoise,1000,200,60', BAND],
    ['type,fc (kHz),bw_hz,level\nnoise,1,200,60', BAND],
    ['type,Center frequency,Band width,level\nnoise,1000,200,60', BAND],
    ['type,freq,bandwidth,level\nnoise,1000,200,60', BAND],
    ['type,centre,width (octaves),level\nnoise,1000,2,60', { spectrum: 'band', lowHz: 500, highHz: 2000 }],
    ['type,fmin,fmax,level\nwhite noise,900,1100,60', BAND],
    ['type,fmin,fmax,level\npink noise,900,1100,60', { ...BAND, spectrum: 'pink' }],
    ['type,fmax,level\nnoise,2000,60', { spectrum: 'band', highHz: 2000 }],
    ['type,level\nnoise,60', { spectrum: 'white' }],
  ])('takes the band that %j gives', async (text, noise) =>
    expect(await stimuli(text)).toMatchObject([noise]),
  );

  it('stays white where the list tells white from band, and says that its edges are unused', async () => {
    const preview = await read(
      'name,type,spectrum,f1,f2,level\na,noise,white,700,1400,60\nb,noise,band,700,1400,60',
    );
    expect(preview.stimuli).toMatchObject([{ spectrum: 'white' }, { spectrum: 'band' }]);
    expect(preview.notes).toContain('"a": lowHz = 700 has no effect, since the spectrum is white.');
  });

  it.each([
    ['type,centre (Hz),level\nnoise,1000,60', 'Column "centre (Hz)"'],
    ['type,from (Hz),to (Hz),level\nnoise,900,1100,60', 'Column "from (Hz)"'],
    ['type,low,high,level\nnoise,#REF!,900,60', 'Column "low"'],
    ['type,level,freq\nnarrowband noise,60,1000', 'Column "type"'],
    ['type,cutoff,level\nnoise,900,60', 'Column "cutoff"'],
    ['type,cf,bw (ERB),level\nnoise,1000,1,60', 'Column "bw (ERB)"'],
    ['type,f1,f2,notch width,level\nnoise,400,3600,400,60', 'Column "notch width"'],
    ['type,passband,level\nnoise,900-1100,60', 'Column "passband"'],
    ['type,freq,level\nband noise,1000,60', '--set bandwidthHz=VALUE'],
    ['freq,bandwidth (Hz),level\n1000,200,60', 'Column "bandwidth (Hz)"'],
  ])('asks about %j', (text, message) => expect(stimuli(text)).rejects.toThrow(message));

  it('gets a seed of its own unless it gives one', async () => {
    const text = 'name,type,seed,level\na,noise,,60\nb,noise,,60\nc,noise,7,60';
    const seedsIn = async (options?: ListOptions) =>
      (await stimuli(text, options)).map((noise) => noise.seed);
    const seeds = await seedsIn();
    expect([new Set(seeds).size, seeds[2]]).toEqual([3, 7]);
    expect(new Set([...seeds, ...(await seedsIn({ takenSeeds: seeds }))]).size).toBe(5);
  });
});

describe('a column that no header names', () => {
  const DURATIONS = [{ durationMs: 100 }, { durationMs: 800 }];
  const EARS = [{ ear: 'left' }, { ear: 'right' }];
  it.each([
    [caseText('kind-column.csv'), 'signal type', [{ kind: 'tone' }, { kind: 'noise', spectrum: 'pink' }]],
    [caseText('ear-column.csv'), 'earphone', EARS],
    ['freq,level,transducer\n1000,60,Left\n1000,60,RIGHT', 'transducer', EARS],
    [caseText('duration-secs.csv'), 'secs', DURATIONS],
    ...['time (s)', 'tonedur', 'T [sec]'].map((header) => [
      `freq,level,${header}\n1000,60,0.1\n1000,60,0.8`,
      header,
      DURATIONS,
    ]),
    ['freq,level,len_ms\n1000,60,100\n1000,60,800', 'len_ms', DURATIONS],
    ['freq,level,x\n1000,60,100 ms\n1000,60,0.8 s', 'x', DURATIONS],
    [caseText('ramp-column.csv'), 'rise (ms)', [{ rampMs: 2, durationMs: 100 }]],
    ['freq,level,dur,gate\n1000,60,100,5', 'gate', [{ rampMs: 5 }]],
    [caseText('level-column.csv'), 'tone dB SPL', [{ levelDb: 30 }, { levelDb: 70 }]],
    ['freq,probe dBFS\n1000,-30', 'probe dBFS', [{ levelDb: -30, levelUnit: 'fs' }]],
    [
      caseText('phase-radians.csv'),
      'phase',
      [0, 90, 180].map((deg) => ({ phaseDeg: expect.closeTo(deg, 2) })),
    ],
    ['freq,level,presentation\n1000,60,left only\n1000,60,monaural R', 'presentation', EARS],
    ['freq,level,stimTime\n1000,60,0.1\n1000,60,0.8', 'stimTime', DURATIONS],
    ['kind,level,carrier (Hz)\ntone,60,500', 'carrier (Hz)', [{ frequencyHz: 500 }]],
    ['freq,level,dur,onset/offset (ms)\n1000,60,100,2', 'onset/offset (ms)', [{ rampMs: 2 }]],
    [
      'F0,f1,f2,level,masker\n50,100,900,60,m+\n50,100,900,60,negative',
      'masker',
      [{ curvature: 1 }, { curvature: -1 }],
    ],
    ['Levels in dBFS\nfreq,level\n1000,-30', 'level', [{ levelUnit: 'fs' }]],
    ['type,level,colour\nnoise,60,pink', 'colour', [{ spectrum: 'pink' }]],
    ['F0,f1,f2,level,version\n50,100,900,60,classic', 'version', [{ edge: 'hard' }]],
  ])('is asked about in %j', async (text, header, expected) =>
    expect(await answered(text, header)).toMatchObject(expected),
  );

  it.each(['phase (cycles)', 'weighting'])(
    'is asked about if it is a %s, which no field takes',
    async (header) => {
      const cell = header === 'weighting' ? 'A' : '0.25';
      await expect(stimuli(`freq,level,${header}\n250,60,${cell}`)).rejects.toThrow(
        `Column "${header}": It would not change`,
      );
    },
  );

  it('is not answered by one level for all rows', async () => {
    await expect(stimuli(caseText('level-column.csv'))).rejects.not.toThrow('--set');
  });

  it('is asked about if it is a fall that differs from the rise', async () => {
    const text = 'freq,level,rise time (ms),fall time (ms)\n1000,60,2,10';
    await expect(stimuli(text)).rejects.toThrow(/Column "fall time \(ms\)": It differs from the ramp/);
    const mapping = { 'rise (ms)': 'rampMs', 'fall (ms)': 'rampMs' };
    expect(await stimuli(caseText('ramp-column.csv'), { mapping })).toMatchObject([{ rampMs: 2 }]);
  });

  it.each([
    caseText('wav-column.csv'),
    'name,level\nwav-column.wav,60',
    'item,word,level\n1,wav-column.wav,60',
  ])('is the path if its cells are WAV files, in %j', async (text) =>
    expect(await stimuli(text)).toMatchObject([{ kind: 'file', path: 'wav-column.wav', levelDb: 60 }]),
  );

  it('gives its unit to the column before it', async () => {
    expect(await stimuli('freq,funit,dur,unit,level\n32,kHz,12,s,60\n500,Hz,200,ms,60')).toMatchObject([
      { frequencyHz: 32_000, durationMs: 12_000 },
      { frequencyHz: 500, durationMs: 200 },
    ]);
  });

  it.each([
    ['block,trial,items', 'A,1,12', 'B,2,14'],
    ['ISI (ms),RT (s),onset time', '500,0.4,1', '700,0.5,2'],
    ['corrAns,hand,group', 'left,L,normal', 'right,R,normal'],
    ['SNR (dB),threshold,threshold unit', '-5,10,dB HL', '0,15,dB HL'],
    ['type,arrow,word_length', 'standard,left,4', 'deviant,right,6'],
    ['cf,masker,outfile', '1000,noise,a.wav', '2000,noise,b.wav'],
    ['phase,azimuth (deg),initials', '1,90,HL', '2,45,SL'],
    ['spectrum level,unit,notes', '30,dB,a short one', '30,dB,tone'],
  ])('stays a label with no question: %s', async (headers, first, second) => {
    const tones = await stimuli(`name,freq,level,${headers}\na,1000,60,${first}\nb,2000,60,${second}`);
    expect(tones).toMatchObject(
      [1000, 2000].map((frequencyHz) => ({
        kind: 'tone',
        frequencyHz,
        durationMs: 500,
        ear: 'both',
        levelDb: 60,
      })),
    );
  });
});

describe('the scale of a level', () => {
  it.each([
    caseText('spectrum-level.csv'),
    'type,level (dB/Hz)\nnoise,30',
    'type,Spectrum level (dB SPL)\nnoise,30',
    'type,level_dB_per_Hz\nnoise,30',
    'type,level\nnoise,30 dB SPL/Hz',
    'type,level\n,dB/Hz\nnoise,30',
    'type,level,basis\nnoise,30,per Hz',
  ])('is per hertz in %j', async (text) => {
    expect(await stimuli(text)).toMatchObject([{ levelDb: 30, levelPer: 'hertz', levelUnit: 'spl' }]);
  });

  it('is per hertz after a mapping too, and per component for a complex', async () => {
    const mapping = { 'masker dBFS/Hz': 'levelDb' };
    expect(await stimuli('type,masker dBFS/Hz\nnoise,-70', { mapping })).toMatchObject([
      { levelPer: 'hertz', levelUnit: 'fs' },
    ]);
    expect(await stimuli('F0,f1,f2,level per component\n50,100,900,40')).toMatchObject([
      { levelPer: 'component' },
    ]);
    await expect(stimuli('freq,level (dB/Hz)\n1000,30')).rejects.toThrow('A tone has no level per hertz');
  });

  it.each([
    ['freq,level,scale\n250,20,dB SL', 'dB SL'],
    ['freq,level,x\n250,20,dBC', 'dBC'],
    ['freq,level,units\n250,20,phon', 'phon'],
    ['freq,level,unit\n250,20,dB SPL\n500,20,dB nHL', 'dB nHL'],
    ['# all levels in dB SL\nfreq,level\n250,20', 'dB SL'],
    ['freq,level\nHz,dB eHL\n250,20', 'dB eHL'],
  ])('is refused in %j', (text, scale) =>
    expect(stimuli(text)).rejects.toThrow(new RegExp(`${scale}"? is a level scale that`)),
  );

  it.each([
    [caseText('level-unit.csv'), 'hl'],
    ['freq,level\n250,20 dB HL', 'hl'],
    ['freq,level (dB HL)\n250,20', 'hl'],
    ['freq,level_dBHL\n250,20', 'hl'],
    ['freq,level\nHz,dB HL\n250,20', 'hl'],
    ['freq,level,unit\n250,20,HL', 'hl'],
    ['freq,dB peSPL\n250,20', 'pe-spl'],
    ['freq,level (dB ppeSPL)\n250,20', 'pe-spl'],
    ['freq,level,scale\n250,20,pe-spl', 'pe-spl'],
  ])('is read from %j', async (text, levelUnit) =>
    expect((await stimuli(text))[0]).toMatchObject({ levelDb: 20, levelUnit }),
  );

  it.each([
    ['# all levels in dB HL\nfreq,level\n250,20', 'level', 'hl'],
    ['freq,hearing level\n250,20', 'hearing level', 'hl'],
    ['freq,HL (dB)\n250,20', 'HL (dB)', 'hl'],
    ['freq,peSPL of the pip\n250,20', 'peSPL of the pip', 'pe-spl'],
  ])('is never taken for dB SPL after the question about %j', async (text, header, levelUnit) =>
    expect((await answered(text, header))[0]).toMatchObject({ levelDb: 20, levelUnit }),
  );

  it('is not made dB SPL by a mapping that names no unit', async () => {
    const text = 'freq,level (dB SL)\n250,20';
    await expect(stimuli(text, { mapping: { 'level (dB SL)': 'levelDb' } })).rejects.toThrow(
      'dB SL is a level scale',
    );
  });
});

describe('the header', () => {
  const stolen = caseText('header-stolen.csv');
  it.each([
    stolen,
    stolen.replace('# ', ''),
    stolen.replace(/(freq|000),/g, '$1;'),
    `Freq, level, ear and kind vary\n${stolen}`,
  ])('is the row that the values fit, in %j', async (text) => {
    expect(await stimuli(text)).toMatchObject([
      { frequencyHz: 1000, levelDb: 60 },
      { frequencyHz: 2000, levelDb: 65 },
    ]);
  });

  it.each([
    [caseText('second-table.csv'), 5],
    ['name,type,F0,f1,f2,level\nm,classic,100,200,5000,70\nProbes\nname,freq,level\nlow,500,60', 4],
    ['freq,level\n100,60\nlevel,freq\n70,125', 3],
  ])('of a second table is refused, in %j', (text, row) =>
    expect(stimuli(text)).rejects.toThrow(`row ${row}: a second header`),
  );

  it('may be repeated, or have its units repeated below it', async () => {
    expect(await stimuli('freq,level\n100,60\nFreq,Level\n200,60')).toHaveLength(2);
    expect(await stimuli(caseText('units-twice.csv'))).toMatchObject([
      { frequencyHz: 2000, levelDb: 60, levelUnit: 'spl', durationMs: 200 },
    ]);
    expect(await stimuli('freq_kHz,level (dB)\nkHz,dBFS\n2,-30')).toMatchObject([
      { frequencyHz: 2000, levelUnit: 'fs' },
    ]);
    await expect(stimuli('freq,level,dur (ms)\nHz,dB,s\n2000,60,200')).rejects.toThrow(
      'Column "dur (ms) (s)"',
    );
  });
});

it('says when a value has no effect', async () => {
  const { notes } = await read('type,F0,f1,f2,M,level\nclassic,50,100,900,8,60', { fill: { levelDb: 70 } });
  expect(notes).toEqual([
    '"schroeder 1": taperOrder = 8 has no effect, since the edge is hard.',
    'The value given for levelDb has no effect: every row that uses this field has its own value.',
  ]);
});

it('refuses a band whose width in hertz contradicts its width in octaves', async () => {
  const list = 'type,a,b,c,level\nnoise,1000,200,2,60';
  const mapping = { a: 'centreHz', b: 'bandwidthHz', c: 'bandwidthOctaves' };
  await expect(stimuli(list, { mapping })).rejects.toThrow('make it 500 Hz, not 900');
});
