import { describe, expect, it } from 'vitest';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';

type Mapping = Record<string, string>;
const read = (text: string, mapping?: Mapping) =>
  readList({ name: 'list.csv', bytes: Buffer.from(text) }, { mapping });
const first = async (text: string, mapping?: Mapping) => requireStimuli(await read(text, mapping))[0];

/** Returns the answers that are offered for each column that has a question. */
async function answersIn(text: string, mapping?: Mapping) {
  const { columns } = await read(text, mapping);
  return Object.fromEntries(
    columns.flatMap(({ header, question }) => (question ? [[header, question.answers]] : [])),
  );
}

it('offers seconds for an ITD that is small even in ms', async () => {
  const list = (itd: number) => `freq,level,ITD\n500,70,${itd}`;
  expect(await answersIn(list(0.5))).toEqual({ ITD: ['itdUs:ms', 'itdUs:µs'] });
  expect((await answersIn(list(0.0005))).ITD).toContain('itdUs:s');
  expect((await first(list(0.0005), { ITD: 'itdUs:s' })).itdUs).toBe(500);
});

it('says that a duration includes its ramps before it offers a plateau as one', async () => {
  await expect(first('freq,level,rise/fall (ms),plateau (ms)\n1000,70,10,30')).rejects.toThrow(
    /includes both ramps/,
  );
});

describe('a unit in a header', () => {
  it.each([
    ['freq,level,FM rate', '1000,60,5', 'FM depth (%)', 'fmDepthHz'],
    ['freq,level,FM rate', '1000,60,5', 'fm_depth_pct', 'fmDepthHz'],
    ['freq,level,FM rate', '1000,60,5', 'FM depth (semitones)', 'fmDepthHz'],
    ['freq,level,AM rate', '1000,60,5', 'AM depth (dB)', 'amDepth'],
    ['freq,level,AM rate', '1000,60,5', 'modulation depth dB', 'amDepth'],
    ['freq,level,AM depth', '1000,60,1', 'AM rate (rad/s)', 'amRateHz'],
    ['freq,level', '1000,60', 'ramp (%)', 'rampMs'],
    ['freq,level', '1000,60', 'duration (cycles)', 'durationMs'],
    ['freq,level', '1000,60', 'ITD (deg)', 'itdUs'],
    ['type', 'click', 'level (dB SPL p-p)', 'levelDb'],
    ['type', 'click', 'peak level (dB SPL)', 'levelDb'],
    ['type', 'click', 'level (dB re threshold)', 'levelDb'],
    ['type', 'click', 'level (Pa)', 'levelDb'],
  ])('is not dropped beside %s = %s: %s', async (headers, cells, header, field) => {
    const text = `${headers},${header}\n${cells},1`;
    expect((await answersIn(text))[header]).toEqual(['label', 'ignore']);
    await expect(first(text, { [header]: field })).rejects.toThrow(/is not a unit of|is a level scale/);
  });

  it.each([
    ['level (dB SPL pe)', 'pe-spl'],
    ['peak equivalent level', 'pe-spl'],
    ['peak-to-peak equivalent level (dB SPL)', 'pe-spl'],
    ['level (dBFS rms)', 'fs'],
    ['level (dB SPL, left)', 'spl'],
  ])('is kept by the mapping of %s', async (header, levelUnit) =>
    expect(await first(`type,"${header}"\nclick,80`, { [header]: 'levelDb' })).toMatchObject({ levelUnit }),
  );

  it.each([
    ['rate (/s)', 'rateHz', 20],
    ['rate (clicks/s)', 'rateHz', 20],
    ['dur (s) of train', 'durationMs', 20_000],
    ['rate at 60 dB', 'rateHz', 20],
  ])('is understood in %s', async (header, field, value) =>
    expect(await first(`type,level,${header}\nclick,60,20`, { [header]: field })).toHaveProperty(
      field,
      value,
    ),
  );

  it('gives way to a mapping that names the unit', async () => {
    const mapping = { 'FM depth (%)': 'fmDepthHz:Hz' };
    expect(await first('freq,level,FM rate,FM depth (%)\n1000,60,5,5', mapping)).toMatchObject({
      fmDepthHz: 5,
    });
  });

  it('is named in a note if it is unknown', async () => {
    const { notes } = await read('freq,level,dur (ticks)\n1000,60,100', { 'dur (ticks)': 'durationMs' });
    expect(notes.join()).toMatch('"ticks" is not a unit that Sweepbench knows');
  });

  it('is asked for if AM phases lie within 2π', async () => {
    const text = 'freq,level,AM rate,AM depth,AM phase\n1000,60,40,1,1.5708';
    expect(await answersIn(text)).toEqual({ 'AM phase': ['amPhaseDeg:rad', 'amPhaseDeg:deg'] });
    expect(await first(text, { 'AM phase': 'amPhaseDeg:rad' })).toMatchObject({
      amPhaseDeg: expect.closeTo(90, 2),
    });
  });
});

