import { describe, expect, it } from 'vitest';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import { writeList } from '../../../main/formats/lists/write-list';
import { complex, tone } from '../../support/project';
import { parsedSession } from '../../support/sounds';

const read = (text: string, options?: object) =>
  readList({ name: 'list.csv', bytes: Buffer.from(text) }, options);
const first = async (text: string, options?: object) => requireStimuli(await read(text, options))[0];

describe('a list of modulated sounds, clicks and chirps', () => {
  it.each([
    ['freq,level,AM rate (Hz),AM depth\n1000,60,8,0.5', { amRateHz: 8, amDepth: 0.5 }],
    ['freq,level,AM rate,AM depth (%)\n1000,60,8,1', { amDepth: 0.01 }],
    ['freq,level,am_freq,am_depth\n1000,60,8,50%', { amRateHz: 8, amDepth: 0.5 }],
    ['freq,level,FM rate,FM depth (kHz)\n4000,60,5,0.2', { fmRateHz: 5, fmDepthHz: 200 }],
    ['type,level,correlation\nnoise,60,-0.5', { correlation: -0.5 }],
    ['type,level,spectrum,low,high\nnoise,60,equal-ERB,100,8000', { spectrum: 'equal-erb', highHz: 8000 }],
    [
      'f0,f1,f2,level,phase rule,omit\n100,100,1000,60,alt,"3,4"',
      { phaseRule: 'alternating', omitHarmonics: [3, 4] },
    ],
    ['f0,f1,f2,level,omit harmonics\n100,100,1000,60,1-3', { omitHarmonics: [1, 2, 3] }],
    ['click width (ms),rate,level (dB peSPL)\n0.1,11.1,80', { kind: 'click', widthUs: 100, rateHz: 11.1 }],
    ['type,level\nclick,80 dB peSPL', { kind: 'click', rateHz: null, levelUnit: 'pe-spl' }],
    [
      'type,f1,f2,level,trajectory,k,d\nchirp,350,8000,60,cochlear,0.1,0.5',
      { kind: 'chirp', k: 0.1, d: 0.5, rampMs: 0 },
    ],
    ['type,rate,f1,f2,level\nchirp,50,1600,6400,60', { kind: 'fm-sweep', rateHz: 50 }],
    ['freq,level,k,d,correlation\n1000,60,3,x,high', { labels: { k: '3', d: 'x', correlation: 'high' } }],
  ])('reads %j', async (text, wanted) => expect(await first(text)).toMatchObject(wanted));

  it.each([
    ['freq,level,AM rate,AM depth\n1000,60,8,50', /amDepth.*at most 1/],
    ['freq,level,FM rate,FM depth (%)\n1000,60,5,5', /Column "FM depth \(%\)"/],
    ['freq,level,mod freq,mod depth\n1000,60,8,1', /"mod freq=amRateHz".*\n.*"mod depth=amDepth"/],
    ['type,level\nclick train,60', /A click train needs rateHz/],
    ['type,level,width\nclick,60,0.1', /"width=widthUs:ms"/],
    ['f0,f1,f2,level,omit\n100,100,1000,60,3.5', /whole number/],
  ])('does not guess at %j', (text, message) => expect(first(text)).rejects.toThrow(message));

  it('says that a rate with no depth has no effect', async () => {
    const { notes } = await read('freq,level,AM rate\n1000,60,8');
    expect(notes.join()).toMatch('amRateHz = 8 has no effect, since amDepth is 0');
  });

  it('gives each random-phase complex a seed of its own', async () => {
    const [a, b] = requireStimuli(
      await read('f0,f1,f2,level,phaseRule\n100,100,1000,60,random\n200,200,2000,60,random'),
    );
    expect(a.seed).not.toBe(b.seed);
  });

  it.each(['csv', 'tsv', 'xlsx'])('comes back from %s as it was exported', async (format) => {
    const { stimuli } = parsedSession([
      tone({ levelUnit: 'hl', amRateHz: 8, amDepth: 0.125, amPhaseDeg: -90, fmRateHz: 5, fmDepthHz: 50 }),
      complex({ phaseRule: 'random', fresh: true, omitHarmonics: [33, 340], curvature: 3 }),
      complex({ name: 'plain' }),
      { name: 'noise', kind: 'noise', spectrum: 'equal-erb', correlation: 0, levelDb: 60 },
      { name: 'click', kind: 'click', levelDb: 80, levelUnit: 'pe-spl', widthUs: 80 },
      { name: 'train', kind: 'click', levelDb: 60, rateHz: 21.1 },
      { name: 'chirp', kind: 'chirp', lowHz: 350, highHz: 8000, levelDb: 60, direction: 'falling' },
      {
        name: 'cochlear',
        kind: 'chirp',
        lowHz: 350,
        highHz: 8000,
        levelDb: 60,
        trajectory: 'cochlear',
        d: 0.5,
      },
    ]);
    const bytes = await writeList(stimuli, format);
    expect(requireStimuli(await readList({ name: 'list', bytes }))).toEqual(stimuli);
  });

  it('is exported with no column for a rare field that no stimulus uses', async () => {
    const bytes = await writeList(parsedSession([tone(), complex()]).stimuli, 'csv');
    expect(String(bytes)).not.toMatch(/amDepth|fmDepthHz|omitHarmonics|seed/);
  });
});
