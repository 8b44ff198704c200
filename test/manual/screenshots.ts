// `npm run screenshots`: takes the manual's pictures, at 1366×768. The sound card is a virtual one.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { expect, test } from '../e2e/fixtures';
import { button, field, goTo, menu, settled } from '../e2e/window';
import { cli, rigOf, ROOT, scratch, template } from '../support/project';

async function savePicture(page: Page, name: string): Promise<void> {
  await page.emulateMedia({ colorScheme: 'light' });
  // In the corner, the pointer highlights no button and shows no readout.
  await page.mouse.move(0, 0);
  await settled(page);
  await page.screenshot({ path: join(ROOT, 'docs', 'images', `${name}.png`), animations: 'disabled' });
}

test('the Compare screen', async ({ open }) => {
  const { page } = await open();
  await goTo(page, 'Compare');
  await page.getByText('−42.1 dB').waitFor();
  await savePicture(page, 'compare');
});

test('the Study screen', async ({ open }) => {
  const session = join(scratch(), 'Two visits.sweepbench');
  copyFileSync(template('whole-study'), session);
  const fields = ['consent=yes', 'age=30', 'music=No'].flatMap((pair) => ['--field', pair]);
  for (const id of ['P1', 'P2', 'P1', 'P3'])
    await cli(['study', session, '--participant', id, '--silent', ...fields]);
  const { page } = await open({ session });
  await goTo(page, 'Study');
  await expect(page.getByRole('button', { name: 'Start “Retest”' })).toBeEnabled();
  await savePicture(page, 'study');
});

test('a first experiment, from the rig to the result', async ({ open, plugIn }) => {
  const card = await plugIn();
  const rig = rigOf({
    sampleRateHz: 48_000,
    left: { channel: 1, fullScaleDbSpl: 108.5 },
    right: { channel: 2, fullScaleDbSpl: 107.9 },
  });
  const { page } = await open({ rig, env: card.env });

  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Masking by curvature/ }).click();
  await expect(page.getByRole('option', { name: /^One quick threshold/ })).toBeVisible();
  await field(page, 'Participant').fill('P1');
  await field(page, 'Participant').blur();
  await expect(button(page, 'Start the run')).toBeEnabled();
  await savePicture(page, 'experiment');

  await button(page, 'Simulate a listener').click();
  await button(page, 'Show the results').click();
  await page.getByRole('img', { name: /^Track/ }).waitFor();
  await savePicture(page, 'results');

  await goTo(page, 'Rig');
  await button(page, '2 Calibrate').click();
  await savePicture(page, 'calibration');
});
