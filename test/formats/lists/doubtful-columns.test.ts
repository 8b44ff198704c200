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
    await expect(first(text, { [header]: field })).rejects.toThrow(/is no unit of|is a level scale/);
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
    expect(notes.join()).toMatch('"ticks" is no unit that Sweepbench knows');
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
    ['type,f1,f2,rate,level\nAM noise,200,4000,8,60', /"AM noise".*kind schroeder.*"AM rate" and "AM depth"/],
    ['type,f1,f2,rate,level\nsine phase,200,4000,100,60', /curvature of 0/],
    ['type,f1,f2,rate,level\ncochlear chirp,200,4000,20,60', /linear and not cochlear/],
    ['type,f1,f2,rate,trajectory,level\nchirp,200,4000,20,log,60', /linear and not exponential/],
    ['type,f1,f2,level\nCE-chirp,200,4000,60', /^(?![^]*Nothing says)[^]*"CE-chirp", which is no kind/],
    ['type,click width,level\ntone pip,100,60', /"tone pip".*kind click/],
    ['type,level,polarity\nclick,60,rarefaction', /inverted for a negative one/],
    ['f0,f1,f2,level,phase rule\n100,100,1000,60,cosine', /curvature of 0/],
    ['f0,f1,f2,level,phase\n100,100,1000,60,cosine', /curvature of 0/],
    ['freq,level,starting phase\n1000,60,cosine', /90 for cosine/],
  ])('is refused with what to write in %j', (text, message) => expect(first(text)).rejects.toThrow(message));
});
