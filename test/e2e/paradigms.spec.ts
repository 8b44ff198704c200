// Each test starts from an empty session, builds a paradigm in the window alone, runs it through the virtual card,
// and measures the recording.
import { morePiecesThan, repeatAfterDropout, unequalPieces, type DropoutSign } from '../support/dropouts';
import { WORKED } from '../support/project';
import { bursts, component, db, levelDbFs, wrapDeg } from '../support/signal';
import { expect } from './fixtures';
import {
  addStimulus,
  INTERVAL_FRAMES,
  onsetsIn,
  prepareRun,
  RATE_HZ,
  runner,
  test,
  TIMING,
  trialsIn,
} from './paradigm-run';
import { button, choose, field, fillIn, goTo, menu, unfold } from './window';

/** The rig's left ear gives 100 dB SPL at full scale. */
const levelDbSpl = (samples: Float32Array) => levelDbFs(samples) + 100;
const cutsAnInterval: DropoutSign = ([left]) => unequalPieces([left]);
const cutsTheNoise: DropoutSign = ([left]) => morePiecesThan(1)([left]);

/** Gives the right interval or the other one, as the manual's worked staircase does. */
const asWorked = (rightInterval: number, index: number) =>
  WORKED.answers[index] === '1' ? rightInterval : 3 - rightInterval;
const intervalWithMost = (values: number[]) => (values[0] > values[1] ? 1 : 2);

/** From the first upward zero crossing to the last. */
function frequencyHz(samples: Float32Array) {
  const crossings: number[] = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) crossings.push(i - samples[i] / (samples[i] - samples[i - 1]));
  }
  return (RATE_HZ * (crossings.length - 1)) / (crossings.at(-1)! - crossings[0]);
}

test('frequency discrimination: Δf in % on log steps, with a roved base', async ({
  lab: { card, window },
}, info) => {
  const { page } = window;
  await addStimulus(page, 'Tone', { Name: 'standard', ...TIMING });
  await addStimulus(page, 'Tone', { Name: 'higher', ...TIMING });
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Reference', 'standard');
  await unfold(page, 'Variables and formulas');
  await button(page, 'Add a variable').click();
  await fillIn(page, { 'Name of variable 1': 'deltaPct', 'Unit of deltaPct': '%' });
  await button(page, 'Add a variable').click();
  await fillIn(page, { 'Name of variable 2': 'baseHz', 'Formula of baseHz': 'uniform(900, 1100)' });
  const formulas = { standard: 'baseHz', higher: 'baseHz * (1 + deltaPct / 100)' };
  for (const [i, [stimulus, formula]] of Object.entries(formulas).entries()) {
    await button(page, 'Set a field by formula').click();
    await choose(page, `Stimulus of formula ${i + 1}`, stimulus);
    await choose(page, `Field of formula ${i + 1}`, 'Frequency (Hz)');
    await field(page, `Formula ${i + 1}`).fill(formula);
  }
  await choose(page, 'Vary', 'deltaPct (variable)');
  await choose(page, 'Steps are', 'Multiplied');
  await fillIn(page, {
    Start: 8,
    Minimum: 0.1,
    Maximum: 20,
    'Step in each stage': '2, 1.25',
    'Reversals per stage': '2, 2',
  });
  const run = runner(window, card, await prepareRun(window));
  await page.screenshot({ path: info.outputPath('built.png') });

  await repeatAfterDropout(card, cutsAnInterval, async () => {
    const deltasPct = [8, 8, 4, 4, 2, 4, 4, 3.2, 3.2, 2.56, 3.2, 3.2];
    const { channels, logged } = await run(deltasPct.length, (intervals, index) =>
      asWorked(intervalWithMost(intervals.map(frequencyHz)), index),
    );
    const trials = trialsIn(channels);
    expect(trials).toHaveLength(deltasPct.length);
    const basesHz = trials.map((intervals, i) => {
      const { target, variables } = logged[i];
      const higherHz = frequencyHz(intervals[target - 1]);
      const baseHz = frequencyHz(intervals[2 - target]);
      expect(baseHz).toBeCloseTo(variables!.baseHz as number, 2);
      expect(100 * (higherHz / baseHz - 1)).toBeCloseTo(deltasPct[i], 3);
      expect(variables!.deltaPct).toBeCloseTo(deltasPct[i], 9);
      for (const interval of intervals) expect(levelDbSpl(interval)).toBeCloseTo(60, 1);
      return baseHz;
    });
    expect(Math.min(...basesHz)).toBeGreaterThan(899.99);
    expect(Math.max(...basesHz)).toBeLessThan(1100.01);
    expect(Math.max(...basesHz) - Math.min(...basesHz)).toBeGreaterThan(40);
  });
  // The geometric mean of the last two reversals, 2.56 and 3.2.
  await expect(page.getByRole('cell', { name: '2.86', exact: true })).toBeVisible();
  await page.screenshot({ path: info.outputPath('run.png') });
});

const toneDbSpl = (samples: Float32Array) => db(component(samples, 1000, RATE_HZ).amplitude) + 100;

function withoutTone(samples: Float32Array) {
  const { amplitude, phaseDeg } = component(samples, 1000, RATE_HZ);
  return samples.map(
    (sample, i) => sample - amplitude * Math.sin(2 * Math.PI * ((1000 * i) / RATE_HZ + phaseDeg / 360)),
  );
}

