import { readFileSync } from 'node:fs';
import type { Locator, Page } from '@playwright/test';
import { complex, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { messages, pick } from './headphone-lab';
import { figure, save, svgTexts } from './saved-figures';
import { button, choose, goTo, menu, settled } from './window';

const ODD_NAME = '<b>a & "b"</b>';
const sessionWith = (stimuli: object[]) =>
  writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { version: 3 }));
const row = (page: Page, name: string) => page.getByRole('group', { name, exact: true });

async function zoomInto(plot: Locator) {
  const box = (await plot.locator('canvas').boundingBox())!;
  const { mouse } = plot.page();
  await mouse.move(box.x + 0.4 * box.width, box.y + 0.5 * box.height);
  await mouse.down();
  await mouse.move(box.x + 0.6 * box.width, box.y + 0.7 * box.height);
  await mouse.up();
}

/** Returns the share of the pixels in which two pictures differ clearly, at a size that hides how each draws an edge. */
function differingShare(page: Page, pictures: [type: string, bytes: Buffer][]) {
  return page.evaluate(
    async (urls) => {
      const pixels: Uint8ClampedArray[] = [];
      for (const url of urls) {
        const image = Object.assign(new Image(), { src: url });
        await image.decode();
        const large = new OffscreenCanvas(1920, 1920);
        large.getContext('2d')!.drawImage(image, 0, 0, 1920, 1920);
        const small = await createImageBitmap(large, {
          resizeWidth: 120,
          resizeHeight: 120,
          resizeQuality: 'high',
        });
        const context = new OffscreenCanvas(120, 120).getContext('2d')!;
        context.drawImage(small, 0, 0);
        pixels.push(context.getImageData(0, 0, 120, 120).data);
      }
      return pixels[0].filter((value, i) => Math.abs(value - pixels[1][i]) > 32).length / pixels[0].length;
    },
    pictures.map(([type, bytes]) => `data:image/${type};base64,${bytes.toString('base64')}`),
  );
}

test('a plot saves as SVG with real text, and looks as its PNG does', async ({ open }, info) => {
  const stimuli = [
    complex({ name: ODD_NAME }),
    { name: 'click', kind: 'click', levelDb: 50, durationMs: 20 },
  ];
  const window = await open({ session: sessionWith(stimuli) });
  const { page } = window;
  await goTo(page, 'Stimuli');
  const spectrum = await save(window, /^Spectrum/, 'Figure as SVG…', 'spectrum.svg');
  expect(await svgTexts(page, spectrum)).toEqual(
    expect.arrayContaining([`${ODD_NAME}, at the left ear`, 'Spectrum, per component', 'Frequency (kHz)']),
  );
  expect(spectrum.toString()).not.toContain('<image');

  await goTo(page, 'Compare');
  await settled(page);
  const files: Buffer[] = [];
  for (const type of ['SVG', 'PNG']) {
    const path = info.outputPath(`compare.${type.toLowerCase()}`);
    await window.chooseFile(path, () => menu(page, 'Export', `Figure as ${type}…`));
    await expect(messages(page)).toContainText(path);
    files.push(readFileSync(path));
  }
  const texts = (await svgTexts(page, files[0])).join('\n');
  for (const text of [
    'per component',
    'Spectrum, per 50 Hz',
    'σ = 0.2 ms',
    'at the left ear',
    'share one scale',
  ]) {
    expect(texts).toContain(text);
  }
  // The window's own page may not load a picture from a URL.
  const blank = await page.context().newPage();
  const differenceFromPng = (svg: Buffer) =>
    differingShare(blank, [
      ['svg+xml', svg],
      ['png', files[1]],
    ]);
  // The two are smoothed differently at the edges of text and of thin lines.
  expect(await differenceFromPng(files[0])).toBeLessThan(0.01);
  const withoutImages = Buffer.from(files[0].toString().replace(/<image [^>]*>(<\/image>)?/g, ''));
  expect(await differenceFromPng(withoutImages)).toBeGreaterThan(0.05);
});

test('a zoom stays with its stimulus, and an ear that is silent is named', async ({ open }) => {
  const { page } = await open({
    session: sessionWith([complex({ name: 'both' }), tone({ name: 'right', ear: 'right' })]),
  });
  await goTo(page, 'Stimuli');
  await zoomInto(figure(page, /^Spectrogram/));
  await expect(button(page, 'Reset zoom')).toBeVisible();
  await pick(page, 'right');
  await expect(button(page, 'Whole sound')).toBeVisible();
  await settled(page);
  await expect(page.getByText('It is silent')).toHaveCount(0);
  await button(page, 'L').click();
  await expect(
    page.getByText('It is silent in the left ear, and plays in the right ear only.'),
  ).toBeVisible();

  await goTo(page, 'Compare');
  await expect(row(page, 'right')).toContainText('It is silent in the left ear');
  await expect(row(page, 'both')).not.toContainText('silent');
});

test('a row of Compare can always be removed, stops then, and plays by its key', async ({ open, plugIn }) => {
  const card = await plugIn();
  const broken = { name: 'mix', kind: 'mix', parts: [{ stimulus: 'too high' }] };
  const stimuli = [
    tone({ name: 'a' }),
    tone({ name: 'b' }),
    tone({ name: 'too high', frequencyHz: 30_000 }),
    broken,
  ];
  const { page } = await open({ session: sessionWith(stimuli), rig: rigOf({ bufferMs: 50 }), env: card.env });
  await goTo(page, 'Compare');
  await expect(row(page, 'mix')).toContainText('Nyquist');
  for (const name of ['mix', 'too high', 'b']) await button(page, `Remove ${name}`).click();
  await expect(page.getByText('Nyquist')).toHaveCount(0);

  await page.getByLabel('Add a row').focus();
  await choose(page, 'Add a row', 'b');
  await expect(row(page, 'b')).toBeVisible();
  await page.keyboard.press('2');
  await expect(page.getByText(/^Looping /)).toContainText('b');
  await button(page, 'Remove b').click();
  await expect(page.getByText(/^Looping /)).toHaveCount(0);
});
