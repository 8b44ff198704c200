import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { childrenOf } from '../bench/report';
import { readJson, rigOf, scratch, sleep } from '../support/project';
import { largest, levelDbFs } from '../support/signal';
import { expect, test } from './fixtures';
import { button, field, goTo } from './window';

const HEADPHONES_OFF = 'Nobody is wearing the headphones';

test('a new user sets up a rig with a meter, and then hears the level that the screen says', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn();
  const { page, home, answer } = await open({ env: card.env });
  await expect(page.getByText('No rig: uncalibrated')).toBeVisible();
  await goTo(page, 'Rig');
  await button(page, 'Set up a rig').click();
  const chosenRate = page.getByRole('dialog').getByLabel('Sample rate').locator('option:checked');
  await field(page, 'Sound card').selectOption({ label: 'labcard (ALSA)' });
  // PortAudio guesses 44.1 kHz for this card.
  await expect(chosenRate).toHaveText('48 kHz');
  await expect(page.getByText(/does not report its rate, so check it/)).toBeVisible();
  await expect(page.getByText(/system mixer/)).toBeVisible();
  await button(page, 'Add').click();
  await button(page, 'Next step').click();
  await expect(button(page, /^Play the 1000 Hz tone/)).toBeDisabled();
  await page.getByLabel(HEADPHONES_OFF).check();

  // The simulated meter: these headphones give 104 and 98 dB SPL at full scale.
  for (const [i, ear] of ['left', 'right'].entries()) {
    const recorder = await card.record();
    await button(page, `Play the 1000 Hz tone in the ${ear} ear`).click();
    await recorder.hearsSound();
    await button(page, '+10 dB').click();
    const ears = (await recorder.stop(600)).map((samples) => samples.subarray(-4800));
    expect([Math.round(levelDbFs(ears[i])), largest(ears[1 - i])]).toEqual([-40, 0]);
    await field(page, 'The meter reads').fill((levelDbFs(ears[i]) + [104, 98][i]).toFixed(1));
    const keep = () => button(page, `Keep for the ${ear} ear`).click();
    await (ear === 'left' ? keep() : answer('Yes, keep it', keep));
  }
  await expect(page.getByText('Booth 1: calibrated')).toBeVisible();
  expect(readJson(join(home, 'rigs', 'Booth 1.json'))).toMatchObject({
    sampleRateHz: 48_000,
    left: { fullScaleDbSpl: 104 },
    right: { fullScaleDbSpl: 98 },
  });

  await goTo(page, 'Stimuli');
  await expect(field(page, 'Level in the left ear')).toContainText('64 dB SPL');
  await expect(field(page, 'Level in the right ear')).toContainText('58 dB SPL');
});

test('a microphone measures an ear, which is shown before it is kept, and then checked in one click', async ({
  open,
  plugIn,
}, info) => {
  const card = await plugIn();
  const ears = { left: { channel: 1, fullScaleDbSpl: 113 }, right: { channel: 2, fullScaleDbSpl: 115 } };
  const { page } = await open({ env: card.env, rig: rigOf({ sampleRateHz: 48_000, ...ears }) });
  await goTo(page, 'Rig');
  await button(page, '2 Calibrate').click();
  await button(page, 'Microphone').click();
  await page.getByLabel(HEADPHONES_OFF).check();
  await field(page, 'Microphone input').selectOption({ label: 'labmic (ALSA)' });
  await field(page, '94 dB SPL gives').fill('-20');
  await field(page, '94 dB SPL gives').press('Enter');
  await expect(async () => {
    await button(page, 'Measure the left ear').click();
    await expect(page.getByText('Full scale is 114 dB SPL')).toBeVisible();
  }).toPass({ timeout: 50_000 });
  await expect(page.getByRole('img', { name: /^(Gain|Phase|SNR)/ })).toHaveCount(3);
  await page.screenshot({ path: info.outputPath('measured.png') });
  await button(page, 'Keep for the left ear').click();
  await expect(page.getByText('corrected: left gain and phase, right none')).toBeVisible();
  await button(page, '4 Daily check and history').click();
  await button(page, /check the left ear/).click();
  await expect(page.getByRole('group', { name: 'Left ear' })).toContainText('passed');
});

