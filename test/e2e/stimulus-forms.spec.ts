import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { button, field, goTo, menu, settled } from './window';

const figure = (page: Page, label: string) => page.locator('dl div', { hasText: label }).locator('dd');
const leftLevel = (page: Page) => field(page, 'Level in the left ear');
const withTone = () => writeJson(scratch(), 's.sweepbench', sessionOf([tone()]));

test('modulation stays folded until it is used, and clicks and chirps have their forms and figures', async ({
  open,
}, info) => {
  const { page } = await open({ rig: rigOf(), session: withTone() });
  const look = async (name: string) => {
    await settled(page);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
  };
  await expect(field(page, 'AM depth')).toBeHidden();
  await expect(field(page, 'Right leads by')).toBeHidden();
  await page.getByText('Modulation', { exact: true }).click();
  await field(page, 'AM depth').fill('0.5');
  await expect(page.getByRole('alert')).toContainText('Amplitude modulation needs a rate');
  await field(page, 'AM rate').fill('40');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(leftLevel(page)).toContainText('70 dB SPL');
  await look('am tone');

  await menu(page, 'Add', 'Click');
  await expect(field(page, 'AM depth')).toBeHidden();
  await expect(figure(page, 'Width realised')).toHaveText('104.17 µs');
  // Twice the sine's amplitude for 5 of 960 frames is 13.8 dB less power.
  await expect(leftLevel(page)).toHaveText(/70 dB peSPL\s*56.2 dB SPL/);
  await look('click');
  await field(page, 'Level unit').selectOption({ label: 'dB SPL' });
  await expect(field(page, 'Level')).toHaveValue('56.2');
  await page.keyboard.press('Control+z');
  await expect(leftLevel(page)).toContainText('70 dB peSPL');
  await field(page, 'Rate').fill('200');
  await look('click train');

  await menu(page, 'Add', 'Chirp');
  await look('chirp');
  await field(page, 'Trajectory').selectOption({ label: 'Cochlear delay' });
  await expect(figure(page, 'Sweep')).toHaveText('8.56–13.9 ms');
  await look('cochlear chirp');

  await menu(page, 'Add', 'Schroeder complex');
  await field(page, 'Phase rule').selectOption({ label: 'Random' });
  await expect(field(page, 'Curvature C')).toHaveCount(0);
  await page.getByRole('combobox', { name: 'Edge' }).selectOption({ label: 'Hard (classic)' });
  await field(page, 'Omit harmonics').pressSequentially('40, 50-59');
  await expect(figure(page, 'Components')).toHaveText('86');
  await look('random complex');
  await button(page, 'Series…').click();
  await field(page, 'Field 1').selectOption({ label: 'Omit harmonics' });
  await field(page, 'Values 1').fill('40; 40, 41');
  await button(page, 'Add 2 stimuli').click();
  await expect(page.getByRole('option', { name: /^complex omit=40,41/ })).toBeVisible();

  await page.getByRole('option', { name: /^tone/ }).click();
  await expect(field(page, 'AM depth')).toBeVisible();
  for (const name of [/^click/, /^chirp/])
    await page
      .getByRole('option', { name })
      .first()
      .click({ modifiers: ['ControlOrMeta'] });
  await goTo(page, 'Compare');
  await look('compare');
});

test('a table of reference thresholds is pasted or read from a file, and makes dB HL possible', async ({
  open,
}, info) => {
  const window = await open({ rig: rigOf(), session: withTone() });
  const { page, home } = window;
  const storedTable = () => readJson(join(home, 'rigs', 'Booth.json')).referenceThresholds;
  await window.answer('Change it', () => field(page, 'Level unit').selectOption({ label: 'dB HL' }));
  await expect(page.getByRole('alert')).toContainText('needs a rig with a table of reference thresholds');

  await goTo(page, 'Rig');
  await button(page, 'dB HL').click();
  await page
    .getByLabel(/^Type or paste/)
    .fill('Frequency (kHz)\t0 dB HL, in dB SPL\n0,25\t26,5\n1\t6\n4\t12');
  await expect(page.getByRole('table', { name: 'Reference thresholds' })).toContainText('26.5');
  await page.screenshot({ path: info.outputPath('table.png') });
  await expect(page.getByText('is marked as SPL')).toHaveCount(0);
  await button(page, 'Keep this table').click();
  await expect.poll(storedTable).toEqual([
    { frequencyHz: 250, levelDbSpl: 26.5 },
    { frequencyHz: 1000, levelDbSpl: 6 },
    { frequencyHz: 4000, levelDbSpl: 12 },
  ]);
  await goTo(page, 'Stimuli');
  await field(page, 'Frequency').fill('2000');
  await expect(leftLevel(page)).toHaveText(/30 dB HL\s*39 dB SPL/);
  await settled(page);
  await page.screenshot({ path: info.outputPath('hl tone.png') });

  const file = join(scratch(), 'earphones.csv');
  writeFileSync(file, 'Hz,Model A,Insert B\n500,10,20\n2000,11,21\n');
  await goTo(page, 'Rig');
  await button(page, 'dB HL').click();
  await window.chooseFile(file, () => button(page, 'Choose a file…').click());
  await field(page, 'Curve').selectOption({ label: 'Insert B' });
  await button(page, 'Keep the column “Insert B”').click();
  await expect(leftLevel(page)).toHaveText(/30 dB HL\s*51 dB SPL/);
  await window.answer('Remove', () => button(page, 'Remove the table').click());
  await expect.poll(storedTable).toBeUndefined();
  await expect(leftLevel(page)).toContainText('refused');
});
