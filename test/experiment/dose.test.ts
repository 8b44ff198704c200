import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { doseToday } from '../../main/services/results/day-dose';
import { cli, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { checked, contextOf, experimentOf, LEVEL_OF_A, study } from '../support/rehearsals';
import { parsedRig } from '../support/sounds';

/** NIOSH's table gives 480 / 2^((L − 85) / 3) minutes. Equal energy, with 3.01 dB for each halving, is within 4 % here. */
const percentOf = (levelDbA: number, durationS: number) =>
  (100 * durationS * 10 ** ((levelDbA - 85) / 10)) / (8 * 3600);
const LOUD = {
  ceilingDbSpl: 125,
  peakCeilingDbSpl: 140,
  left: { channel: 1, fullScaleDbSpl: 130 },
  right: { channel: 2, fullScaleDbSpl: 127 },
};
const second = (name: string, fields: object = {}) => tone({ name, durationMs: 1000, rampMs: 0, ...fields });
const playlist = (fields: object = {}) => ({
  name: 'x',
  procedure: 'playlist',
  stimuli: ['a'],
  repeats: 4,
  ...fields,
});
const closeTo = (percent: number, tolerance = 0.01) =>
  expect.toSatisfy((value) => Math.abs(value / percent - 1) < tolerance, `near ${percent}`);

describe('the noise dose of a run', () => {
  // The weights are those of the table in IEC 61672-1.
  it.each([
    [100, -19.1],
    [1000, 0],
    [3981, 1.0],
    [15_849, -6.6],
  ])('is A-weighted at %d Hz, and is that of the louder ear', async (frequencyHz, weightDb) => {
    const stimuli = [second('a', { frequencyHz, levelDb: 100, ildDb: 10, rampMs: 2 })];
    const { summary, trials } = await (await study(stimuli, [playlist()], parsedRig(LOUD))).run();
    expect(summary.dosePercent).toEqual(closeTo(percentOf(105 + weightDb, 4), 0.02));
    expect(trials[0].dosePercent.left).toEqual(closeTo(percentOf(95 + weightDb, 1), 0.02));
  });

  it('is that at the ear, not that of the corrected signal', async () => {
    const response = [100, 1000, 2000, 8000].map((hz) => ({ frequencyHz: hz, gainDb: hz > 1000 ? -12 : 0 }));
    const rig = parsedRig({ ...LOUD, left: { ...LOUD.left, response } });
    const stimuli = [second('a', { frequencyHz: 3981, levelDb: 100, ear: 'left', rampMs: 2 })];
    const { summary } = await (await study(stimuli, [playlist()], rig)).run();
    expect(summary.dosePercent).toEqual(closeTo(percentOf(101, 4), 0.02));
  });

  it('follows the values of a track, and counts the background for the usual time of a trial', async () => {
    const stimuli = [second('a'), second('hum', { levelDb: 80 })];
    const staircase = { start: 88, down: 1, up: 1, steps: [10], reversals: [2], min: 0, max: 88 };
    const experiment = {
      procedure: 'staircase',
      vary: LEVEL_OF_A,
      staircase,
      pauseMs: 200,
      background: 'hum',
    };
    const lab = await study(stimuli, [experimentOf(experiment)], parsedRig(LOUD));
    const { summary } = await lab.run({ answers: '1101' });
    const tones = [88, 78, 68, 78].reduce((total, levelDb) => total + percentOf(levelDb, 1), 0);
    // Two intervals and their gap, the pause, and 0.8 s for the answer.
    expect(summary.dosePercent).toEqual(closeTo(tones + percentOf(80, 4 * 3.01)));
  });

  it('is estimated from the counts of a playlist, the values and the rove of trials, and a long sound', async () => {
    const stimuli = [
      second('a', { levelDb: 85 }),
      tone({ name: 'b', levelDb: 75, durationMs: 10, rampMs: 0 }),
    ];
    const estimate = async (experiment, list = stimuli) =>
      (await checkRun(contextOf(list), experiment)).dosePercent.right;
    const oddball = playlist({ stimuli: ['a', 'b'], counts: { a: 1, b: 900 }, repeats: 10, gapMs: 10 });
    const { folder, run } = await study(stimuli, [oddball]);
    const { experiment } = (await run()).run.header;
    expect(await estimate(experiment)).toEqual(closeTo(percentOf(85, 10) + percentOf(75, 90), 0.02));
    expect((await doseToday(folder, { participant: 'P', silent: true })).right).toEqual(
      closeTo(await estimate(experiment)),
    );

    const roved = { vary: LEVEL_OF_A, values: [70, 80], trialsPerValue: 50, roveDb: 10 };
    // The mean of 10^(x/10) for x from −5 to 5 is 1.235.
    const { dosePercent, trials } = await checked(roved, stimuli);
    expect(dosePercent.left).toEqual(closeTo(1.235 * (trials / 2) * (percentOf(70, 1) + percentOf(80, 1))));

    const long = [second('a', { levelDb: 85, durationMs: 1_800_000 })];
    expect(await estimate({ ...experiment, stimuli: ['a'], counts: {}, repeats: 8 }, long)).toEqual(
      closeTo(50),
    );
  });
});

describe('a participant’s dose of today', () => {
  it('leaves out other people, other days and, for a run that sounds, silent runs', async () => {
    const lab = await study([second('a', { levelDb: 115 })], [playlist()], parsedRig(LOUD));
    const runs = [];
    for (const participant of ['P1', 'p1', 'P1', 'P2']) runs.push(await lab.run({ participant }));
    const path = lab.folder.journalPath(runs[2].summary.id);
    const yesterday = new Date(Date.now() - 25 * 3600_000).toISOString();
    const lines = readFileSync(path, 'utf8').split('\n');
    // This run began yesterday, and played its last sound today.
    const moved = lines.map((line, i) =>
      i < 4 ? line.replace(/"at":"[^"]+"/, `"at":"${yesterday}"`) : line,
    );
    writeFileSync(path, moved.join('\n'));
    const doseOf = async (silent) => (await doseToday(lab.folder, { participant: 'P1', silent })).left;
    expect([await doseOf(true), await doseOf(false)]).toEqual([closeTo(percentOf(115, 9)), 0]);
  });
});

describe('sweepbench run', { tags: 'long' }, () => {
  it('warns above 50 %, with the earlier runs of the day, and asks only before it would sound', async () => {
    const folder = scratch();
    const stimuli = [second('a', { levelDb: 115 })];
    const session = writeJson(
      folder,
      's.sweepbench',
      sessionOf(stimuli, { experiments: [playlist({ repeats: 10 }), playlist({ name: 'y', repeats: 30 })] }),
    );
    const rig = writeJson(folder, 'rig.json', rigOf(LOUD));
    const run = (name: string, ...more: string[]) =>
      cli(['run', session, '--experiment', name, '--participant', 'P1', '--rig', rig, '--json', ...more]);
    const first = await run('x', '--silent');
    expect([first.stderr, JSON.parse(first.stdout).dosePercent]).toEqual(['', closeTo(34.72)]);
    expect((await run('x', '--silent')).stderr).toMatch(
      /dose of this run is estimated at 35 %.* that makes 69 %/,
    );
    expect(await run('y', '--silent')).toMatchObject({ code: 0, stderr: expect.stringContaining('174 %') });
    expect(await run('y')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/dose .* 104 %.*--allow-dose/),
    });
  });
});
