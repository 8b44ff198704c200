import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { bursts, levelDbFs } from '../support/signal';
import { expect, test } from './fixtures';
import { button, choose, field, fillIn, goTo, menu } from './window';

const messages = (page: Page) => page.getByRole('region', { name: 'Messages' });
const sessionRate = (page: Page) => field(page, 'Session sample rate').locator('option:checked');

/** Returns which of the last three intervals, from 1, is the loudest. The masker is alike in all, so it has the tone. */
function intervalWithTone(samples: Float32Array): number {
  const intervals = bursts(samples, 9600).slice(-3);
  const levelsDbFs = intervals.map(({ start, end }) => levelDbFs(samples.subarray(start, end)));
  return levelsDbFs.indexOf(Math.max(...levelsDbFs)) + 1;
}

test('a new user goes from an empty home to a verified threshold', async ({ open, plugIn }, info) => {
  const card = await plugIn();
  const window = await open({ env: card.env });
  const { page } = window;
  await expect(sessionRate(page)).toHaveText('96 kHz');
  await page.getByText('No rig: uncalibrated').click();
  await button(page, 'Set up a rig').click();
  await choose(page, 'Sound card', 'labcard (ALSA)');
  await button(page, 'Add').click();
  await expect(messages(page)).toContainText('now uses the rig’s sample rate, 48 kHz, instead of 96 kHz');
  await expect(sessionRate(page)).toHaveText('48 kHz');

  await button(page, 'Next step').click();
  await page.getByLabel('Nobody is wearing the headphones').check();
  for (const ear of ['left', 'right']) {
    const recorder = await card.record();
    await button(page, `Play the 1000 Hz tone in the ${ear} ear`).click();
    await recorder.hearsSound();
    await recorder.stop(500);
    await field(page, 'The meter reads').fill('60');
    await button(page, `Keep for the ${ear} ear`).click();
  }
  await expect(messages(page)).toContainText('You can now run an experiment.');

  // The opening template has nothing to save, so no question comes before the new one.
  await goTo(page, 'Experiments');
  await button(page, 'Templates…').click();
  await page.getByRole('button', { name: /^Masking by curvature/ }).click();
  // The template's own ten reversals would take two minutes.
  await fillIn(page, { 'Step in each stage': 4, 'Reversals per stage': 2, Participant: 'P1' });
  await page.screenshot({ path: info.outputPath('template.png') });
  const session = join(scratch(), 'study.sweepbench');
  const listener = await window.openedBy(() =>
    window.chooseFile(session, () => button(page, 'Start the run').click()),
  );
  const answerPhase = listener.locator('[data-phase=answer]');
  async function answer(rightAnswers: boolean[]) {
    let key = 'Space';
    for (const isRight of rightAnswers) {
      const recorder = await card.record();
      await listener.keyboard.press(key);
      await answerPhase.waitFor({ state: 'detached' });
      await answerPhase.waitFor();
      const [left] = await recorder.stop(100);
      const interval = intervalWithTone(left);
      key = String(isRight ? interval : (interval % 3) + 1);
    }
    await listener.keyboard.press(key);
  }
  await button(listener, 'Start (Space)').waitFor();
  await answer([true, true, true]);
  await listener.getByText('That was the practice.').waitFor();
  // The levels are 76, 76, 72, 76 and 76 dB SPL, so the reversals are at 72 and 76.
  await answer([true, true, false, true, true]);

  await button(page, 'Show the results').click();
  await expect(page.getByRole('cell', { name: '74', exact: true })).toBeVisible();
  await button(page, 'Verify the sounds played').click();
  await expect(messages(page)).toContainText('the stored settings give exactly the sounds that were played');
  await page.screenshot({ path: info.outputPath('result.png') });

  const runs = join(`${session}-data`, 'runs');
  const journal = join(
    runs,
    readdirSync(runs).find((name) => name.endsWith('.jsonl'))!,
  );
  const damaged = readFileSync(journal, 'utf8').replace(/"roveDb":\[[^\]]*\]/, '"roveDb":[0.01,0.01,0.01]');
  writeFileSync(journal, damaged);
  await button(page, 'Verify the sounds played').click();
  await expect(messages(page)).toContainText('do not give the sound that was played (trial 1)');
});

test('an untouched template follows the rig’s rate, and the user’s own session does not', async ({
  open,
}) => {
  const uncalibrated = { left: { channel: 1 }, right: { channel: 2 } };
  const { page, chooseFile, answer } = await open({ rig: rigOf({ sampleRateHz: 48_000, ...uncalibrated }) });
  async function setRigRate(rate: string) {
    await goTo(page, 'Rig');
    const settings = page.getByRole('region', { name: 'Rig settings' });
    await settings.getByLabel('Sample rate').selectOption({ label: rate });
  }
  async function expectOnlyOffer(rigRate: string, keptRate: string) {
    await expect(button(page, `Change the session to ${rigRate}`)).toBeVisible();
    // A change would come after the workstation's answer, and nothing signals that there is none.
    await page.waitForTimeout(1500);
    await expect(sessionRate(page)).toHaveText(keptRate);
  }

  await setRigRate('44.1 kHz');
  await expect(sessionRate(page)).toHaveText('44.1 kHz');
  await expect(button(page, 'Undo')).toBeDisabled();

  await goTo(page, 'Stimuli');
  await field(page, 'Duration').fill('500');
  await setRigRate('96 kHz');
  await expectOnlyOffer('96 kHz', '44.1 kHz');

  const saved = writeJson(scratch(), 'own.sweepbench', sessionOf([tone()]));
  await answer('Don’t Save', () => chooseFile(saved, () => menu(page, 'File', 'Open…')));
  await expect(page).toHaveTitle('own – Sweepbench');
  await setRigRate('44.1 kHz');
  await expectOnlyOffer('44.1 kHz', '48 kHz');
});

test('an old warning goes at the next action, and a refusal once its field is corrected', async ({
  open,
}) => {
  const { page } = await open();
  await page.clock.install();
  await goTo(page, 'Rig');
  // This machine has no card, so the choice gives a warning.
  await page.getByRole('option', { name: /^The system’s sound card/ }).click();
  const warning = messages(page).getByText('The output stays silent');
  await expect(warning).toBeVisible();
  await goTo(page, 'Stimuli');
  await field(page, 'Duration').fill('long');
  await button(page, /^Play/).click();
  const error = messages(page).getByText('A field');
  await expect(error).toBeVisible();
  await expect(warning).toBeVisible();

  await page.clock.fastForward(60_000);
  await expect(warning).toBeVisible();
  await field(page, 'Duration').fill('500');
  await expect(warning).toBeHidden();
  await expect(error).toBeVisible();
  await field(page, 'Duration').press('Enter');
  await expect(error).toBeHidden();
});
