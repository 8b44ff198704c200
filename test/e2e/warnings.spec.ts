import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { largest, levelDbFs } from '../support/signal';
import { expect, test } from './fixtures';
import { button, field, goTo, menu } from './window';

const sessionFile = (stimuli: object[]) => writeJson(scratch(), 's.sweepbench', sessionOf(stimuli));
const select = (page, name: string) =>
  page
    .getByRole('option', { name: new RegExp(`^${name}`) })
    .first()
    .click();

test('the level bar shows the sound that plays, and the badge follows the card', async ({ open, plugIn }) => {
  const card = await plugIn();
  const stimuli = [
    { name: 'brief', kind: 'mix', parts: [{ stimulus: 'pip' }] },
    tone({ name: 'pip', durationMs: 2, rampMs: 0, levelDb: 85 }),
    tone({ name: 'soft', levelDb: 40 }),
  ];
  const { page } = await open({ env: card.env, rig: rigOf({ bufferMs: 50 }), session: sessionFile(stimuli) });
  const left = page.getByLabel('Level in the left ear');
  await field(page, 'Loop').check();
  await expect(left).toContainText('85 dB SPL');
  const recorder = await card.record();
  await button(page, /^Play/).click();
  await recorder.hearsSound();
  await select(page, 'soft');
  await expect(field(page, 'Name')).toHaveValue('soft');
  const [heard] = await recorder.stop(500);
  expect(levelDbFs(heard.subarray(-4800)) + 100).toBeCloseTo(85, 0);
  await expect(left).toContainText('85 dB SPL');
  await button(page, /^Stop/).click();
  await expect(left).toContainText('40 dB SPL');

  await card.pullOut();
  await expect(page.getByText('Booth: card not found')).toBeVisible();
  await card.plugIn();
  await expect(page.getByText('Booth: calibrated')).toBeVisible();
});

test('the Rig screen calls a card missing only once it has looked for it', async ({ open, plugIn }) => {
  const card = await plugIn();
  const { page } = await open({ env: card.env, rig: rigOf({ left: { channel: 1 }, right: { channel: 2 } }) });
  // The search takes only a moment, so every text that the menu shows is collected.
  const shownTexts = await page.evaluateHandle(() => {
    const texts = new Set();
    const collect = () => document.querySelectorAll('option').forEach((option) => texts.add(option.text));
    new MutationObserver(collect).observe(document.body, { childList: true, subtree: true });
    return texts;
  });
  await goTo(page, 'Rig');
  await expect(page.getByText('The card takes')).toBeVisible();
  await expect(field(page, 'Sound card')).toContainText('lab');
  expect(await shownTexts.evaluate((texts) => [...texts].join('; '))).not.toContain('not found');

  await card.pullOut();
  await expect(field(page, 'Sound card')).toContainText('not found');
});

test('of two cards with one name, the user finds and picks the right one', async ({ open, plugIn }) => {
  const card = await plugIn([{ name: 'lab1' }, { name: 'lab2' }]);
  card.describeAsTwins();
  const rig = rigOf({ bufferMs: 50, device: { hostApi: 'ALSA', name: 'Twin (hw:1,0)' } });
  const { page } = await open({ env: card.env, rig, session: sessionFile([tone()]) });
  const soundsAfter = async (name: string | RegExp) => {
    const recorders = [await card.record('lab1'), await card.record('lab2')];
    await button(page, name).click();
    await recorders[1].hearsSound();
    return Promise.all(recorders.map(async (recorder) => largest((await recorder.stop(800))[0]) > 0));
  };
  await page.getByText('Booth: choose which card').click();
  expect(await soundsAfter('Play a tone on card 2')).toEqual([false, true]);
  await button(page, 'Use card 2').click();
  await expect(page.getByText('Booth: calibrated')).toBeVisible();
  expect(await soundsAfter('Play')).toEqual([false, true]);

  await card.pullOut();
  await expect(page.getByText('Booth: card not found')).toBeVisible();
  await card.plugIn();
  await expect(page.getByText('Booth: choose which card')).toBeVisible();
});

test('new noises get seeds of their own, and a value with no effect is pointed out', async ({ open }) => {
  const { page } = await open({
    session: sessionFile([{ name: 'band', kind: 'noise', lowHz: 700, levelDb: 60 }]),
  });
  await expect(page.getByText('lowHz = 700 has no effect, since the spectrum is white.')).toBeVisible();
  await button(page, 'Remove the value').click();
  await expect(page.getByText(/has no effect/)).toBeHidden();
  const seeds = [await field(page, 'Seed').inputValue()];
  for (const name of ['noise', 'noise 2']) {
    await menu(page, 'Add', 'Noise');
    await expect(field(page, 'Name')).toHaveValue(name);
    seeds.push(await field(page, 'Seed').inputValue());
  }
  expect(new Set(seeds).size).toBe(3);
});

test('a response file’s model and sign are asked for before it can be kept', async ({ open }) => {
  const { page, chooseFile } = await open({ rig: rigOf({ sampleRateHz: 48_000 }) });
  const path = join(scratch(), 'models.csv');
  writeFileSync(path, 'Model,Frequency,Correction (dB)\nA,125,4\nA,8000,-6\nB,125,1\nB,8000,2\n');
  await goTo(page, 'Rig');
  await button(page, '2 Calibrate').click();
  await button(page, 'Response file').click();
  await chooseFile(path, () => button(page, 'Choose a file…').click());
  await expect(page.getByRole('alert')).toContainText('Which model is meant?');
  await field(page, 'Model').selectOption({ label: 'B' });
  await field(page, 'The values are').selectOption({ label: 'Relative: only the shape is used' });
  await expect(button(page, 'Keep for the left ear')).toBeDisabled();
  await field(page, 'Sign').selectOption({ label: 'A correction: positive is to be added' });
  await button(page, 'Keep for the left ear').click();
  await expect(page.getByText('The left ear’s response is kept.')).toBeVisible();
});
