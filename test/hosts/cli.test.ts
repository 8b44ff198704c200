/** @module-tag long */
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasOutside, OUTSIDE } from '../support/outside';
import {
  cli,
  complex,
  FIXTURES,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  template,
  tone,
  writeJson,
} from '../support/project';
import { levelDbFs, wavChannels } from '../support/signal';
import { noCards } from '../support/virtual-card';

const json = async (args: string[], env = {}) => JSON.parse((await cli([...args, '--json'], env)).stdout);

describe('render', () => {
  it('writes a stereo WAV at each ear’s calibrated level, and what was realised', async () => {
    const folder = scratch();
    const session = writeJson(folder, 's.sweepbench', sessionOf([complex({ rampMs: 0, edge: 'hard' })]));
    expect(
      (
        await cli([
          'render',
          session,
          '--out',
          join(folder, 'new'),
          '--rig',
          writeJson(folder, 'rig.json', rigOf()),
        ])
      ).code,
    ).toBe(0);
    expect(
      wavChannels(readFileSync(join(folder, 'new', 'complex.wav'))).map((ear) => levelDbFs(ear).toFixed(4)),
    ).toEqual(['-30.0000', '-36.0000']);
    expect(readJson(join(folder, 'new', 'complex.json'))).toMatchObject({
      parameters: { curvature: -1 },
      realised: { frames: 24_000, rateHz: 50, components: 97 },
    });
  });

  it('writes nothing where one stimulus is refused, and prints no stack trace', async () => {
    const folder = scratch();
    const session = writeJson(
      folder,
      's.sweepbench',
      sessionOf([tone({ levelDb: -6, levelUnit: 'fs' }), complex({ levelDb: -1, levelUnit: 'fs' })]),
    );
    const outcome = await cli(['render', session, '--out', join(folder, 'out')]);
    expect(outcome).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(
        /^"complex": Too loud: it would clip.*Lower the level by 1.8 dB or more.\n$/,
      ),
    });
    expect(existsSync(join(folder, 'out'))).toBe(false);
  });

  it('keeps awkward names inside the folder, and never overwrites its own inputs', async () => {
    const folder = scratch();
    const named = (...names: string[]) =>
      writeJson(folder, 's.sweepbench', sessionOf(names.map((name) => tone({ name }))));
    const rig = writeJson(folder, 'rig.json', rigOf());
    await cli(['render', named('../up', 'AUX', 'a', 'A'), '--rig', rig, '--out', join(folder, 'out')]);
    expect(readdirSync(join(folder, 'out')).filter((name) => name.endsWith('.wav'))).toEqual([
      'A_2.wav',
      '_AUX.wav',
      '___up.wav',
      'a.wav',
    ]);
    expect((await cli(['render', named('rig'), '--rig', rig, '--out', folder])).stderr).toMatch(
      /would overwrite .*rig.json/,
    );
  });

  it('records a conversion of the sample rate', async () => {
    const folder = scratch();
    const stimulus = {
      name: 'f',
      kind: 'file',
      path: join(FIXTURES, 'v1', 'pip.wav'),
      resample: true,
      levelDb: -30,
      levelUnit: 'fs',
    };
    await cli([
      'render',
      writeJson(folder, 's.sweepbench', sessionOf([stimulus], { sampleRateHz: 96_000 })),
      '--out',
      folder,
    ]);
    expect(readJson(join(folder, 'f.json')).realised.conversions).toMatchObject([
      { fromHz: 48_000, toHz: 96_000 },
    ]);
  });
});

it('analyzes the first template as the paper’s figure', async () => {
  expect(await json(['analyze', template('paper-figure')])).toMatchObject([
    {
      name: 'classic',
      rateHz: 50,
      components: 97,
      crestDb: expect.closeTo(5.27, 1),
      edgeToneDb: expect.closeTo(-23.4, 0),
      clickDb: -120,
    },
    {
      name: 'FM sweep',
      edgeToneDb: -120,
      clickDb: expect.closeTo(-23.1, 0),
      headroomDb: expect.closeTo(40, 2),
    },
    { name: 'tapered', edgeToneDb: expect.closeTo(-42.1, 0), clickDb: -120 },
  ]);
});

it.runIf(process.platform === 'linux')('lists no devices where there is no card', async () => {
  expect(await json(['devices'], noCards())).toEqual([]);
});

