// Two published procedures, built from an empty session in the window alone, and run through the virtual card.
import { join } from 'node:path';
import { repeatAfterDropout, unequalPieces, type DropoutSign } from '../support/dropouts';
import { scratch } from '../support/project';
import { bursts, levelDbFs } from '../support/signal';
import { expect } from './fixtures';
import { addStimulus, hearTrials, prepareRun, RATE_HZ, test, TIMING } from './paradigm-run';
import { savedRows } from './saved-figures';
import { button, choose, field, fillIn, goTo, menu, unfold } from './window';

const cutsASound: DropoutSign = ([left]) => unequalPieces([left]);
const CATEGORIES = [
  'Very soft',
  'Soft',
  'Slightly soft',
  'Comfortable',
  'Slightly loud',
  'Loud',
  'Uncomfortably loud',
];

test('loudness in seven categories, in four passes that rise until it is uncomfortable (Cox et al. 1997)', async ({
  lab: { card, window },
}, info) => {
  const { page } = window;
  await addStimulus(page, 'Tone', TIMING);
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Ratings on a scale');
  for (let count = 5; count < CATEGORIES.length; count++) await button(page, 'Add a label').click();
  await fillIn(page, Object.fromEntries(CATEGORIES.map((text, i) => [`Label ${i + 1}`, text])));
  await choose(page, 'Vary', 'tone');
  await choose(page, 'Field', 'Level (dB)');
  await fillIn(page, { Values: '40:10:80' });
  await choose(page, 'Stop at a rating of', '7: Uncomfortably loud');
  await expect(page.getByText('The values do not come in order')).toBeVisible();
  await choose(page, 'Order of the values', 'As listed');
  await page.screenshot({ path: info.outputPath('built.png') });
  await unfold(page, 'Blocks and breaks');
  await fillIn(page, { Repeats: 4 });
  await field(page, 'Break between blocks').uncheck();
  const run = hearTrials(window, card, await prepareRun(window));

  const levelsOf = (left: Float32Array) =>
    bursts(left, 480).map(({ start }) =>
      Math.round(levelDbFs(left.subarray(start + 1200, start + 8400)) + 100),
    );
  await repeatAfterDropout(card, cutsASound, async () => {
    // The listener gives 1 at 40 dB SPL and two more for each 10 dB, but in the first pass 6 at 70 dB SPL.
    const { channels } = await run(17, ([left], index) =>
      index === 3 ? 6 : Math.min(7, 1 + (levelsOf(left)[0] - 40) / 5),
    );
    expect(levelsOf(channels[0])).toEqual([40, 50, 60, 70, 80, ...Array(3).fill([40, 50, 60, 70]).flat()]);
  });
  await button(page, 'Show the results').click();
  await expect(page.getByText('Mean rating: 4.12')).toBeInViewport();
  await page.screenshot({ path: info.outputPath('results.png') });
  const rows = await savedRows(window, /Mean rating at each value/);
  expect(rows.map(({ value, meanRating }) => `${value} ${meanRating}`)).toEqual([
    '40 1',
    '50 3',
    '60 5',
    '70 6.75',
    '80 7',
  ]);
});

