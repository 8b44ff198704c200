import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { chromiumPath, hasWine } from '../support/programs';
import { readJson, sessionOf, tone, WORKED, writeJson } from '../support/project';
import { db, largest, soundNear } from '../support/signal';
import { awkwardFolder, WindowsPc } from '../support/windows-pc';
import { windowsPath } from '../support/wine';
import { expect, test } from './fixtures';
import { button, field, goTo } from './window';

/** The simulated meter: these headphones give this level at full scale. */
const FULL_SCALE_DB_SPL = { left: 110, right: 108 };

test('under Windows’ Node, the tarball opens the workstation, calibrates a rig and runs an experiment', async ({
  plugIn,
}, info) => {
  test.skip(!hasWine || !chromiumPath, 'needs Wine and Chromium');
  test.setTimeout(300_000);
  const card = await plugIn();
  const pc = new WindowsPc();
  const browser = await chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu'] });
  try {
    const [folder, home] = [awkwardFolder(), awkwardFolder()];
    const experiment = {
      ...WORKED.experiment,
      reference: 'other',
      gapMs: 200,
      pauseMs: 300,
      feedback: false,
    };
    const session = writeJson(
      folder,
      'опыт.sweepbench',
      sessionOf([tone({ durationMs: 100 }), tone({ name: 'other', ear: 'right', durationMs: 100 })], {
        experiments: [experiment],
      }),
    );
    const server = pc.sweepbench(['serve', windowsPath(session)], {
      ...card.wineEnv,
      SWEEPBENCH_HOME: windowsPath(home),
    });
    const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
    const page = await context.newPage();
    await page.goto(await server.url());

    await goTo(page, 'Rig');
    await button(page, 'Set up a rig').click();
    await field(page, 'Sound card').selectOption({ label: 'Null Output (Windows WASAPI)' });
    await expect(button(page, 'Exclusive')).toHaveAttribute('aria-pressed', 'true');
    await page.screenshot({ path: info.outputPath('new-rig.png') });
    await button(page, 'Add').click();
    const status = page.getByRole('group', { name: 'The card now' });
    await expect(status).toContainText('never falls back to shared mode');
    await page.screenshot({ path: info.outputPath('exclusive-refused.png') });
    await button(page, 'Shared').click();
    await expect(status).toContainText('32-bit floating point');
    await field(page, 'Sound card').selectOption({ label: 'Null Output (MME)' });
    await expect(status).toContainText(/16-bit integers, with dither.*93 dBFS/s);

    await button(page, 'Next step').click();
    await page.getByLabel('Nobody is wearing the headphones').check();
    for (const [i, ear] of ['left', 'right'].entries()) {
      const recorder = await card.record();
      await button(page, `Play the 1000 Hz tone in the ${ear} ear`).click();
      await recorder.hearsSound();
      const samples = (await recorder.stop(600))[i];
      // The peak, which a dropout does not change. Dither adds up to 1.5 steps to it.
      const toneDbFs = db(largest(samples) - 1.2 / 32_768);
      await field(page, 'The meter reads').fill((toneDbFs + FULL_SCALE_DB_SPL[ear]).toFixed(1));
      await button(page, `Keep for the ${ear} ear`).click();
    }
    await expect(page.getByText('Booth 1: calibrated')).toBeVisible();
    await expect(status).toContainText(/noise floor at\s+17 dB SPL.*Windows volume is 100 %/s);
    await page.screenshot({ path: info.outputPath('calibrated.png') });
    expect(readJson(join(home, 'rigs', 'Booth 1.json'))).toMatchObject({
      version: 3,
      windowsVolume: { levelDb: 0, muted: false },
      left: { fullScaleDbSpl: 110 },
      right: { fullScaleDbSpl: 108 },
    });

    await goTo(page, 'Experiments');
    await expect(page.getByText(/can go down to 0 dB SPL.*noise floor at 16.7 dB SPL/)).toBeVisible();
    await page.screenshot({ path: info.outputPath('warning.png') });
    await field(page, 'Participant').fill('P1');
    const [listener] = await Promise.all([
      context.waitForEvent('page'),
      button(page, 'Start the run').click(),
    ]);
    await button(listener, 'Start (Space)').waitFor();

    const heardDbSpl = [];
    let recorder = await card.record();
    await listener.keyboard.press('Space');
    for (const right of WORKED.answers) {
      await listener.locator('[data-phase=answer]').waitFor();
      const ears = await recorder.stop(0);
      // The right ear gets both intervals, and the left ear only the target.
      const [{ start, end }, second] = ears.map((samples) => soundNear(samples, samples.length));
      const interval = Math.abs(second.start - start) < 2400 ? 2 : 1;
      const levelsDbSpl = Object.values(FULL_SCALE_DB_SPL).map(
        (fullScale, i) => db(largest(ears[i].subarray(start, end))) + fullScale,
      );
      heardDbSpl.push(levelsDbSpl.map(Math.round));
      recorder = await card.record();
      await listener.keyboard.press(String(right === '1' ? interval : 3 - interval));
      await listener.locator('[data-phase=answer]').waitFor({ state: 'detached' });
    }
    await expect(listener.getByRole('heading')).toHaveText('That is all. Thank you!');
    expect(heardDbSpl).toEqual(WORKED.values.map((levelDb) => [levelDb, levelDb]));
    await button(page, 'Show the results').click();
    await expect(page.getByRole('cell', { name: '59', exact: true })).toBeVisible();
  } finally {
    await browser.close();
    pc.shutDown();
  }
});