test('a response file is plotted and its scale asked; a ceiling is raised only on purpose; an old rig reminds', async ({
  open,
}, info) => {
  const old = { channel: 1, fullScaleDbSpl: 100, calibratedAt: '2020-01-01T00:00:00Z' };
  const window = await open({ rig: rigOf({ sampleRateHz: 96_000, left: old }) });
  const { page } = window;
  const stored = () => readJson(join(window.home, 'rigs', 'Booth.json'));
  await expect(page.getByText(/was calibrated \d+ days ago/)).toBeVisible();
  await goTo(page, 'Rig');
  await button(page, '2 Calibrate').click();
  await button(page, 'Response file').click();
  const path = join(scratch(), 'curve.txt');
  writeFileSync(path, '100 62\n1000 60\n10000 55\n');
  await window.chooseFile(path, () => button(page, 'Choose a file…').click());
  await expect(page.getByRole('img', { name: /^Gain/ })).toBeVisible();
  await expect(button(page, 'Keep for the left ear')).toBeDisabled();
  await field(page, 'The values are').selectOption({ index: 1 });
  await page.screenshot({ path: info.outputPath('file.png') });
  await button(page, 'Keep for the left ear').click();
  await expect
    .poll(() => stored().left)
    .toMatchObject({ fullScaleDbSpl: 100, response: [{ gainDb: 2 }, { gainDb: 0 }, { gainDb: -5 }] });

  await button(page, '3 Limits').click();
  const raise = () =>
    field(page, 'Ceiling')
      .fill('100')
      .then(() => field(page, 'Ceiling').press('Enter'));
  await raise();
  await expect(button(page, 'Raise the ceiling')).toBeDisabled();
  await button(page, 'Cancel').click();
  await expect(field(page, 'Ceiling')).toHaveValue('90');
  await raise();
  await field(page, 'Type the new ceiling again').fill('100');
  await button(page, 'Raise the ceiling').click();
  await expect.poll(() => stored().ceilingDbSpl).toBe(100);
  await expect(field(page, 'Ceiling')).toHaveValue('100');
});

test('the self-test can be stopped, passes over a buffer with a dropout, and offers a longer one', async ({
  open,
  plugIn,
}, info) => {
  test.slow();
  const card = await plugIn();
  const { page, home, pid } = await open({
    env: card.env,
    rig: rigOf({ sampleRateHz: 48_000, bufferMs: 4 }),
  });
  const testing = page.getByText('Self-test of the 4 ms buffer').last();
  await goTo(page, 'Rig');
  await button(page, '1 Card and channels').click();
  await button(page, 'Run the self-test (silent)').click();
  await testing.waitFor();
  await page.keyboard.press('Escape');
  await expect(page.getByText('The self-test was stopped.')).toBeVisible();

  await button(page, 'Run the self-test (silent)').click();
  await testing.waitFor();
  await sleep(1500);
  const children = childrenOf(pid);
  for (const child of children) process.kill(child, 'SIGSTOP');
  await sleep(100);
  for (const child of children) process.kill(child, 'SIGCONT');
  const offer = button(page, /^Use \d+ ms$/);
  await offer.waitFor({ timeout: 130_000 });
  await expect(page.getByText(/There were dropouts at 4\b/)).toBeVisible();
  await expect(page.getByText(/^Underflow/)).toHaveCount(0);
  await page.screenshot({ path: info.outputPath('self-test.png') });
  const offeredMs = Number(/\d+/.exec((await offer.textContent())!)![0]);
  await offer.click();
  await expect(page.getByText(`The rig uses ${offeredMs} ms.`)).toBeVisible();
  expect(readJson(join(home, 'rigs', 'Booth.json')).bufferMs).toBe(offeredMs);
});
