// Published speech tests, built in the window from a folder of recordings, and answered from what the card played.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { maxIndex } from 'd3-array';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { KEMAR } from '../support/processing';
import { readJson, ROOT, scratch } from '../support/project';
import { correlationOf, levelDbFs } from '../support/signal';
import { digitOf, DIGITS, hasSpokenDigits, spokenDigit, spokenDigitsFolder } from '../support/speech';
import { expect } from './fixtures';
import { pick } from './headphone-lab';
import { addStimulus, hearTrials, onsetsIn, test } from './paradigm-run';
import { button, choose, field, fillIn, goTo, menu, settled, unfold, type Window } from './window';

const part = (page: Page, number: number) => page.getByRole('group', { name: `Part ${number}`, exact: true });

async function addPick(page: Page, corpus: string, name: string, unlike: string[], labels: string[] = []) {
  await pick(page, corpus);
  await button(page, 'Add a pick').click();
  await fillIn(page, { Name: name });
  await expect(page.getByRole('group', { name: 'Items' })).toBeVisible();
  for (const other of unlike) {
    await choose(page, 'Make it differ from', other);
    for (const label of labels)
      await page
        .getByRole('group', { name: `Unlike ${other}` })
        .getByLabel(label)
        .check();
  }
}

async function addMix(page: Page, name: string, parts: string[]) {
  await addStimulus(page, 'Mix', { Name: name });
  await button(page, 'Remove part 1').click();
  for (const each of parts) await choose(page, 'Add a part', each);
}

