import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { FIXTURES, readJson, rigOf, scratch, sleep, until } from '../support/project';
import { bursts, largest, largestDifference, levelDbFs, trimmed } from '../support/signal';
import { expect, test } from './fixtures';
import { button, field, goTo, menu, settled } from './window';

const names = (page: Page) => page.getByRole('listbox').getByRole('option').locator('.title');
const row = (page: Page, name: string) => page.getByRole('listbox').getByTitle(name, { exact: true });
const figure = (page: Page, label: string) => page.locator('dl div', { hasText: label }).locator('dd');

test('an edited stimulus reaches the card sample for sample, at the calibrated level in each ear', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn();
  const { page } = await open({ rig: rigOf({ bufferMs: 50, sampleRateHz: 48_000 }), env: card.env });
  await field(page, 'Level unit').selectOption({ label: 'dB SPL' });
  for (const [label, value] of Object.entries({ Rate: '100', Duration: '300', Ramps: '0', Level: '65' }))
    await field(page, label).fill(value);
  await field(page, 'Carrier').selectOption({ label: 'Cosine' });
  await expect(field(page, 'Level in the right ear')).toContainText('65 dB SPL');

  // Harmonics 16 to 64 with the paper's closed-form phases, at the power of a unit sine.
  const wanted = Array.from({ length: 14_400 }, (_, frame) => {
    let total = 0;
    for (let i = 0; i < 49; i++)
      total += Math.cos((2 * Math.PI * (16 + i) * frame) / 480 - (Math.PI * i * (i + 1)) / 49);
    return total / 7;
  });
  await repeatAfterDropout(card, morePiecesThan(1), async () => {
    const recorder = await card.record();
    await button(page, 'Play Space').click();
    await recorder.hearsSound();
    const ears = (await recorder.stop(700)).map(trimmed);
    [-35, -41].forEach((dbFs, i) => {
      expect(
        largestDifference(
          ears[i].map((sample) => sample / 10 ** (dbFs / 20)),
          wanted,
        ),
      ).toBeLessThan(1e-6);
      expect(levelDbFs(ears[i])).toBeCloseTo(dbFs, 3);
    });
  });

  const recorder = await card.record();
  await field(page, 'Level').fill('95');
  await page.keyboard.press('Space');
  await expect(page.getByRole('region', { name: 'Messages' })).toContainText('ceiling of 90 dB SPL');
  await field(page, 'Level').fill('6x');
  await page.keyboard.press('Space');
  await expect(page.getByRole('region', { name: 'Messages' })).toContainText('cannot be used');
  expect(largest((await recorder.stop())[0])).toBe(0);
});

test('Space loops, Esc stops, an edit stops, and Compare switches rows at their own levels', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn([{ name: 'lab', sampleRateHz: 96_000 }]);
  const { page } = await open({ rig: rigOf({ bufferMs: 50 }), env: card.env });
  await field(page, 'Loop').check();
  const looping = page.getByText('Looping classic');
  for (const stop of [() => page.keyboard.press('Escape'), () => field(page, 'Level').fill('-50')]) {
    const recorder = await card.record();
    await page.keyboard.press('Space');
    await recorder.hearsSound();
    await expect(looping).toBeVisible();
    await stop();
    await expect(looping).toBeHidden();
    expect(largest((await recorder.stop(400))[0].subarray(-9600))).toBe(0);
  }

  await goTo(page, 'Compare');
  await page.getByRole('group', { name: 'tapered' }).waitFor();
  await repeatAfterDropout(card, morePiecesThan(2), async () => {
    const recorder = await card.record();
    for (const key of ['1', '3', 'Escape']) await page.keyboard.press(key).then(() => sleep(700));
    const [left] = await recorder.stop();
    const [{ start, end }] = bursts(left, 96_000);
    expect(levelDbFs(left.subarray(start + 9600, start + 19_200))).toBeCloseTo(-50, 3);
    expect(levelDbFs(left.subarray(end - 19_200, end - 9600))).toBeCloseTo(-40, 3);
  });
});

