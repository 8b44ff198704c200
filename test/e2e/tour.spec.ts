import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { rigOf, scratch } from '../support/project';
import { expect, test } from './fixtures';
import { button, field, goTo, menu, settled } from './window';

const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

async function seriousFindings(page: Page) {
  await page.evaluate(axe);
  const { violations } = await page.evaluate(() =>
    (window as never as { axe: typeof import('axe-core') }).axe.run(),
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.slice(0, 3).map((node) => node.html.slice(0, 120))}`);
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`every screen fits 1366×768 and has no serious axe finding, in ${colorScheme}`, async ({
    open,
  }, info) => {
    const response = [100, 300, 1000, 3000, 8000, 16_000].map((frequencyHz, i) => ({
      frequencyHz,
      gainDb: [2, 1, 0, 6, -3, -8][i],
      phaseDeg: -15 * i,
    }));
    const window = await open({
      rig: rigOf({
        left: { channel: 1, fullScaleDbSpl: 108, response },
        right: { channel: 2, fullScaleDbSpl: 107, response },
      }),
    });
    const { page } = window;
    const look = async (name: string, at = page) => {
      await at.emulateMedia({ colorScheme });
      await settled(at);
      await at.screenshot({ path: info.outputPath(`${name}.png`) });
      expect.soft(await seriousFindings(at), name).toEqual([]);
      const overflow = await at.evaluate(() => [
        document.documentElement.scrollWidth - innerWidth,
        document.documentElement.scrollHeight - innerHeight,
      ]);
      expect.soft(overflow, name).toEqual([0, 0]);
    };
    const lookAtDialog = async (name: string) => {
      await look(name);
      await page.keyboard.press('Escape');
    };

    await page.getByRole('option', { name: /^tapered/ }).click();
    await look('stimuli');
    await button(page, 'Choose a taper…').click();
    await page.getByRole('dialog').getByRole('img').waitFor();
    await lookAtDialog('taper');
    await button(page, 'Series…').click();
    await field(page, 'Values 1').fill('-1:0.25:1');
    await lookAtDialog('series');
    await goTo(page, 'Compare');
    await look('compare');
    await goTo(page, 'Stimuli');
    await field(page, 'Trajectory').selectOption({ label: 'Delay table' });
    await field(page, 'High edge').fill('64000');
    await look('refused');
    await menu(page, 'Add', 'Click');
    await page.getByText('Modulation', { exact: true }).click();
    await look('click');
    const list = join(scratch(), 'list.csv');
    writeFileSync(list, 'name;F0;f1 (kHz);f2 (kHz);levlDb;group\na;100;0,2;5;65;one\nb;200;0,2;5;60;two\n');
    await window.chooseFile(list, () => menu(page, 'File', 'Import Stimulus List…'));
    await page.getByRole('dialog').getByRole('table').waitFor();
    await lookAtDialog('import');

    await menu(page, 'File', 'New…');
    await look('new');
    await window.answer('Don’t Save', () =>
      page.getByRole('button', { name: /^Masking by curvature/ }).click(),
    );
    await expect(page.getByRole('option', { name: /^One quick threshold/ })).toBeVisible();
    await goTo(page, 'Stimuli');
    await page.getByRole('option', { name: /^masker and tone Mix/ }).click();
    await look('mix');
    await goTo(page, 'Experiments');
    await look('experiment');
    await page.getByRole('option', { name: /^Masking by curvature Staircase/ }).click();
    await button(page, 'Simulate a listener').click();
    await button(page, 'Show the results').waitFor();
    await look('live');
    await button(page, 'Show the results').click();
    await page.getByRole('img', { name: /^Track/ }).waitFor();
    await look('results');

    await goTo(page, 'Rig');
    for (const step of [
      '1 Card and channels',
      '2 Calibrate',
      '3 Limits',
      '4 Daily check and history',
      'dB HL',
    ]) {
      await button(page, step).click();
      await look(`rig ${step[0]}`);
    }
    await page.getByRole('option', { name: /^Silent output/ }).click();
    await page.getByText('No rig is in use').waitFor();
    await look('no rig');
    await goTo(page, 'Experiments');
    const listener = await window.openedBy(() => button(page, 'Try it myself').click());
    await button(listener, 'Start (Space)').waitFor();
    await look('listener ready', listener);
    await listener.keyboard.press('Space');
    await listener.getByText('Which one?').waitFor();
    await look('listener', listener);
    await button(page, 'Leave for later').click();
    await button(page, 'Back to the experiment').click();

    await menu(page, 'File', 'New…');
    await page.getByRole('button', { name: /^A study in two visits/ }).click();
    await button(page, 'Design').click();
    await look('study design');
    await button(page, 'Participants').click();
    await field(page, 'New participant’s ID').fill('P1');
    await button(page, 'Enrol').click();
    await expect(button(page, 'Start “Test”')).toBeEnabled();
    await look('study');
    await button(page, 'Start “Test”').click();
    await button(listener, 'Go on').click();
    await look('listener form', listener);
    await look('visit');
  });
}