test('a gap between two bursts, with four intervals, cues, and a step up of two steps (PART)', async ({
  lab: { card, window },
}, info) => {
  const { page } = window;
  await addStimulus(page, 'Noise', { Name: 'burst', Ramps: 0, Duration: 4, Level: 70 });
  await choose(page, 'Spectrum', 'White');
  for (const name of ['joined', 'apart']) {
    await addStimulus(page, 'Mix', { Name: name });
    while ((await page.getByRole('group', { name: /^Part/ }).count()) > 0)
      await button(page, 'Remove part 1').click();
    for (let count = 0; count < 2; count++) await choose(page, 'Add a part', 'burst');
    await page.getByRole('group', { name: 'Part 2' }).getByLabel('Onset', { exact: true }).fill('4');
  }
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Reference', 'joined');
  await fillIn(page, { Intervals: 4 });
  for (const cue of [1, 4]) await field(page, `Interval ${cue} is a cue`).check();
  await unfold(page, 'Variables and formulas');
  await button(page, 'Add a variable').click();
  await fillIn(page, { 'Name of variable 1': 'silenceMs', 'Unit of silenceMs': 'ms' });
  await button(page, 'Set a field by formula').click();
  await choose(page, 'Stimulus of formula 1', 'apart');
  await choose(page, 'Field of formula 1', 'Part 2 onset (ms)');
  await field(page, 'Formula 1').fill('4 + silenceMs');
  await choose(page, 'Vary', 'silenceMs (variable)');
  await choose(page, 'Steps are', 'Multiplied');
  await fillIn(page, {
    Start: 16,
    Minimum: 1,
    Maximum: 64,
    'Step in each stage': 2,
    'Reversals per stage': 4,
  });
  await unfold(page, 'More rules');
  await fillIn(page, { 'Easier step is': 2 });
  await expect(page.getByText(/81\.6/)).toBeVisible();

  await choose(page, 'Procedure', 'Constant stimuli');
  await expect(field(page, 'Values')).toHaveValue('1, 2, 4, 8, 16, 32, 64');
  await expect(field(page, 'Interval 4 is a cue')).toBeChecked();
  await choose(page, 'Procedure', 'Adjustment');
  for (let count = 0; count < 2; count++) await button(page, 'Undo').click();
  await expect(field(page, 'Easier step is')).toHaveValue('2');
  const run = hearTrials(window, card, await prepareRun(window));
  await page.screenshot({ path: info.outputPath('built.png') });

  /** The interval that holds a gap, and that gap in ms. */
  function gapsIn([left, , trigger]: Float32Array[]) {
    const onsets = bursts(trigger).map(({ start }) => start);
    return onsets.flatMap((onset, i) => {
      const pieces = bursts(left.subarray(onset, onset + 0.09 * RATE_HZ), 10);
      return pieces.length === 2
        ? { interval: (i % 4) + 1, gapMs: Math.round((pieces[1].start - pieces[0].start) / 48) - 4 }
        : [];
    });
  }
  const cutsAPulse: DropoutSign = ([, , trigger]) => unequalPieces([trigger]);
  await repeatAfterDropout(card, cutsAPulse, async () => {
    // The listener hears a gap of 8 ms, and misses one of 4 ms.
    const { channels } = await run(12, (heard) => {
      const [{ interval, gapMs }] = gapsIn(heard);
      return gapMs >= 8 ? interval : 5 - interval;
    });
    expect(gapsIn(channels).map(({ gapMs }) => gapMs)).toEqual([16, 16, 8, 8, 4, 16, 16, 8, 8, 4, 16, 16]);
  });
  // The geometric mean of 4, 16, 4 and 16.
  await button(page, 'Show the results').click();
  await expect(page.getByText('Threshold: 8 ms')).toBeInViewport();
  await page.screenshot({ path: info.outputPath('results.png') });
});

test('a slider starts with no mark, and takes keys and clicks', async ({ lab: { window } }, info) => {
  const { page } = window;
  await addStimulus(page, 'Tone', TIMING);
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Ratings on a scale');
  await choose(page, 'Scale', 'A slider');
  await fillIn(page, { 'Scale from': -5, 'Scale to': 5, 'Trials per condition': 3 });
  await window.chooseFile(join(scratch(), 's.sweepbench'), () => page.keyboard.press('Control+s'));
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await button(listener, 'Start (Space)').click();
  const slider = listener.getByRole('slider');
  const steps = [
    async () => {
      for (const key of ['ArrowLeft', 'ArrowLeft', 'ArrowLeft']) await listener.keyboard.press(key);
      await listener.screenshot({ path: info.outputPath('slider.png') });
    },
    () => slider.click(),
    async () => slider.click({ position: { x: (await slider.boundingBox())!.width - 2, y: 28 } }),
  ];
  for (const [index, step] of steps.entries()) {
    await expect(page.getByText(new RegExp(`^\\s*${index} trials? saved`))).toBeVisible();
    await listener.locator('[data-phase=answer]').waitFor();
    await listener.keyboard.press('Space');
    await expect(button(listener, 'Go on (Space)')).toBeDisabled();
    await step();
    await listener.keyboard.press('Space');
  }
  await button(page, 'Show the results').click();
  // The ratings are −2, 0 and 5.
  await expect(page.getByRole('table', { name: 'Conditions' }).getByRole('cell')).toContainText([
    'Ratings',
    '1',
    '0',
    '3.61',
    '3',
  ]);
});
