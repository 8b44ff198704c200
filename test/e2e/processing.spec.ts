import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { KEMAR } from '../support/processing';
import { readJson, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { messages, pick } from './headphone-lab';
import { figure } from './saved-figures';
import { button, choose, field, fillIn, goTo, menu, settled } from './window';

const step = (page: Page, number: number) => page.getByRole('group', { name: `Step ${number}`, exact: true });
const NOISE = { name: 'noise', kind: 'noise', spectrum: 'pink', levelDb: 50 };

test('a chain is built, reordered and switched off, and its experiment follows', async ({ open }, info) => {
  const session = writeJson(scratch(), 's.sweepbench', sessionOf([NOISE, tone()], { version: 3 }));
  const window = await open({ session });
  const { page } = window;
  await goTo(page, 'Stimuli');
  await button(page, 'Process…').click();
  await menu(page, 'Add a step', 'Gains');
  await button(page, 'Read points…').click();
  await field(page, 'Table of points').fill('250\t0\n1000\t6\n4000\t18');
  await button(page, 'Use this text').click();
  await expect(field(page, 'Gain 3')).toHaveValue('18');
  await window.chooseFile(KEMAR, () => menu(page, 'Add a step', 'Direction'));
  await button(page, 'Convert').click();
  const head = page.getByRole('slider', { name: 'Direction around the head' });
  await head.click({ position: { x: 115, y: 62 } });
  await head.press('ArrowLeft');
  await expect(field(page, 'Azimuth')).toHaveValue('85');
  await fillIn(page, { Azimuth: -43 });
  await expect(step(page, 2)).toContainText('It uses the measurement at −45°');
  await expect(figure(page, /^Filters/)).toBeVisible();
  await settled(page);
  await page.screenshot({ path: info.outputPath('chain.png') });

  await menu(page, 'Add a step', 'Band');
  await fillIn(page, { 'High edge': 30_000 });
  await expect(step(page, 3)).toContainText('30000 Hz is not below the Nyquist frequency');
  await field(page, 'Step 3 is on').uncheck();
  await expect(page.getByRole('alert')).toHaveCount(0);

  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Constant stimuli');
  await choose(page, 'Vary', 'noise, processed');
  await choose(page, 'Field', 'Step 1 point 3 gain (dB)');
  await goTo(page, 'Stimuli');
  await button(page, 'Move step 1 down').click();
  await button(page, 'Remove point 1').click();
  await button(page, 'Remove step 2').click();
  await expect(messages(page)).toContainText('varies or sets a field of step 2');
  await pick(page, 'noise');
  await fillIn(page, { Name: 'pink' });
  await page.keyboard.press('Control+s');
  await expect(page).toHaveTitle('s – Sweepbench');
  const saved = readJson(session);
  expect(saved.experiments[0].vary.field).toBe('steps.2.points.2.gainDb');
  expect(saved.stimuli[1]).toMatchObject({
    input: 'pink',
    steps: [{ azimuthDeg: -43 }, { type: 'gains' }, { enabled: false }],
  });
});

test('the template with directions brings its file along when it is saved', async ({ open }, info) => {
  const window = await open();
  const { page } = window;
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Release from masking in space/ }).click();
  const path = join(scratch(), 'space.sweepbench');
  await window.chooseFile(path, () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle('space – Sweepbench');
  const again = await open({ session: path });
  await goTo(again.page, 'Stimuli');
  await pick(again.page, 'placed noise');
  await expect(step(again.page, 1)).toContainText('It uses the measurement at 0°');
  await settled(again.page);
  await again.page.screenshot({ path: info.outputPath('sphere.png') });
});
