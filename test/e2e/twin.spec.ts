// A published design, repeated with tapered edges and measured behind the headphone.
import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { rigOf, scratch } from '../support/project';
import { db, deinterleave, levelDbFs } from '../support/signal';
import { expect, test } from './fixtures';
import { messages, microphoneOn, pick } from './headphone-lab';
import { figure, save, savedRows, svgTexts } from './saved-figures';
import { look } from './look';
import { button, field, goTo, menu, settled } from './window';

/** It delays by 0.25 ms, and has a gain of 0.5 and a slight tilt. */
const IMPULSE = [...Array(12).fill(0), 0.47, 0.03];
const FULL_SCALE_DB_SPL = 120 + db(0.5);

async function figureIn(page: Page, label: string): Promise<number> {
  const entry = field(page, 'What arrived')
    .locator('div', { hasText: new RegExp(`^${label}`) })
    .locator('b');
  return parseFloat((await entry.innerText()).replace('−', '-'));
}

test('masking by curvature gets a twin, runs with both edges, and is measured with both', async ({
  open,
  plugIn,
}, info) => {
  test.setTimeout(240_000);
  const card = await plugIn([{ name: 'lab' }, { name: 'ear' }]);
  await card.filter('lab', 'ear', [IMPULSE, IMPULSE], { noiseRms: 3e-6, cubic: 200 });
  const rig = rigOf({
    version: 3,
    sampleRateHz: 48_000,
    left: { channel: 1, fullScaleDbSpl: FULL_SCALE_DB_SPL },
    right: { channel: 2, fullScaleDbSpl: FULL_SCALE_DB_SPL },
    microphone: microphoneOn(1),
  });
  const window = await open({ rig, env: card.env });
  const { page } = window;
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Masking by curvature/ }).click();
  await page.getByRole('option', { name: /^Masking by curvature (?!tapered)/ }).click();

  await button(page, 'Make a tapered twin').click();
  await expect(messages(page)).toContainText('The edge is now a factor, which makes 20 conditions.');
  await expect(page.getByText('All conditions are within the rig’s limits.')).toBeVisible();
  await page.screenshot({ path: info.outputPath('twin.png') });
  await page.getByRole('button', { name: /^Methods/ }).click();
  await expect(page.getByRole('dialog')).toContainText(
    /power-law” and 7 more: Its amplitudes were 1 between .* fell as /,
  );
  await page.keyboard.press('Escape');
  await button(page, 'Simulate a listener').click();
  await button(page, 'Show the results').click({ timeout: 120_000 });

  const threshold = /^Threshold.* against Curvature C of masker/;
  await expect(figure(page, threshold)).toBeVisible();
  await page.screenshot({ path: info.outputPath('results.png') });
  const rows = await savedRows(window, threshold);
  for (const edge of ['hard', 'power-law']) {
    const ofEdge = rows.filter((row) => Object.values(row).includes(edge));
    expect(new Set(ofEdge.map((row) => row['Curvature C of masker'])).size).toBe(5);
  }
  const svg = await save(window, threshold, 'Figure as SVG…', 'curvature.svg');
  const legend = (await svgTexts(page, svg)).filter((text) => /hard|power.law/i.test(text));
  expect(legend, 'a line for each edge, in each of the two bands').toHaveLength(4);

  await goTo(page, 'Stimuli');
  await pick(page, 'masker');
  await button(page, 'Make a tapered twin').click();
  await expect(page.getByRole('region', { name: 'Comparison' }).getByRole('heading')).toHaveText([
    'masker',
    'masker, tapered 2',
  ]);
  await settled(page);
  await page.screenshot({ path: info.outputPath('compare.png') });

  await goTo(page, 'Stimuli');
  const edgeTonesDb: number[] = [];
  for (const name of ['masker', 'masker, tapered 2']) {
    await pick(page, name);
    await settled(page);
    const designed = await field(page, 'Figures')
      .locator('div', { hasText: 'Edge tone' })
      .locator('dd')
      .innerText();
    await button(page, 'Measure…').click();
    await button(page, 'Measure').click();
    await expect(field(page, 'What arrived')).toBeVisible({ timeout: 60_000 });
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
    expect(Math.abs((await figureIn(page, 'Level')) - 70)).toBeLessThan(0.2);
    edgeTonesDb.push(await figureIn(page, 'Edge tone'));
    expect(Math.abs(edgeTonesDb.at(-1)! - parseFloat(designed.replace('−', '-')))).toBeLessThan(0.5);
    expect(await figureIn(page, 'Distortion')).toBeGreaterThan(await figureIn(page, 'Noise floor'));
    await button(page, 'Close').click();
  }
  expect(edgeTonesDb[1]).toBeLessThan(edgeTonesDb[0]);

  // The result is still there when the dialog is opened again.
  await button(page, 'Measure…').click();
  await look(page, 'arrived');
  const wavPath = `${scratch()}/arrived.wav`;
  await window.chooseFile(wavPath, () => menu(page, 'Save all', 'Sound in pascals as WAV…'));
  await expect(messages(page)).toContainText('arrived.wav');
  const bytes = readFileSync(wavPath);
  const [pressuresPa] = deinterleave(bytes.subarray(bytes.indexOf('data') + 8), 1);
  expect(levelDbFs(pressuresPa.subarray(4800, 19_200)) - db(Math.SQRT2 * 20e-6)).toBeCloseTo(70, 0);
  await window.chooseFile(info.outputPath('arrived.svg'), () => menu(page, 'Save all', 'Figure as SVG…'));
  await expect(messages(page)).toContainText('arrived.svg');
  const texts = await svgTexts(page, readFileSync(info.outputPath('arrived.svg')));
  expect(texts).toEqual(
    expect.arrayContaining(['masker, tapered 2, at the left ear', 'Spectrogram, arrived less designed']),
  );
});