describe('a word for the type', () => {
  it.each([
    ['type,f1,f2,level\ncochlear chirp,200,8000,60', { kind: 'chirp', trajectory: 'cochlear' }],
    ['type,f1,f2,level\nlog chirp,200,8000,60', { kind: 'chirp', trajectory: 'exponential' }],
    ['type,f1,f2,level\nuncorrelated noise,200,8000,60', { spectrum: 'band', correlation: 0 }],
    ['type,f1,f2,rate,level\nrandom phase,200,4000,100,60', { phaseRule: 'random' }],
    ['type,f1,f2,rate,level\nalternating-phase complex,200,4000,100,60', { phaseRule: 'alternating' }],
    ['type,f1,f2,rate,C,level\nup chirp,200,4000,100,-1,60', { labels: { type: 'up chirp' } }],
    ['type,f1,f2,rate,level\nin noise,200,4000,100,60', { labels: { type: 'in noise' } }],
  ])('is read as meant in %j', async (text, wanted) => expect(await first(text)).toMatchObject(wanted));

  it.each([
    [
      'type,f1,f2,rate,level\nAM noise,200,4000,8,60',
      /"AM noise".*a plain schroeder.*"AM rate" and "AM depth"/,
    ],
    ['type,f1,f2,rate,level\nsine phase,200,4000,100,60', /curvature of 0/],
    ['type,f1,f2,rate,level\ncochlear chirp,200,4000,20,60', /linear and not cochlear/],
    ['type,f1,f2,rate,trajectory,level\nchirp,200,4000,20,log,60', /linear and not exponential/],
    [
      'type,f1,f2,level\nCE-chirp,200,4000,60',
      /^(?![^]*Nothing says)[^]*"CE-chirp", but its row would have no kind/,
    ],
    ['type,click width,level\ntone pip,100,60', /"tone pip".*a plain click/],
    ['type,level,polarity\nclick,60,rarefaction', /inverted for a negative one/],
    ['f0,f1,f2,level,phase rule\n100,100,1000,60,cosine', /curvature of 0/],
    ['f0,f1,f2,level,phase\n100,100,1000,60,cosine', /curvature of 0/],
    ['freq,level,starting phase\n1000,60,cosine', /90 for cosine/],
  ])('is refused with what to write in %j', (text, message) => expect(first(text)).rejects.toThrow(message));
});

describe('a column of a click or a chirp', () => {
  it.each([
    ['type,level,duration (us)\nclick,60,500', { 'duration (us)': ['widthUs', 'durationMs'] }],
    ['type,level,dur\nclick,60,0.1 ms\ntone,60,200 ms', { dur: ['durationMs'] }],
    ['type,level,duration (ms)\nclick,60,20', {}],
    ['type,level,click width,duration (us)\nclick,60,100,500', {}],
    ['type,level,ICI (ms)\nclick train,60,10', { 'ICI (ms)': ['label', 'ignore'] }],
    ['type,level,rate,ICI (ms)\nclick train,60,100,10', {}],
    [
      'type,level,start freq,end freq\nchirp,60,200,8000',
      { 'start freq': ['lowHz', 'label'], 'end freq': ['highHz', 'label'] },
    ],
    [
      'type,level,start freq,end freq,direction\nchirp,60,8000,200,down',
      { 'start freq': ['highHz', 'label'], 'end freq': ['lowHz', 'label'] },
    ],
    [
      'type,level,start freq,end freq\nchirp,60,8000,200',
      { 'start freq': ['label', 'ignore'], 'end freq': ['label', 'ignore'] },
    ],
  ])('gets the answers that suit it in %j', async (text, wanted) =>
    expect(await answersIn(text)).toEqual(wanted),
  );

  it.each([
    ['widthUs', { widthUs: 500, durationMs: 500 }],
    ['durationMs', { widthUs: 100, durationMs: 0.5 }],
  ])('follows the answer %s', async (field, wanted) =>
    expect(await first('type,level,duration (us)\nclick,60,500', { 'duration (us)': field })).toMatchObject(
      wanted,
    ),
  );
});

describe('a column whose header is a symbol', () => {
  it.each([
    ['type,level,MF,MD\nwhite noise,60,8,0.5', { amRateHz: 8, amDepth: 0.5 }],
    ['freq,level,fm,m\n1000,60,40,1', { amRateHz: 40, amDepth: 1 }],
    ['freq,level,g,h\n1000,60,40,0.25', { amRateHz: 40, amDepth: 0.25 }],
    ['freq,level,AM (Hz),depth (%)\n1000,60,40,50', { amRateHz: 40, amDepth: 0.5 }],
    ['type,level,rate,m\nnoise,60,8,0.5', { amRateHz: 8, amDepth: 0.5 }],
    ['freq,level,FM rate,df\n1000,60,5,50', { fmDepthHz: 50 }],
    ['type,f1,f2,level,r\nnoise,100,2000,60,0', { correlation: 0 }],
  ])('is asked about in %j, and the suggestions give the sound', async (text, wanted) => {
    const suggestions = Object.entries<string[]>(await answersIn(text)).map(([header, [answer]]) => [
      header,
      answer,
    ]);
    expect(await first(text, Object.fromEntries(suggestions))).toMatchObject(wanted);
  });

  it.each([
    'type,level,n,p\nnoise,60,10,0.8',
    'type,level,ok\nnoise,60,0',
    'type,level,r\nnoise,60,3',
    'freq,level,r\n1000,60,0.5',
    'freq,level,block,weight\n1000,60,2,0.5',
  ])('stays a label in %j', async (text) => expect(await answersIn(text)).toEqual({}));
});