describe('import', () => {
  it('refuses a near miss of a field’s name, takes it once it is mapped, and says what took a default', async () => {
    const folder = scratch();
    const [list, out] = [join(folder, 'list.csv'), join(folder, 's.sweepbench')];
    writeFileSync(list, 'name;F0;f1 (kHz);f2 (kHz);levlDb;group\na;100;0,2;5;65,5;one\n');
    expect(await cli(['import', list, '--out', out])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/levlDb.*levelDb/),
    });
    expect(existsSync(out)).toBe(false);
    expect((await cli(['import', list, '--out', out, '--map', 'levlDb=levelDb'])).stderr).toMatch(
      /Default: durationMs = 500/,
    );
    expect(readJson(out).stimuli).toMatchObject([
      { name: 'a', rateHz: 100, lowHz: 200, highHz: 5000, levelDb: 65.5, labels: { group: 'one' } },
    ]);
    expect((await cli(['import', list, '--out', out, '--map', 'levlDb=levelDb'])).stderr).toMatch(
      /exists already/,
    );
  });

  it.each(['csv', 'xlsx'])('takes back what export wrote as %s', async (extension) => {
    const folder = scratch();
    const original = join(FIXTURES, 'v1', 'study.sweepbench');
    await cli(['export', original, '--out', join(folder, `list.${extension}`)]);
    await cli(['import', join(folder, `list.${extension}`), '--out', join(folder, 's.sweepbench')]);
    expect(readJson(join(folder, 's.sweepbench')).stimuli).toMatchObject(readJson(original).stimuli);
  });
});

it.skipIf(!hasOutside)('inspects other people’s response files and WAVs', async () => {
  expect((await json(['inspect', join(OUTSIDE, 'rew_kz_zna_L.txt')])).curves[0].points[0]).toEqual({
    frequencyHz: 20,
    gainDb: 103.298,
    phaseDeg: 18.7664,
  });
  expect(await json(['inspect', join(OUTSIDE, 'rifx_24bit_3ch.wav')])).toEqual({
    sampleRateHz: 8000,
    channels: 3,
    frames: 5,
    peak: 1,
  });
});

describe.each([1, 2])('files of format version %i, frozen', (version) => {
  function copy() {
    const folder = join(scratch(), 'moved');
    mkdirSync(folder);
    cpSync(join(FIXTURES, `v${version}`), folder, { recursive: true });
    return { session: join(folder, 'study.sweepbench'), rig: join(folder, 'rig.json'), folder };
  }

  it('open whole, with their results', async () => {
    const { session, rig, folder } = copy();
    expect(
      (await cli(['render', session, '--rig', rig, '--out', join(folder, 'out')])).stdout.trim().split('\n'),
    ).toHaveLength(6);
    expect((await json(['results', session])).runs).toMatchObject([
      { experiment: 'worked', status: 'finished', threshold: 59, trialCount: 12 },
      { experiment: 'choice', status: 'interrupted', threshold: null, trialCount: 3 },
      { experiment: 'list', status: 'finished', trialCount: 12 },
    ]);
  });

  it('rebuild every trial to its stored hash, and resume', { tags: 'long' }, async () => {
    const { session } = copy();
    const [, { id }] = (await json(['results', session])).runs;
    expect(await json(['run', session, '--resume', id, '--answers', '11111'])).toMatchObject({
      status: 'finished',
      trialCount: 8,
    });
    expect(await cli(['results', session, '--verify'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^(.* rebuilt, all match\n){3}$/),
    });
  });

  it('resume with the random sequence that an unbroken run has', { tags: 'long' }, async () => {
    const { session, rig } = copy();
    const [, { id, seed }] = (await json(['results', session])).runs;
    const resumed = await json(['run', session, '--resume', id, '--answers', '11111']);
    const answers = [...resumed.unscoredTrials, ...resumed.trials]
      .map(({ correct }) => Number(correct))
      .join('');
    const options = ['--experiment', 'choice', '--participant', 'P', '--rig', rig, '--silent'];
    const unbroken = await json(['run', session, ...options, '--seed', String(seed), '--answers', answers]);
    const sequenceOf = ({ trials }) => trials.map(({ target, value, seed }) => [target, value, seed]);
    expect(sequenceOf(resumed)).toEqual(sequenceOf(unbroken));
  });
});
