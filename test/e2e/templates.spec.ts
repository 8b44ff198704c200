import type { Page } from '@playwright/test';
import { join } from 'node:path';
import { cli, readJson, rigOf, scratch } from '../support/project';
import { expect, test } from './fixtures';
import { button, field, goTo, menu } from './window';

test('a template is found by the filter, and opens on the Experiments screen', async ({ open }) => {
  const { page } = await open({ rig: rigOf({ sampleRateHz: 44_100 }) });
  await menu(page, 'File', 'New…');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('region')).toHaveCount(10);

  await dialog.getByRole('button', { name: /^Speech \d/ }).click();
  await expect(dialog.getByRole('region')).toHaveCount(1);
  await expect(dialog.locator('img').last()).toHaveJSProperty('naturalWidth', 240);

  // The filter looks in every subject, whichever was chosen.
  await dialog.getByRole('searchbox').focus();
  await page.keyboard.type('trigger');
  await expect(dialog.getByRole('region')).toHaveCount(1);
  await expect(dialog.getByRole('region', { name: 'Evoked responses' }).getByRole('button')).toHaveCount(4);

  for (const key of ['ArrowDown', 'ArrowDown']) await page.keyboard.press(key);
  await expect(dialog.getByRole('button', { name: /^Envelope-following/ })).toBeFocused();

  await dialog.getByRole('searchbox').fill('trigger oddball');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('option', { name: /^Oddball sequence/ })).toBeVisible();
});

async function openTemplate(page: Page, title: RegExp) {
  await menu(page, 'File', 'New…');
  await page.getByRole('dialog').getByRole('button', { name: title }).click();
}

test('the names in the list of experiments and in the diagram are not cut off', async ({ open }) => {
  const { page } = await open();
  await openTemplate(page, /^Masking by curvature/);
  const titles = page.getByRole('listbox', { name: 'Experiments' }).locator('.title');
  await expect(titles).toHaveCount(3);
  const cutTitles = await titles.evaluateAll((all) =>
    all
      .filter((title) => title.scrollWidth > title.clientWidth || title.scrollHeight > title.clientHeight)
      .map((title) => title.textContent),
  );
  expect(cutTitles).toEqual([]);

  await openTemplate(page, /^Matrix sentence/);
  for (const word of ['name', 'verb', 'number', 'adjective', 'object']) {
    await expect(
      page.getByRole('img', { name: /^Diagram/ }).locator('text', { hasText: word }),
    ).toBeVisible();
  }

  await openTemplate(page, /^Oddball sequence/);
  const lastTitle = page.getByRole('img', { name: /^Diagram/ }).locator('.title.last');
  await expect(lastTitle).toHaveText(/^\s*(standard|deviant)\s*$/);
});

test('Save waits for a template that is still loading, and saves that one', async ({ open }) => {
  const window = await open({ host: 'browser' });
  const { page } = window;
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.routeWebSocket(/./, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage(async (message) => {
      if (String(message).includes('document.new')) await released;
      server.send(message);
    });
  });
  await page.reload();
  await openTemplate(page, /^Digits in noise/);
  await page.keyboard.press('Control+s');
  await button(page, 'File').waitFor();
  await expect(page.getByRole('dialog')).toHaveCount(0);

  const path = join(scratch(), 'digits.sweepbench');
  await window.chooseFile(path, async () => release());
  await expect(page).toHaveTitle(/^digits/);
  expect(readJson(path).stimuli.map(({ kind }) => kind)).toContain('corpus');
});

test('a template is added to a session with its recordings, and Undo takes it out', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await openTemplate(page, /^Tone in continuous noise/);
  await field(page, 'Gap').fill('250');
  await button(page, 'Templates…').click();
  await page
    .getByRole('dialog', { name: 'Add a template' })
    .getByRole('button', { name: /^Digits in/ })
    .click();
  const experiments = page.getByRole('listbox', { name: 'Experiments' }).getByRole('option');
  await expect(experiments).toHaveText([/^\s*Tone in/, /^\s*Digits in noise/]);
  await page.keyboard.press('Control+z');
  await expect(experiments).toHaveCount(1);
  await page.keyboard.press('Control+Shift+z');

  const path = join(scratch(), 'both.sweepbench');
  await window.chooseFile(path, () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle(/^both/);
  const run = await cli(['run', path, '--experiment', 'Digits in noise', '--participant', 'P', '--silent']);
  expect(run.code, run.stderr).toBe(0);

  // The ratio would be wrong if the noise's level could be changed behind the experiment's back.
  await goTo(page, 'Stimuli');
  await page.getByRole('option', { name: /^noise 2/ }).click();
  await expect(field(page, 'Level')).toHaveAccessibleDescription(
    /“Digits in noise” sets this in every trial/,
  );
});
