import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, complex, readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { db, peakToPeak, wavChannels } from '../support/signal';

const referenceThresholds = [
  { frequencyHz: 250, levelDbSpl: 26 },
  { frequencyHz: 4000, levelDbSpl: 10 },
];
const STIMULI = [
  { name: 'click', kind: 'click', levelDb: 80, levelUnit: 'pe-spl', durationMs: 10 },
  {
    name: 'chirp',
    kind: 'chirp',
    lowHz: 350,
    highHz: 8000,
    trajectory: 'cochlear',
    levelDb: 70,
    levelUnit: 'pe-spl',
    durationMs: 25,
  },
  tone({ name: 'hl', levelUnit: 'hl', levelDb: 30, durationMs: 60 }),
  tone({ name: 'plain', durationMs: 60 }),
  tone({ name: 'am', durationMs: 60, amRateHz: 50 }),
  tone({ name: 'fm', durationMs: 60, fmRateHz: 50 }),
  complex({ name: 'random', phaseRule: 'random', fresh: true, durationMs: 60 }),
  { name: 'noise', kind: 'noise', spectrum: 'equal-erb', levelDb: 50, durationMs: 60, correlation: 0.5 },
  {
    name: 'mix',
    kind: 'mix',
    parts: [{ stimulus: 'noise' }, { stimulus: 'click', onsetMs: 30 }, { stimulus: 'hl' }],
  },
];

function study(experiments: object[] = []) {
  const folder = scratch();
  const session = writeJson(folder, 's.sweepbench', sessionOf(STIMULI, { version: 2, experiments }));
  return { folder, session, rig: writeJson(folder, 'rig.json', rigOf({ version: 2, referenceThresholds })) };
}

describe('the command line, with clicks, chirps, modulation and dB HL', { tags: 'long' }, () => {
  it('renders them, and records what was realised', async () => {
    const { folder, session, rig } = study();
    expect((await cli(['render', session, '--rig', rig, '--out', folder])).code).toBe(0);
    const [left] = wavChannels(readFileSync(join(folder, 'chirp.wav')));
    expect(db(peakToPeak(left) / 2) + 100).toBeCloseTo(70, 4);
    expect(readJson(join(folder, 'click.json')).realised.widthUs).toBeCloseTo(104.1667, 4);
    expect(readJson(join(folder, 'hl.json')).rig.referenceThresholds).toEqual(referenceThresholds);
  });

  it('analyzes them with no rig', async () => {
    const rows = JSON.parse((await cli(['analyze', study().session, '--json'])).stdout);
    expect(rows[0]).toMatchObject({ name: 'click', widthUs: expect.closeTo(104.17, 2), headroomDb: null });
    expect(rows).toHaveLength(STIMULI.length);
  });

  it.each([
    ['am', 'amDepth', [0.1, 1]],
    ['fm', 'fmDepthHz', [2, 20]],
    ['click', 'widthUs', [60, 200]],
    ['chirp', 'k', [0, 0.1]],
    ['noise', 'correlation', [0, 0.9]],
    ['random', 'rateHz', [50, 52]],
    ['hl', 'levelDb', [0, 40]],
  ])(
    'varies %s.%s in a run, whose trials are rebuilt from their records',
    async (stimulus, field, values) => {
      const vary = { stimulus, field };
      const experiment = {
        name: 'worked',
        procedure: 'constant',
        target: stimulus,
        reference: 'plain',
        vary,
        values,
        trialsPerValue: 1,
      };
      const { session, rig } = study([experiment]);
      const args = ['--experiment', 'worked', '--participant', 'p', '--silent', '--json', '--rig', rig];
      const { stdout, stderr } = await cli(['run', session, ...args]);
      expect(stderr).not.toMatch('Warning');
      expect(new Set(JSON.parse(stdout).trials.map(({ hash }) => hash)).size).toBe(2);
      expect((await cli(['results', session, '--verify'])).stdout).toMatch('2 rebuilt, all match');
    },
  );
});
