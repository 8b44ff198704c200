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
