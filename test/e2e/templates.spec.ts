import { rigOf } from '../support/project';
import { expect, test } from './fixtures';
import { menu } from './window';

test('a template is found by the filter, and opens on the Experiments screen', async ({ open }) => {
  const { page } = await open({ rig: rigOf({ sampleRateHz: 44_100 }) });
  await menu(page, 'File', 'New…');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('region')).toHaveCount(8);

  await page.keyboard.type('trigger');
  await expect(dialog.getByRole('region')).toHaveCount(1);
  await expect(dialog.getByRole('region', { name: 'Evoked responses' }).getByRole('button')).toHaveCount(3);

  await page.keyboard.type(' oddball');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('option', { name: /^Oddball sequence/ })).toBeVisible();
});