async function saveWithTrigger(window: Window) {
  const { page } = window;
  await unfold(page, 'Pause, rove and trigger');
  await fillIn(page, { 'Pause after answer': 200 });
  await field(page, 'Send a trigger pulse at each interval').check();
  const folder = scratch();
  await window.chooseFile(join(folder, 'study.sweepbench'), () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle('study – Sweepbench');
  return folder;
}

/** Says which three digits a trial holds. It compares the sound with each recording, one place after the other. */
function digitsIn(channels: Float32Array[]) {
  const [onset] = onsetsIn(channels);
  const at8kHz = channels[0].subarray(onset).filter((_, n) => n % 6 === 0);
  // Differences whiten the noise, so that more than the lowest harmonics count.
  const whitened = (samples: ArrayLike<number>) =>
    Float64Array.from(samples, (sample, n) => sample - (samples[n - 1] ?? 0));
  let start = 8 * 300;
  return [1, 2, 3].map(() => {
    const digit =
      DIGITS[
        maxIndex(DIGITS.map(spokenDigit), (clean) =>
          correlationOf(whitened(at8kHz.subarray(start, start + 4000)), whitened(clean.subarray(0, 4000))),
        )
      ];
    start += spokenDigit(digit).length + 8 * 100;
    return digit;
  });
}

test('digits in noise (Smits et al. 2013)', async ({ lab: { card, window } }, info) => {
  test.skip(!hasSpokenDigits, 'It needs asterisk-core-sounds-en-wav.');
  test.slow();
  const { page } = window;
  const recordings = spokenDigitsFolder();
  writeFileSync(join(recordings, 'en_broken.wav'), 'not a sound');
  await window.chooseFile(recordings, () => menu(page, 'Add', 'Add a folder of recordings…'));
  await expect(page.getByRole('group', { name: 'Left out' })).toContainText('en_broken.wav');
  await page.getByRole('table', { name: 'Preview' }).getByRole('textbox').last().fill('digit');
  await page.screenshot({ path: info.outputPath('folder.png') });
  await button(page, 'Convert and add 10 recordings').click();
  await fillIn(page, { Level: 65 });
  await settled(page);
  await page.screenshot({ path: info.outputPath('corpus.png') });
  await addPick(page, 'digits', 'first', []);
  await addPick(page, 'digits', 'second', ['first']);
  await addPick(page, 'digits', 'third', ['first', 'second']);
  await settled(page);
  await page.screenshot({ path: info.outputPath('pick.png') });
  await addStimulus(page, 'Noise', { Name: 'noise', 'Low edge': 100, 'High edge': 3600, Level: 65 });
  await button(page, 'Process…').click();
  await fillIn(page, { Name: 'shaped' });
  await menu(page, 'Add a step', 'Match a spectrum');
  await choose(page, 'Like', 'digits');
  await addMix(page, 'triplet in noise', ['shaped', 'first', 'second', 'third']);
  await part(page, 1).getByLabel('Outlasts the others by').fill('200');
  await part(page, 2).getByLabel('Onset').fill('300');
  for (const number of [3, 4]) {
    await part(page, number).getByLabel('Onset').fill('100');
    await part(page, number).getByLabel('Count it from the end of the part before').check();
  }
  await settled(page);
  await page.screenshot({ path: info.outputPath('mix.png') });

  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Task', 'Report the items (speech)');
  for (const name of ['first', 'second', 'third']) await choose(page, 'Ask for', `digit of “${name}”`);
  await unfold(page, 'More rules');
  await choose(page, 'Threshold from', 'The values of all trials');
  await fillIn(page, {
    'Harder after': 1,
    'End after': 24,
    'Leave out the first': 4,
    'Step in each stage': 2,
    'Reversals per stage': '',
  });
  await field(page, 'Add the value that would come next').check();
  const folder = await saveWithTrigger(window);
  expect(readJson(join(folder, 'study.sweepbench')).experiments[0]).toMatchObject({
    vary: { stimulus: 'digits', field: 'levelDb' },
    staircase: {
      start: 65,
      down: 1,
      steps: [2],
      trials: 24,
      estimate: { of: 'trials', skip: 4, includeNext: true },
    },
  });
  // Eight trials show all that 24 would.
  await fillIn(page, { 'End after': 8 });
  await expect(page.getByText('All conditions are within the rig’s limits.')).toBeVisible();
  await page.screenshot({ path: info.outputPath('experiment.png') });

  const run = hearTrials(window, card, folder);
  await repeatAfterDropout(card, morePiecesThan(8), async () => {
    const heard: string[][] = [];
    const { logged } = await run(8, (channels, index) => {
      heard.push(digitsIn(channels));
      // The listener mistypes and corrects, and in trials 5 and 7 swaps the first and the last digit.
      const digits = [4, 6].includes(index) ? heard[index].toReversed() : heard[index];
      return [digits[0], '9', 'Backspace', digits[1], digits[2], 'Enter'];
    });
    expect(logged.map(({ items }) => [items.first, items.second, items.third].map(digitOf))).toEqual(heard);
    expect(logged.map(({ value }) => value - 65)).toEqual([0, -2, -4, -6, -8, -6, -8, -6]);
    expect(logged[4].response).toEqual(heard[4].toReversed());
  });
  await page.screenshot({ path: info.outputPath('finished.png') });
  await goTo(page, 'Results');
  // The mean of 57, 59, 57, 59 and the 57 that would come next.
  await expect(page.getByRole('main')).toContainText('57.8');
  await settled(page);
  await page.screenshot({ path: info.outputPath('results.png') });
});

test('coordinate response, with two maskers at ±45° in ten steps of 2 dB (PART)', async ({
  lab: { card, window },
}) => {
  test.slow();
  const { page } = window;
  const recordings = join(scratch(), 'sentences');
  cpSync(join(ROOT, 'assets', 'templates', 'demo-coordinates'), recordings, { recursive: true });
  rmSync(join(recordings, 'corpus.csv'));
  await window.chooseFile(recordings, () => menu(page, 'Add', 'Add a folder of recordings…'));
  const labels = ['talker', 'callsign', 'colour', 'number'];
  for (const [i, label] of labels.entries()) {
    await page.getByRole('table', { name: 'Preview' }).getByRole('textbox').nth(i).fill(label);
  }
  await button(page, /add 48 recordings/).click();
  await expect(page.getByRole('group', { name: 'Items' })).toContainText('48 items');
  expect(readFileSync(join(recordings, 'corpus.csv'), 'utf8')).toContain(
    'a_Charlie_blue_1.flac,a,Charlie,blue,1',
  );
  await addPick(page, 'sentences', 'target', []);
  await choose(page, 'Where callsign is', 'Charlie');
  await fillIn(page, { Level: 60 });
  await addPick(page, 'sentences', 'masker A', ['target'], labels);
  await addPick(page, 'sentences', 'masker B', ['target', 'masker A'], labels);
  for (const [input, Name, Azimuth] of [
    ['target', 'ahead', 0],
    ['masker A', 'left', -45],
    ['masker B', 'right', 45],
  ] as const) {
    await pick(page, input);
    await button(page, 'Process…').click();
    await fillIn(page, { Name });
    await window.chooseFile(KEMAR, () => menu(page, 'Add a step', 'Direction'));
    await button(page, 'Convert').click();
    await fillIn(page, { Azimuth });
  }
  await addMix(page, 'talkers', ['ahead', 'left', 'right']);
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Constant stimuli');
  await choose(page, 'Task', 'Report the items (speech)');
  for (const label of ['colour', 'number']) await choose(page, 'Ask for', `${label} of “target”`);
  // The target has a level of its own, so that of the corpus is the maskers'.
  await choose(page, 'Vary', 'sentences');
  await field(page, 'Field').selectOption({ label: 'Level (dB)' });
  await fillIn(page, { Values: '50, 52, 54, 56, 58, 60, 62, 64, 66, 68', 'Trials per value': 1 });
  await field(page, 'Order of the values').selectOption({ index: 1 });
  const folder = await saveWithTrigger(window);
  await expect(page.getByText('All conditions are within the rig’s limits.')).toBeVisible();

  const run = hearTrials(window, card, folder);
  // Speech has pauses of its own, so only the trigger channel can show a dropout.
  await repeatAfterDropout(
    card,
    ([, , trigger]) => morePiecesThan(10)([trigger]),
    async () => {
      const differencesDbFs: number[] = [];
      const { logged } = await run(10, ([left, right]) => {
        // KEMAR is symmetric, so the difference of the ears holds the maskers alone.
        const scale = 10 ** (6 / 20);
        differencesDbFs.push(levelDbFs(left.map((sample, n) => sample - scale * right[n])));
        return ['1', '2', 'Enter'];
      });
      expect(logged.map(({ value }) => value)).toEqual([50, 52, 54, 56, 58, 60, 62, 64, 66, 68]);
      for (const { items, response, correct } of logged) {
        const said = Object.values(items).map((file) => file.replace('.flac', '').split('_'));
        for (const i of labels.keys()) expect(new Set(said.map((words) => words[i])).size).toBe(3);
        expect(items.target).toContain('Charlie');
        expect(response).toEqual(['blue', '2']);
        expect(correct).toBe(items.target.includes('blue_2'));
      }
      // The sentences differ by a few dB in that difference.
      expect(Math.abs(differencesDbFs[9] - differencesDbFs[0] - 18)).toBeLessThan(5);
    },
  );
});

test('the template of digits is answered by typing, and aloud', async ({ open }, info) => {
  const window = await open();
  const { page } = window;
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Digits in noise/ }).click();
  await choose(page, 'The listener', 'Speaks, and you score');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await button(listener, 'Start (Space)').click();
  const scoring = page.getByRole('group', { name: 'Score the answer' });
  await scoring.waitFor();
  const digits = (await scoring.locator('label').allTextContents()).map((text) => text.trim());
  await expect(listener.locator('main')).not.toContainText(/\d/);
  // The last two digits are swapped.
  for (const digit of [digits[0], digits[2], digits[1]]) await scoring.press(digit);
  await goTo(page, 'Results');
  await goTo(page, 'Experiments');
  await page.screenshot({ path: info.outputPath('spoken.png') });
  await button(page, 'Score 1 of 3 (Enter)').click();
  await expect(button(page, 'Score 0 of 3 (Enter)')).toBeVisible();
  await button(page, 'Pause').click();
  await button(page, 'Leave for later').click();
  await button(page, 'Back to the experiment').click();

  await choose(page, 'The listener', 'Types the words');
  await button(page, 'Try it myself').click();
  await button(listener, 'Start (Space)').click();
  await listener.locator('[data-phase=answer]').waitFor();
  await listener.keyboard.type('4 5  6 7');
  await listener.keyboard.press('Backspace');
  const boxes = listener.getByRole('textbox');
  expect(await boxes.evaluateAll((all) => all.map(({ value }) => value))).toEqual(['4', '5', '6']);
  await listener.screenshot({ path: info.outputPath('typed.png') });
  await listener.keyboard.press('Enter');
  await expect(page.getByRole('region', { name: 'Run', exact: true })).toContainText(/1 trial/);
});

test('the columns of the matrix test fit a small window, and show what is chosen', async ({ open }, info) => {
  const window = await open();
  const { page } = window;
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Matrix sentence test/ }).click();
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await listener.setViewportSize({ width: 1024, height: 700 });
  await button(listener, 'Start (Space)').click();
  await listener.locator('[data-phase=answer]').waitFor();
  await button(listener, 'Anna').click();
  await expect(button(listener, 'Anna')).toHaveCSS('background-color', 'rgb(255, 216, 102)');
  for (const each of await listener.getByRole('button').all())
    await expect(each).toBeInViewport({ ratio: 1 });
  await listener.screenshot({ path: info.outputPath('matrix.png') });
});
