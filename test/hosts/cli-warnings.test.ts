// Designs that can be made and run, but would not give what they seem to say.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { copyOfCases } from '../support/cases';
import { cli, FIXTURES, readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { largestDifference, levelDbFs, wavChannels } from '../support/signal';
import { noCards } from '../support/virtual-card';

function correlation(a: Float32Array, b: Float32Array) {
  const dot = (x: Float32Array, y: Float32Array) => x.reduce((total, value, i) => total + value * y[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

function changed(path: string, change: (session) => void) {
  const session = readJson(path);
  change(session);
  writeFileSync(path, JSON.stringify(session));
}

describe('render', { tags: 'long' }, () => {
  it('makes fresh noises independent, and warns of frozen ones with one seed', async () => {
    const { at, render } = copyOfCases();
    expect(await render('run-twin-noises')).toMatchObject({ code: 0, stderr: '' });
    const ears = (name: string) => wavChannels(readFileSync(at('sounds', `${name}.wav`)));
    expect(levelDbFs(ears('sum')[0]) - levelDbFs(ears('low')[0])).toBeCloseTo(3, 0);
    expect(Math.abs(correlation(...ears('uncorrelated')))).toBeLessThan(0.03);
    expect(largestDifference(ears('uncorrelated')[1], ears('high')[1])).toBe(0);

    changed(at('run-twin-noises.sweepbench'), ({ stimuli }) =>
      stimuli.slice(0, 2).forEach((noise) => (noise.fresh = false)),
    );
    expect((await render('run-twin-noises')).stderr).toContain(
      'Warning: "sum": The noises "low" and "high" have the same seed',
    );
    expect(correlation(...ears('uncorrelated'))).toBeCloseTo(1, 6);
  });

  it.each([
    [
      'run-ear-conflict',
      /"outer": Part 2 sends "inner" to the right ear, but "inner" plays "tone" in the left ear only/,
    ],
    ['wav-silent-ear', /"word": The file’s left channel is silent.*channel to 2/],
  ])('refuses %s', async (name, message) => {
    const { at, render } = copyOfCases();
    expect(await render(name)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(existsSync(at('sounds'))).toBe(false);
  });

  it('warns of silence that counts in a file’s level, and of a value with no effect', async () => {
    const { folder, render } = copyOfCases();
    expect((await render('wav-padded')).stderr).toMatch(/Silence makes up 75 % of the file.* 6 dB above/);
    const noise = { name: 'n', kind: 'noise', lowHz: 700, highHz: 10_000, levelDb: -30, levelUnit: 'fs' };
    writeJson(folder, 's.sweepbench', sessionOf([noise]));
    expect((await render('s')).stderr).toBe(
      'Warning: "n": lowHz = 700 has no effect, since the spectrum is white.\n',
    );
  });
});

describe('a file that is there already', { tags: 'long' }, () => {
  it('is replaced by render and export only if Sweepbench wrote it, or with --force', async () => {
    const { folder, at, render } = copyOfCases();
    writeJson(folder, 's.sweepbench', sessionOf([tone({ levelDb: -30, levelUnit: 'fs' })]));
    mkdirSync(at('sounds'));
    const exportTo =
      (name: string) =>
      (...more: string[]) =>
        cli(['export', at('s.sweepbench'), '--out', at(name), ...more]);
    for (const [path, write] of [
      [at('sounds', 'tone.wav'), (...more: string[]) => render('s', ...more)],
      [at('list.csv'), exportTo('list.csv')],
      [at('list.xlsx'), exportTo('list.xlsx')],
    ] as const) {
      writeFileSync(path, 'freq,level\n1000,60\n');
      expect(await write()).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
      expect(readFileSync(path, 'utf8')).toBe('freq,level\n1000,60\n');
      expect([(await write('--force')).code, (await write()).code]).toEqual([0, 0]);
    }
  });
});

describe('run', { tags: 'long' }, () => {
  const start = async (name: string, experiment: string, ...more: string[]) => {
    const { at, run } = copyOfCases();
    const { stdout, ...rest } = await run(name, experiment, '--rig', at('run-rig.json'), '--json', ...more);
    return { ...rest, result: stdout && JSON.parse(stdout) };
  };

  it('warns of a mix that keeps the varied level out of the target', async () => {
    const { stderr } = await start('run-level-cue', 'masker level');
    expect(stderr).toContain('Warning: The mix "both" gives "masker" its own levelDb');
  });

  it(
    'refuses a fresh noise whose louder tokens pass the ceiling, and names a level that holds',
    { tags: 'long' },
    async () => {
      const { at, run } = copyOfCases();
      const attempt = () =>
        run('run-noise-peak', 'near the ceiling', '--rig', at('run-rig.json'), '--json', '--seed', '3');
      const refused = await attempt();
      expect([refused.code, existsSync(at('run-noise-peak.sweepbench-data'))]).toEqual([1, false]);
      const lowerDb = Number(/Lower the level by ([\d.]+) dB/.exec(refused.stderr)?.[1]);
      // No 50 ms can hold more than all of a 300 ms token's energy.
      expect(86 - lowerDb + 10 * Math.log10(300 / 50)).toBeLessThan(90.5);
      expect(lowerDb).toBeLessThan(6);
      changed(at('run-noise-peak.sweepbench'), ({ stimuli }) => (stimuli[0].levelDb -= lowerDb));
      expect(JSON.parse((await attempt()).stdout)).toMatchObject({ status: 'finished', trialCount: 200 });
    },
  );

  it('warns of a step that spans the range, and flags reversals on a limit', async () => {
    const pitch = await start(
      'run-steps-on-frequency',
      'pitch',
      '--midpoint',
      '1003',
      '--spread',
      '1',
      '--seed',
      '1',
    );
    expect(pitch.stderr).toContain(
      'Warning: One step, a factor of 2, spans most of the range from 1000 to 2000',
    );
    expect(pitch.result.reason).toMatch(/3 of the 6 reversals in the last stage lie on the limit of 1000/);
    const { result } = await start('staircase-ceiling', 'quiet', '--answers', '000011000110');
    expect(result).toMatchObject({
      threshold: 77.5,
      reason: expect.stringMatching(/^2 of the 4 reversals lie on the limit of 80/),
    });
  });

  it('gives no positive d′ for a wrong answer, and keeps a finished track’s threshold', async () => {
    expect((await start('run-one-trial', 'one', '--answers', '0')).result.conditions[0].dPrime).toBe(0);
    // The reversals of a are 52, 56, 52 and 54.
    const { result } = await start('run-one-trial', 'two conditions', '--answers', '11110111101111');
    expect(result).toMatchObject({
      status: 'interrupted',
      conditions: [{ threshold: 53, reason: null }, { threshold: null }],
    });
  });
});

it(
  'rebuilds and resumes the version 1 runs of designs that are now refused or read otherwise',
  { tags: 'long' },
  async () => {
    const folder = scratch();
    cpSync(join(FIXTURES, 'v1-faulty-designs'), folder, { recursive: true });
    const session = join(folder, 'study.sweepbench');
    const verified = await cli(['results', session, '--verify']);
    expect([verified.code, verified.stdout.match(/2 rebuilt, all match/g)?.length]).toEqual([0, 5]);
    for (const { id } of JSON.parse((await cli(['results', session, '--json'])).stdout).runs) {
      const resumed = await cli(['run', session, '--resume', id, '--answers', '1', '--json']);
      expect(JSON.parse(resumed.stdout).trials).toHaveLength(3);
    }
    expect((await cli(['results', session, '--verify'])).code).toBe(0);
  },
);

it.each([
  [{ device: { hostApi: 'ALSA', name: 'other' } }, 'another card, other (ALSA) in place of labcard (ALSA)'],
  [
    { left: { channel: 2, fullScaleDbSpl: 100 }, right: { channel: 1, fullScaleDbSpl: 106 } },
    'the left ear on channel 2 in place of 1',
  ],
  [{ left: { channel: 1, fullScaleDbSpl: 101 } }, 'another calibration'],
])('refuses to resume on a rig with %j', async (change, message) => {
  const { folder, at, run } = copyOfCases();
  const rig = writeJson(folder, 'rig.json', rigOf());
  const { id } = JSON.parse(
    (await run('staircase-ceiling', 'quiet', '--rig', rig, '--answers', '1', '--json')).stdout,
  );
  const journal = at('staircase-ceiling.sweepbench-data', 'runs', `${id}.jsonl`);
  writeFileSync(journal, readFileSync(journal, 'utf8').replace('"silent":true', '"silent":false'));
  writeJson(folder, 'rig.json', rigOf(change));
  const { code, stderr } = await cli(
    ['run', at('staircase-ceiling.sweepbench'), '--resume', id, '--answers', '1', '--rig', rig],
    noCards(),
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});