test('the list is edited by keyboard alone, with undo and redo', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await expect(page.getByText('Silent output, uncalibrated')).toBeVisible();
  const list = page.getByRole('listbox');
  while (!(await list.evaluate((element) => element === document.activeElement)))
    await page.keyboard.press('Tab');
  for (const key of ['End', 'Control+d', 'Alt+ArrowUp', 'Alt+ArrowUp', 'F2']) await page.keyboard.press(key);
  await page.keyboard.type('<b>my</b> copy');
  await expect(names(page)).toHaveText(['classic', '<b>my</b> copy', 'FM sweep', 'tapered']);
  await list.focus();
  await page.keyboard.press('Home');
  // The template's playlist uses it.
  await window.answer('Delete', () => page.keyboard.press('Delete'));
  await expect(names(page)).toHaveText(['<b>my</b> copy', 'FM sweep', 'tapered']);
  for (let i = 0; i < 5; i++) await page.keyboard.press('Control+z');
  await expect(names(page)).toHaveText(['classic', 'FM sweep', 'tapered']);
  await expect(page).toHaveTitle(/^The paper/);
  await page.keyboard.press('Control+Shift+z');
  await expect(names(page)).toHaveCount(4);
  await button(page, 'Add').focus();
  for (const key of ['Enter', 'ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(field(page, 'Frequency')).toHaveValue('1000');
  await page.keyboard.press('Alt+5');
  await expect(page.getByText('No rig is in use')).toBeVisible();
});

test('plots and figures follow the typing, and a bad value is explained while the last picture stays', async ({
  open,
}) => {
  const { page } = await open();
  await row(page, 'tapered').click();
  await expect(figure(page, 'Edge tone')).toHaveText('−42.1 dB');
  await field(page, 'Rate').fill('10');
  await expect(figure(page, 'Edge tone')).toHaveText('−61.4 dB');
  await field(page, 'High edge').fill('50000');
  await expect(field(page, 'High edge')).toHaveAccessibleDescription(/Nyquist/);
  await expect(page.getByRole('img', { name: /^Spectrogram/ })).toBeVisible();
  await field(page, 'High edge').fill('6400');

  await button(page, 'Choose a taper…').click();
  await page.getByRole('dialog').getByRole('button', { name: '8', exact: true }).click();
  await expect(field(page, 'Taper order M')).toHaveValue('8');
  await button(page, 'Harmonics').click();
  await field(page, 'Highest harmonic').fill('500');
  await field(page, 'Rate').fill('20');
  await expect(figure(page, 'Band').last()).toHaveText('3200–10000 Hz');

  await settled(page);
  const spectrum = page.getByRole('figure').filter({ hasText: 'Spectrum, per' });
  const box = (await spectrum.boundingBox())!;
  const readAt = async (share: number) => {
    await page.mouse.move(box.x + share * box.width, box.y + 80);
    return parseFloat((await spectrum.locator('.readout').textContent())!);
  };
  const [from, to] = [await readAt(0.6), await readAt(0.4)];
  await page.mouse.down();
  await readAt(0.6);
  await page.mouse.up();
  await button(page, 'Reset zoom').waitFor();
  await settled(page);
  expect([from > to + 2, (await readAt(0.95)) <= from, (await readAt(0.2)) >= to]).toEqual([
    true,
    true,
    true,
  ]);

  await button(page, 'Copy methods').click();
  await expect(page.getByText('on the clipboard')).toBeVisible();
});

test('a series is made, edited as a selection, mixed, and exported', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await button(page, 'Series…').click();
  await field(page, 'Values 1').fill('-1:1:1');
  await button(page, 'Combine with another field').click();
  await field(page, 'Values 2').fill('50, 100');
  await button(page, 'Add 6 stimuli').click();
  await expect(field(page, 'Rate')).toHaveAttribute('placeholder', 'several');
  await field(page, 'Duration').fill('120');
  await row(page, 'classic C=1 rate=100').click();
  await expect(field(page, 'Duration')).toHaveValue('120');

  await menu(page, 'Add', 'Mix');
  await menu(page, 'Add', 'Mix');
  await row(page, 'mix').click();
  await field(page, 'Add a part').selectOption({ label: 'mix 2' });
  await expect(page.getByRole('alert')).toContainText('cycle');

  const folder = scratch();
  await menu(page, 'File', 'Export WAV…');
  await window.chooseFile(folder, () => button(page, 'Choose a folder…').click());
  await expect(page.getByText('Exported 11 sounds')).toBeVisible();
  expect(readJson(join(folder, 'mix 2.json')).realised.frames).toBe(11_520);
});

