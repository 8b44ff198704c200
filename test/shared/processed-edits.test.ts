import { describe, expect, it } from 'vitest';
import { readPoints } from '../../main/formats/curves/step-points';
import { readList } from '../../main/formats/lists/read-list';
import { writeList } from '../../main/formats/lists/write-list';
import { withBandLimited } from '../../shared/model/stimuli/band-limit';
import { designDifferences } from '../../shared/model/designs/design-differences';
import { designInSession } from '../../shared/model/designs/experiment-design';
import { replaceExperiment } from '../../shared/model/experiments/experiment-names';
import { withItems } from '../../shared/model/experiments/numbered-items';
import { makeSeries } from '../../shared/model/stimuli/series';
import { renameStimulus, usersOf } from '../../shared/model/session-edits';
import { chain, NOISE } from '../support/processing';
import { complex, tone } from '../support/project';
import { checked } from '../support/rehearsals';
import { levelDbFs } from '../support/signal';
import {
  checkedSound,
  parsedSession,
  problemIn,
  render,
  rigWithResponse,
  warningsOf,
} from '../support/sounds';

const POINTS = [500, 1000, 2000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 }));
const STEPS = [
  { type: 'gains', points: POINTS },
  { type: 'match-spectrum', like: 'tone' },
];
const VARYING = {
  procedure: 'constant',
  target: 'out',
  vary: { stimulus: 'out', field: 'steps.1.points.2.gainDb' },
  values: [0, 5],
};
const sessionWith = (stimuli: object[], ...experiments: object[]) =>
  parsedSession(stimuli, {
    version: 3,
    experiments: experiments.map((each, i) => ({ name: `x${i}`, ...each })),
  });

describe('an edit to a processed stimulus', () => {
  const session = sessionWith([tone(), ...chain(STEPS)], VARYING);
  const stimulus = session.stimuli[2];

  it('takes the experiments along to a step’s or a point’s new number', () => {
    const { steps } = stimulus;
    const fieldAfter = (field: string, items: object[]) =>
      withItems(session, { stimulus, field }, items).experiments[0].vary.field;
    expect(fieldAfter('steps', steps.toReversed())).toBe('steps.2.points.2.gainDb');
    expect(fieldAfter('steps.1.points', steps[0].points.slice(1))).toBe('steps.1.points.1.gainDb');
    expect(() => fieldAfter('steps', steps.slice(1))).toThrow('“x0” varies or sets a field of step 1');
    expect(() => fieldAfter('steps.1.points', steps[0].points.slice(2))).toThrow('a field of point 2');
  });

  it('is no change of design if it is a rename, and is named if it is one', () => {
    const designOf = (each) => designInSession(each, each.experiments[0]);
    const renamed = renameStimulus(renameStimulus(session, 'tone', 'model'), 'in', 'source');
    expect(renamed.stimuli[2]).toMatchObject({ input: 'source', steps: [{}, { like: 'model' }] });
    expect([
      usersOf(renamed, new Set(['model'])),
      designDifferences(designOf(renamed), designOf(session)),
    ]).toEqual([['out'], []]);
    const changed = sessionWith([tone(), ...chain([STEPS[0], { ...STEPS[1], ear: 'left' }])], VARYING);
    expect(designDifferences(designOf(changed), designOf(session))[0].sentence).toBe(
      'The ear of step 2 of “out” is Left, not Both.',
    );
  });

  it('is checked before a run, at each value of a step’s field', async () => {
    const stimuli = (enabled: boolean) =>
      chain([{ ...STEPS[0], enabled }], tone({ name: 'in', levelDb: 55 }));
    expect((await checked({ ...VARYING, values: [0, 40] }, stimuli(true))).problems).toMatch(
      /gainDb = 40: .* ceiling/,
    );
    expect((await checked(VARYING, stimuli(false))).problems).toContain('step 1 is switched off');
  });

  it('lets a procedure vary the level of its input, unless it has a level of its own', async () => {
    const varying = {
      ...VARYING,
      target: 'outer',
      vary: { stimulus: 'in', field: 'levelDb' },
      values: [40, 50],
    };
    const problemsWith = async (levelDb: number | null) => {
      const outer = { name: 'outer', kind: 'processed', input: 'out', levelDb };
      return (await checked(varying, [...chain([], tone({ name: 'in' })), outer])).problems;
    };
    expect(await problemsWith(null)).toBe('');
    expect(await problemsWith(60)).toContain('would change nothing: "outer" does not keep that level');
  });

  it.each(['csv', 'xlsx'] as const)('survives a list in %s, as dB(A) does', async (format) => {
    const { stimuli } = parsedSession([tone({ levelUnit: 'a', labels: { steps: 'two' } }), ...chain(STEPS)]);
    const list = await readList({ name: `list.${format}`, bytes: await writeList(stimuli, format) }, {});
    expect([list.problems, list.stimuli]).toEqual([[], stimuli]);
  });
});

