// The less usual ways to a corpus, with the slips that people make on them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, scratch } from '../support/project';
import { TONE_DIGITS, writeCorpus, writeWord } from '../support/speech';
import { expect, test } from './fixtures';
import { button, choose, field, menu } from './window';

test('a folder is levelled by its calibration file, after a cancel and a doubled label', async ({ open }) => {
  const window = await open();
  const { page } = window;
  const folder = scratch();
  for (const [i, word] of TONE_DIGITS.entries()) writeWord(folder, { ...word, file: `m_${i % 2}_${i}.wav` });
  writeWord(folder, { file: 'cal.wav', hz: 1000, dbFs: -17, labels: {} });
  await window.chooseFile(folder, () => menu(page, 'Add', 'Add a folder of recordings…'));
  await expect(button(page, /add 11 recordings/i)).toBeVisible();

  await choose(page, 'The level stands for', 'A calibration file…');
  await page.getByLabel(/^Name or path/).press('Escape');
  await expect(field(page, 'The level stands for').locator('option:checked')).toHaveText(/The mean of all/);
  await window.chooseFile(join(folder, 'cal.wav'), () =>
    choose(page, 'The level stands for', 'A calibration file…'),
  );
  const labels = page.getByRole('table', { name: 'Preview' }).getByRole('textbox');
  await labels.last().fill('digit');
  await labels.nth(1).fill('Digit ');
  await expect(button(page, /add 10 recordings/i)).toBeDisabled();
  await labels.nth(1).fill('list');
  await button(page, /add 10 recordings/i).click();

  await expect(page.getByRole('dialog')).toHaveCount(0);
  const path = join(scratch(), 's.sweepbench');
  await window.chooseFile(path, () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle('s – Sweepbench');
  const corpus = readJson(path).stimuli.find(({ kind }) => kind === 'corpus');
  expect(corpus.referenceDbFs).toBe(-17);
  expect(readFileSync(corpus.path, 'utf8')).not.toContain('cal.wav');
});

test('a corpus is added from a table, and its whole path is in sight', async ({ open }, info) => {
  const window = await open();
  const { page } = window;
  const path = writeCorpus(scratch(), TONE_DIGITS);
  await window.chooseFile(path, () => menu(page, 'Add', 'Corpus from a table…'));
  await expect(page.getByRole('group', { name: 'Items' })).toContainText('10 ');
  await expect(page.getByText(path, { exact: true })).toBeVisible();
  await page.screenshot({ path: info.outputPath('corpus.png') });
});
