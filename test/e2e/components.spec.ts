import type { Page } from '@playwright/test';
import { complex, readJson, scratch, sessionOf, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { messages } from './headphone-lab';
import { button, field, fillIn, goTo, menu, settled } from './window';

const FREQUENCY = 'Frequency f, in Hz';
const list = (page: Page) => page.getByRole('group', { name: 'Components', exact: true });
const cellsOf = (page: Page, index: number) => list(page).locator('tbody tr').nth(index).getByRole('cell');

test('components follow their formulas as they are typed, and survive a change of mind', async ({
  open,
}, info) => {
  const session = writeJson(scratch(), 's.sweepbench', sessionOf([complex()], { version: 3 }));
  const { page } = await open({ session });
  await goTo(page, 'Stimuli');
  await menu(page, 'Add', 'Components');
  await expect(list(page)).toContainText('10 components');

  await field(page, FREQUENCY).fill('n * f0Hz + shiftHz');
  await expect(page.getByRole('alert')).toContainText('There is no parameter "shiftHz".');
  await button(page, 'Add the parameter shiftHz').click();
  await fillIn(page, { shiftHz: 25, 'First n': 3, 'Last n': 70, 'Gain, in dB': '-f / 1000' });
  await expect(cellsOf(page, 1)).toHaveText(['4', '825', '−0.82', '0']);
  await button(page, 'Next components').click();
  await expect(cellsOf(page, 0).first()).toHaveText('53');
  await settled(page);
  await page.screenshot({ path: info.outputPath('formulas.png') });

  await field(page, 'f0Hz').fill('400');
  await expect(page.getByRole('alert')).toContainText('Component 60 lies at 24025 Hz');
  await field(page, 'f0Hz').fill('200');
  await field(page, 'Name of parameter 1').fill('');
  // On its way, the new name is once that of the component's frequency.
  await field(page, 'Name of parameter 1').pressSequentially('fundamentalHz');
  await expect(field(page, FREQUENCY)).toHaveValue('n * fundamentalHz + shiftHz');
  await button(page, 'Remove shiftHz').click();
  await expect(messages(page)).toContainText('A formula uses shiftHz.');

  await button(page, 'Turn into a table').click();
  await button(page, 'Previous components').click();
  await field(page, 'Frequency 2').fill('850');
  await settled(page);
  await page.screenshot({ path: info.outputPath('table.png') });
  await button(page, 'Use formulas').click();
  await expect(messages(page)).toContainText('Formulas have replaced the table. Undo brings it back.');
  await page.keyboard.press('Control+z');
  await expect(field(page, 'Frequency 2')).toHaveValue('850');

  await button(page, 'Read a table…').click();
  await field(page, 'Table of components').fill('f\tamplitude\n500\t1');
  await button(page, 'Use this text').click();
  await expect(page.getByRole('dialog')).toContainText('has a column "amplitude"');
  await page.keyboard.press('Escape');
  await button(page, 'Read a table…').click();
  await expect(field(page, 'Table of components')).toHaveValue('f\tamplitude\n500\t1');
  await field(page, 'Table of components').fill('f (kHz)\tlevel (dB SPL)\n0,5\t40\n0,75\t34');
  await button(page, 'Use this text').click();
  await expect(list(page)).toContainText('2 components');
  await page.keyboard.press('Control+z');
  await expect(field(page, 'Frequency 2')).toHaveValue('850');
  await page.keyboard.press('Control+y');
  await page.keyboard.press('Control+s');
  await expect(page).toHaveTitle('s – Sweepbench');
  expect(readJson(session).stimuli[1]).toMatchObject({
    formulas: null,
    levelDb: 40,
    levelUnit: 'spl',
    levelPer: 'component',
    table: [
      { frequencyHz: 500, gainDb: 0, phaseDeg: 0 },
      { frequencyHz: 750, gainDb: -6, phaseDeg: 0 },
    ],
  });
});

test('a complex is copied as components', async ({ open }) => {
  const session = writeJson(
    scratch(),
    's.sweepbench',
    sessionOf([complex({ edge: 'hard' })], { version: 3 }),
  );
  const { page } = await open({ session });
  await goTo(page, 'Stimuli');
  await button(page, 'Copy as components').click();
  await expect(field(page, 'Name')).toHaveValue('complex, components');
  await expect(list(page)).toContainText('97 components');
  await expect(field(page, 'Frequency 1')).toHaveValue('1600');
});