it.each(['freq,level (dBA)\n250,60', 'freq,level\n250,60 dB(A)', 'freq,level,unit\n250,60,dBA'])(
  'a list gives dB(A) as %j',
  async (text) => {
    const { stimuli, problems } = await readList({ name: 'list.csv', bytes: Buffer.from(text) }, {});
    expect([problems, stimuli]).toMatchObject([[], [{ levelDb: 60, levelUnit: 'a' }]]);
  },
);

it('a fallback in threshold() survives a rename', () => {
  const user = {
    ...VARYING,
    set: [{ stimulus: 'in', field: 'levelDb', formula: 'threshold("x0", -5) + threshold("x0","x0",90)' }],
  };
  const session = sessionWith([tone(), ...chain(STEPS)], VARYING, user);
  const renamed = replaceExperiment(session, 0, { ...session.experiments[0], name: 'quiet' });
  expect(renamed.experiments[1].set[0].formula).toBe(
    'threshold("quiet", -5) + threshold("quiet", "quiet", 90)',
  );
});

describe('a sound that reaches past the rig’s range', () => {
  const rig = rigWithResponse(() => ({ gainDb: 0 }), [20, 16_000]);
  const problemOf = (stimuli: object[]) =>
    checkedSound(stimuli, rig).then(
      () => null,
      ({ problem }) => problem,
    );

  it('is limited together with the noises that it is compared with', async () => {
    const white = { ...NOISE, spectrum: 'white' };
    const noises = [{ ...white, name: 'unrelated' }, { ...NOISE, name: 'wide', highHz: 20_000 }, white];
    const { bandHz, stimulus } = await problemOf(noises);
    const session = sessionWith(noises, { procedure: 'constant', target: 'wide', reference: 'in' });
    const limited = withBandLimited(session, stimulus, bandHz);
    expect([bandHz, limited.names]).toEqual([
      [20, 16_000],
      ['wide', 'in'],
    ]);
    expect(await problemOf(limited.session.stimuli)).toBeNull();
  });

  it('is filtered if it is no noise, and its fields are still varied', async () => {
    const wide = complex({ highHz: 20_000, levelDb: 60 });
    const vary = { stimulus: 'complex', field: 'curvature' };
    const session = sessionWith([wide], { ...VARYING, target: 'complex', vary });
    const limited = withBandLimited(session, 'complex', (await problemOf([wide])).bandHz).session;
    expect(limited.experiments[0]).toMatchObject({ target: 'complex, limited', vary });
    const levelsDb = [[wide], limited.stimuli].map((stimuli) => levelDbFs(render(stimuli).left));
    expect(levelsDb[1]).toBeCloseTo(levelsDb[0], 3);
    expect(withBandLimited(limited, 'complex', [20, 16_000]).session).toEqual(limited);
    expect([await problemOf(limited.stimuli), warningsOf(limited.stimuli)]).toEqual([null, []]);
  });

  it('is limited at its input if that is a noise, so that it keeps its level', async () => {
    const stimuli = chain([STEPS[0]], { ...NOISE, spectrum: 'white' });
    const { bandHz, stimulus } = await problemOf(stimuli);
    expect(withBandLimited(sessionWith(stimuli), stimulus, bandHz).names).toEqual(['in']);
  });

  it('gets no offer if nothing of it would be left', async () => {
    expect(await problemOf([tone({ frequencyHz: 18_000 })])).not.toHaveProperty('bandHz');
  });
});

describe('the points of a step', () => {
  const read = (text: string, quantity: 'gainDb' | 'delayMs') =>
    readPoints({ name: 't', bytes: Buffer.from(text) }, quantity);

  it.each([
    '500 0.5\n4000 6',
    'Ear A\ndelay,note,frequency\ns,,kHz\n0.0005,ok,0.5\n0.006,,4',
    'f (kHz);delay (µs)\r\n0,5;500\r\n4;6000\r\n',
    'frequencyHz,delayS\n500,0.0005\n4000,0.006',
  ])('are delays in %j', (text) => {
    expect(read(text, 'delayMs').curves[0].points).toEqual([
      [500, 0.5],
      [4000, 6],
    ]);
  });

  it.each(['t (ms),x (Hz)\n1,500', '500 1 2', '500 x', 'words'])('are refused in %j', (text) => {
    expect(problemIn(() => read(text, 'delayMs')).message).toMatch(
      /is not a frequency and a delay|no row of numbers/,
    );
  });

  it('are refused if they seem to be in kHz', () => {
    expect(problemIn(() => read('0.25 0\n1 10\n4 20', 'gainDb')).message).toContain('If they are kHz');
  });

  it('are named by their frequency in a series', () => {
    const series = makeSeries(parsedSession(chain([STEPS[0]])).stimuli[1], [
      { field: VARYING.vary.field, values: [5] },
    ]);
    expect(series[0].name).toBe('out gainDb at 1000 Hz=5');
  });

  it('are gains, even if a response file holds levels', () => {
    expect(read('500\t0\n4000\t18', 'gainDb').curves[0].points).toEqual([
      [500, 0],
      [4000, 18],
    ]);
    expect(read('Freq (Hz),Level (dB SPL)\n500,94\n4000,100', 'gainDb').curves[0].points).toEqual([
      [500, -6],
      [4000, 0],
    ]);
  });
});