test('a tone in continuous noise', async ({ lab: { card, window } }, info) => {
  const { page } = window;
  await addStimulus(page, 'Noise', { Level: 45 });
  await addStimulus(page, 'Tone', { Level: 70, ...TIMING });
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Background', 'noise');
  await fillIn(page, { 'Step in each stage': '8, 2', 'Reversals per stage': '2, 2' });
  const run = runner(window, card, await prepareRun(window));
  await page.screenshot({ path: info.outputPath('built.png') });

  await repeatAfterDropout(card, cutsTheNoise, async () => {
    const { channels, logged } = await run(WORKED.values.length, (intervals, index) =>
      asWorked(intervalWithMost(intervals.map(toneDbSpl)), index),
    );
    const trials = trialsIn(channels);
    expect(trials).toHaveLength(WORKED.values.length);
    trials.forEach((intervals, i) => {
      const { target } = logged[i];
      expect(Math.abs(toneDbSpl(intervals[target - 1]) - WORKED.values[i])).toBeLessThan(0.4);
      expect(toneDbSpl(intervals[2 - target])).toBeLessThan(30);
      expect(Math.abs(levelDbSpl(withoutTone(intervals[target - 1])) - 45)).toBeLessThan(0.6);
    });

    // The noise is one piece, from before the first trial until after the last.
    const [left] = channels;
    const onsets = onsetsIn(channels);
    const lastFrame = onsets.at(-1)! + INTERVAL_FRAMES;
    const pieces = bursts(left, 4);
    expect(pieces).toHaveLength(1);
    expect(pieces[0].start).toBeLessThan(onsets[0] - RATE_HZ / 10);
    expect(pieces[0].end).toBeGreaterThan(lastFrame);
    // The level of 10 ms of this noise has an SD of 0.45 dB, so a ramp or a gap anywhere would show.
    const toneOnsets = logged.map(({ target }, i) => onsets[2 * i + target - 1]);
    const levelsDbSpl: number[] = [];
    for (let frame = onsets[0]; frame < lastFrame; frame += 480) {
      const holdsTone = toneOnsets.some((onset) => frame + 480 > onset && frame < onset + INTERVAL_FRAMES);
      if (!holdsTone) levelsDbSpl.push(levelDbSpl(left.subarray(frame, frame + 480)));
    }
    expect(Math.min(...levelsDbSpl)).toBeGreaterThan(42);
    expect(Math.max(...levelsDbSpl)).toBeLessThan(48);
    const meanPower = levelsDbSpl.reduce((sum, level) => sum + 10 ** (level / 10), 0) / levelsDbSpl.length;
    expect(Math.abs(10 * Math.log10(meanPower) - 45)).toBeLessThan(0.15);
  });
  await expect(page.getByRole('cell', { name: '59', exact: true })).toBeVisible();
});

/** The sign of C: that of the second difference of three neighbouring harmonics' phases. */
function curvatureSign(samples: Float32Array) {
  const [below, middle, above] = [3950, 4000, 4050].map((hz) => component(samples, hz, RATE_HZ).phaseDeg);
  return Math.sign(wrapDeg(above - 2 * middle + below));
}

test('a loudness match of C = +1 and −1, with tracks from above and below', async ({
  lab: { card, window },
}, info) => {
  const { page } = window;
  await addStimulus(page, 'Schroeder complex', { Name: 'plus', 'Curvature C': 1, ...TIMING });
  await addStimulus(page, 'Schroeder complex', { Name: 'minus', 'Curvature C': -1, ...TIMING });
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Task', 'Comparison');
  await choose(page, 'Reference', 'plus');
  await fillIn(page, {
    Minimum: 40,
    Maximum: 76,
    'Down after': 1,
    'Step in each stage': 4,
    'Reversals per stage': 2,
  });
  await unfold(page, 'Conditions');
  await choose(page, 'What to set', 'The procedure’s rules');
  await choose(page, 'Field to set', 'Start');
  await field(page, 'Values to set').fill('72, 50');
  await button(page, 'Make conditions').click();
  await fillIn(page, { 'Name of condition 1': 'from above', 'Name of condition 2': 'from below' });
  await unfold(page, 'Blocks and breaks');
  await field(page, 'Interleave the conditions, trial by trial').check();
  const run = runner(window, card, await prepareRun(window));
  await page.screenshot({ path: info.outputPath('built.png') });

  await repeatAfterDropout(card, cutsAnInterval, async () => {
    // For this listener, C = −1 needs 3 dB more to be as loud.
    const loudness = (samples: Float32Array) => levelDbSpl(samples) + 1.5 * curvatureSign(samples);
    const tracksDbSpl = [
      [72, 68, 64, 60, 64],
      [50, 54, 58, 62, 66, 62],
    ];
    const { channels, logged } = await run(tracksDbSpl.flat().length, (intervals) =>
      intervalWithMost(intervals.map(loudness)),
    );
    const heardDbSpl: number[][] = [[], []];
    trialsIn(channels).forEach((intervals, i) => {
      const { target, track } = logged[i];
      const [minus, plus] = [intervals[target - 1], intervals[2 - target]];
      expect([minus, plus].map(curvatureSign)).toEqual([-1, 1]);
      expect(levelDbSpl(plus)).toBeCloseTo(60, 1);
      heardDbSpl[track].push(Number(levelDbSpl(minus).toFixed(1)));
    });
    expect(heardDbSpl).toEqual(tracksDbSpl);
  });
  await expect(
    page.getByRole('row', { name: /^from above/ }).getByRole('cell', { name: '62', exact: true }),
  ).toBeVisible();
  await expect(
    page.getByRole('row', { name: /^from below/ }).getByRole('cell', { name: '64', exact: true }),
  ).toBeVisible();
  await page.screenshot({ path: info.outputPath('run.png') });
});