test('lists come in by paste and by drop, and a WAV file is converted only with consent', async ({
  open,
}) => {
  const window = await open();
  const { page } = window;
  const hand = (type: string, text: string) =>
    page.evaluate(
      ([kind, content]) => {
        const data = new DataTransfer();
        if (kind === 'paste') data.setData('text/plain', content);
        else data.items.add(new File([content], 'list.csv'));
        const init = { bubbles: true, cancelable: true };
        document.body.dispatchEvent(
          kind === 'paste'
            ? new ClipboardEvent(kind, { ...init, clipboardData: data })
            : new DragEvent(kind, { ...init, dataTransfer: data }),
        );
      },
      [type, text],
    );
  await hand('paste', 'name\tF0\tf1\tf2\tlevlDb\npasted\t100\t200\t5000\t65,5\n');
  await expect(page.getByRole('dialog').getByRole('button', { name: /^Import/ })).toBeDisabled();
  await field(page, 'Read levlDb as').selectOption({ label: 'Level' });
  await expect(page.getByText('Default values used')).toBeVisible();
  await button(page, 'Import 1 stimulus').click();
  await expect(field(page, 'Level')).toHaveValue('65.5');
  await hand('drop', 'name,type,frequency (kHz)\ndropped,tone,2.5\n');
  await field(page, 'Level, where missing').fill('40');
  await button(page, 'Import 1 stimulus').click();
  await expect(field(page, 'Frequency')).toHaveValue('2500');

  await window.answer('Cancel', () =>
    window.chooseFile(join(FIXTURES, 'v1', 'pip.wav'), () => menu(page, 'Add', 'WAV or FLAC file')),
  );
  await expect(page.getByRole('alert')).toContainText('The file is at 48000 Hz and the session at 96000 Hz');
  await field(page, 'Convert another sample rate').check();
  await expect(figure(page, 'Duration')).toHaveText('20 ms');
});

test('Compare exports the figure at 600 dpi, and the plotted data', async ({ open }, info) => {
  const window = await open();
  const { page } = window;
  await goTo(page, 'Compare');
  await expect(page.getByRole('img')).toHaveCount(9);
  const [png, csv] = [info.outputPath('figure.png'), join(scratch(), 'figure.csv')];
  await window.chooseFile(png, () => menu(page, 'Export', 'Figure as PNG…'));
  await window.chooseFile(csv, () => menu(page, 'Export', 'Plotted data as CSV…'));
  await until(() => existsSync(png) && existsSync(csv), 'the files');
  const bytes = readFileSync(png);
  expect([
    bytes.readUInt32BE(16),
    Math.round(bytes.readUInt32BE(bytes.indexOf('pHYs') + 4) * 0.0254),
  ]).toEqual([4320, 600]);
  expect(readFileSync(csv, 'utf8')).toContain('\nclassic,left,spectrum,,1600,-59.86772,dBFS\n');
});

test('saving, opening, recent files, and the question before edits are dropped', async ({ open }) => {
  const window = await open();
  const { page } = window;
  const path = join(scratch(), 'study.sweepbench');
  await field(page, 'Rate').fill('80');
  await expect(page).toHaveTitle(/^• /);
  await window.chooseFile(path, () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle('study – Sweepbench');
  await field(page, 'Rate').fill('90');
  const startEmpty = () =>
    menu(page, 'File', 'New…').then(() => page.getByRole('button', { name: /^Empty session/ }).click());
  await window.answer('Cancel', startEmpty);
  await expect(field(page, 'Rate')).toHaveValue('90');
  await window.answer('Save', startEmpty);
  await expect(names(page)).toHaveCount(0);
  await menu(page, 'File', 'study.sweepbench');
  await expect(field(page, 'Rate')).toHaveValue('90');

  const newer = join(scratch(), 'newer.sweepbench');
  writeFileSync(newer, JSON.stringify({ ...readJson(path), version: 7 }));
  await window.chooseFile(newer, () => menu(page, 'File', 'Open…'));
  await expect(page.getByRole('alert')).toContainText('newer Sweepbench');
});

test('unsaved edits come back after a crash', async ({ open }) => {
  const first = await open();
  await field(first.page, 'Rate').fill('77');
  await until(() => existsSync(join(first.home, 'unsaved')), 'the draft');
  await sleep(300);
  await first.kill();
  const { page } = await open({ home: first.home });
  await button(page, 'Recover').click();
  await expect(field(page, 'Rate')).toHaveValue('77');
  await expect(page).toHaveTitle(/^• /);
});
