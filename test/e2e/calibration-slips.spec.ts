import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { scratch, tone, WORKED, writeJson } from '../support/project';
import { expect } from './fixtures';
import { CALIBRATED_EAR, goToStep, labRig, messages, meterDbSpl, microphoneOn, test } from './headphone-lab';
import { button, choose, field, goTo } from './window';

const CALIBRATE = '2 Calibrate';
const CHECK = '4 Daily check and history';
/** A second Electron would hand its session to the first, and quit. */
const SECOND_HOST = 'browser';
const rigButton = (page: Page) => page.getByTitle('Open the Rig screen');

async function startCalibrating(page: Page, method: string) {
  await goToStep(page, CALIBRATE);
  await page.getByLabel('Nobody is wearing the headphones').check();
  await button(page, method).click();
}

async function enter(page: Page, label: string, text: string | number) {
  await field(page, label).fill(String(text));
  await field(page, label).press('Enter');
}

test('a mistyped meter reading is refused or questioned, and one that was kept can be taken back', async ({
  lab,
}, info) => {
  const { page, playTone, expectToHear, storedRig, answer, decline } = await lab();
  const keep = () => button(page, 'Keep for the left ear').click();
  await startCalibrating(page, 'Meter reading');
  await field(page, 'The meter reads').fill('64');
  await keep();
  await expect(messages(page)).toContainText('Play the tone in the left ear');

  await playTone(/^Play the 1000 Hz tone/);
  await enter(page, 'The meter reads', '');
  await field(page, 'The meter reads').pressSequentially('6r.8');
  await expect(button(page, 'Keep for the left ear')).toBeDisabled();
  await field(page, 'The meter reads').fill('36.8');
  await keep();
  await page.screenshot({ path: info.outputPath('question.png') });
  await decline(
    /would give 36.8 dB SPL.\s*Last time it gave 63.8 dB SPL.* 27 dB louder.* right ear gives 63.8/,
  );
  expect(storedRig().left).toMatchObject(CALIBRATED_EAR);

  await field(page, 'The meter reads').fill('96.8');
  await answer('Yes, keep it', keep);
  await expect(rigButton(page)).toContainText('not checked');
  await button(page, 'Left').click();
  await answer('Clear it and play', () => button(page, /^Play the 1000 Hz tone/).click());
  await expect(page.getByText('Looping 1000 Hz calibration tone')).toBeVisible();

  await goToStep(page, CHECK);
  await expect(page.getByText(/^Looping/)).toHaveCount(0);
  await page.screenshot({ path: info.outputPath('history.png') });
  await answer('Go back', () => button(page, 'Go back to before this…').last().click());
  await expect.poll(() => storedRig().left).toMatchObject(CALIBRATED_EAR);
  for (const ear of ['right', 'left']) {
    await expect(rigButton(page)).toContainText('not checked');
    await playTone(new RegExp(`play the ${ear} ear’s tone`));
    await enter(page, 'The meter reads', meterDbSpl(-40));
    await expect(page.getByRole('group', { name: `${ear} ear` })).toContainText('passed');
  }
  await expect(rigButton(page)).toContainText('Booth: calibrated');
  await expectToHear(70);
});

test('a failed check voids the readings from before it', async ({ lab }, info) => {
  const { page, card, playTone } = await lab();
  await page.setViewportSize({ width: 1024, height: 700 });
  await startCalibrating(page, 'Typed table');
  for (const hz of [1000, 4000]) {
    await field(page, 'Tone frequency').fill(String(hz));
    await playTone(/^Play the tone/);
    await page.keyboard.press('Escape');
  }
  const lines = [1000, 4000].map((hz) => `${hz} ${meterDbSpl(-50, hz)}`);
  await page.getByLabel(/^Frequency in Hz, and reading/).fill(lines.join('\n'));

  card.control('set-sink-volume', 'lab', '10.0dB');
  await goToStep(page, CHECK);
  await playTone(/play the left ear’s tone/);
  await enter(page, 'The meter reads', meterDbSpl(-30));
  await expect(rigButton(page)).toContainText('check failed');
  await page.screenshot({ path: info.outputPath('narrow.png') });
  await startCalibrating(page, 'Typed table');
  await button(page, 'Keep for the left ear').click();
  await expect(messages(page)).toContainText('not after a failed check');
  await expect(rigButton(page)).toContainText('check failed');
});

test('a typed table takes only the tones that were played, and outlasts a change of method', async ({
  lab,
}) => {
  const { page, playTone, expectToHear, storedRig, decline } = await lab({
    stimuli: [tone({ frequencyHz: 4000, durationMs: 300 })],
  });
  const table = page.getByLabel(/^Frequency in Hz, and reading/);
  const lines = [1000, 4000].map((hz) => `${hz} ${meterDbSpl(-50, hz)}`);
  await startCalibrating(page, 'Typed table');
  await playTone(/^Play the tone/);
  await table.fill(lines[0]);
  await field(page, 'Tone frequency').fill('4000');
  await expect(page.getByText(/^Looping/)).toHaveCount(0);
  await button(page, 'Microphone').click();
  await button(page, 'Typed table').click();
  await expect(table).toHaveValue(lines[0]);

  await table.fill(lines.join('\n'));
  await button(page, 'Keep for the left ear').click();
  await expect(messages(page)).toContainText('No tone of 4000 Hz was played');
  await playTone(/^Play the tone/);
  await table.fill(`${lines[0]}\n4000 ${meterDbSpl(-50, 4000) - 9}`);
  await button(page, 'Keep for the left ear').click();
  await decline(/Near 4000 Hz .* 9 dB louder/);
  await table.fill(lines.join('\n'));
  await button(page, 'Keep for the left ear').click();
  await expect.poll(() => storedRig().left.response).toHaveLength(2);
  await expectToHear(70);
});

test('a microphone’s sensitivity is questioned, and a measurement belongs to the one that it was made with', async ({
  lab,
}, info) => {
  const yesterday = new Date(Date.now() - 25 * 3600_000).toISOString();
  const { page, card, expectToHear, storedRig, answer, decline } = await lab({
    rig: { microphone: microphoneOn(1, { calibratedAt: yesterday }) },
  });
  await page.setViewportSize({ width: 1280, height: 768 });
  await startCalibrating(page, 'Microphone');
  await field(page, 'Or a calibrator at').fill('114');
  await field(page, 'From').fill('200');
  for (const ear of ['Right', 'Left']) await button(page, ear).click();
  await expect(field(page, 'Or a calibrator at')).toHaveValue('114');
  await expect(field(page, 'From')).toHaveValue('200');

  await enter(page, '94 dB SPL gives', 26);
  await decline(/would give 26 dBFS.\s*Last time it gave -26 dBFS.* 52 dB louder/);
  await expect(field(page, '94 dB SPL gives')).toHaveValue('-26');
  await choose(page, 'Microphone input', 'labmic (ALSA)');
  await decline('This clears the microphone’s sensitivity');

  const hum = card.feed(
    'ear',
    new Float32Array(6 * 48_000).map((_, i) => 0.001 * Math.sin((2 * Math.PI * i) / 960)),
  );
  await button(page, 'Record it').click();
  await expect(messages(page)).toContainText('a tone of 50 Hz, which may be mains hum');
  await hum;
  expect(storedRig().microphone).toMatchObject({ fullScaleDbSpl: 120, calibratedAt: yesterday });

  await button(page, 'Measure the left ear').click();
  await decline(/sensitivity is from .*record the calibrator again/);
  // No Enter: the click must wait for the value, and the value must not stop the measurement.
  await field(page, '94 dB SPL gives').fill('-26.1');
  await button(page, 'Measure the left ear').click();
  await expect(page.getByText(/Full scale is 113.9/)).toBeVisible({ timeout: 40_000 });
  await page.screenshot({ path: info.outputPath('microphone.png') });
  await enter(page, '94 dB SPL gives', -26);
  await expect(button(page, 'Keep for the left ear')).toHaveCount(0);

  await choose(page, 'It measures', 'The left ear only, as in a head simulator');
  await button(page, 'Right').click();
  await expect(field(page, 'Input channel')).toHaveValue('2');
  await enter(page, '94 dB SPL gives', -26);
  await button(page, 'Measure the right ear').click();
  await expect(button(page, 'Keep for the right ear')).toBeInViewport({ timeout: 40_000 });
  await button(page, 'Next step').click();
  await goToStep(page, CALIBRATE);
  await button(page, 'Keep for the right ear').click();
  await expect.poll(() => storedRig().right.calibrationDbFs).toBe(-50);
  await answer('Cancel', () => choose(page, 'It measures', 'Each ear in turn'));
  await expectToHear(70);
});

test('a daily check that fails or hears nothing makes the rig red in every window', async ({
  lab,
  open,
}, info) => {
  const loud = tone({ levelDb: 88, durationMs: 300 });
  const rig = { microphone: microphoneOn(1) };
  const { page, card, home, session, heard, storedRig, answer, expectToHear } = await lab({
    stimuli: [loud],
    experiments: [WORKED.experiment],
    rig,
  });
  const other = await open({ home, session, env: card.env, host: SECOND_HOST });
  const left = page.getByRole('group', { name: 'Left ear' });
  const check = () => button(page, /check the left ear/).click();
  await goToStep(page, CHECK);
  await expect(button(page, /play the left ear’s tone/)).toBeVisible();
  await expect(field(page, 'The meter reads')).toHaveCount(0);

  card.control('set-sink-volume', 'lab', '10.0dB');
  await check();
  await expect(left).toContainText(/FAILED: \+(10|9\.9)/, { timeout: 40_000 });
  await page.screenshot({ path: info.outputPath('failed.png') });
  await expect(rigButton(other.page)).toContainText('check failed');
  await expect(rigButton(other.page)).toHaveClass(/error/);
  // The cap of −40 dBFS, and the 10 dB.
  const [levelDbSpl] = await heard(() => button(other.page, /^Play/).click(), other.page);
  expect(levelDbSpl).toBeLessThan(meterDbSpl(-30) + 0.5);
  await goTo(other.page, 'Experiments');
  await field(other.page, 'Participant').fill('P1');
  await expect(button(other.page, 'Start the run')).toBeDisabled();

  card.control('set-sink-volume', 'lab', '100%');
  card.control('set-source-mute', 'ear.monitor', '1');
  await answer('The gain has not changed', check);
  await expect(left).toContainText('FAILED: the microphone heard nothing', { timeout: 40_000 });
  expect(storedRig().history.at(-1).event).toContain('heard nothing');
  card.control('set-source-mute', 'ear.monitor', '0');
  await answer('The gain has not changed', check);
  await expect(left).toContainText('passed', { timeout: 40_000 });
  await expectToHear(88, other.page);
});

test('a second window plays by the rig as it is saved, and an imported rig asks for a check', async ({
  lab,
  open,
}) => {
  const { page, card, home, session, chooseFile } = await lab();
  const other = await open({ home, session, env: card.env, host: SECOND_HOST });
  await goToStep(other.page, '3 Limits');
  await enter(other.page, 'Ceiling', 150);
  await expect(other.page.getByRole('alert')).toContainText('140');
  await enter(other.page, 'Ceiling', 60);
  await enter(other.page, 'Reference', 30_000);
  await expect(other.page.getByRole('alert')).toContainText('the reference must lie from 20 to');
  await button(page, /^Play/).click();
  await expect(messages(page)).toContainText('over the rig’s ceiling of 60');

  await goTo(page, 'Rig');
  await chooseFile(writeJson(scratch(), 'elsewhere.json', labRig()), () => button(page, 'Import…').click());
  await expect(rigButton(page)).toContainText('Booth 2: not checked');
  await expect(page.getByRole('alert').filter({ hasText: 'has not been checked on this PC' })).toBeVisible();
  await button(page, '1 Card and channels').click();
  await enter(page, 'Name', 'Booth');
  await expect(page.getByText('"Booth" is already in use')).toBeVisible();
});

test('a file, a change of channels and a table of thresholds replace nothing unasked', async ({ lab }) => {
  const { page, chooseFile, storedRig, expectToHear, decline } = await lab();
  const before = storedRig();
  await goToStep(page, '1 Card and channels');
  await choose(page, 'Left ear', 'Channel 2');
  await decline('This clears the left ear’s level and response, and the right ear’s');

  await startCalibrating(page, 'Response file');
  await button(page, 'Right').click();
  const path = join(scratch(), 'curve.csv');
  writeFileSync(path, 'Hz,Left (dB SPL)\n500,94\n1000,94\n2000,93\n');
  await chooseFile(path, () => button(page, 'Choose a file…').click());
  await field(page, 'Measured at').fill('-20');
  await button(page, 'Keep for the right ear').click();
  await decline(/this curve is the left ear’s.*also replaces the right ear’s level/);
  expect(storedRig()).toEqual(before);

  await button(page, 'dB HL').click();
  await page.getByLabel(/^Type or paste/).fill('250,25,5');
  await expect(page.getByRole('alert')).toContainText('a further number after 25 at 250 Hz');
  await page.getByLabel(/^Type or paste/).fill('250 75');
  await button(page, 'Keep this table').click();
  await decline('at least 40 dB louder');
  await page.getByLabel(/^Type or paste/).fill('250 25,5');
  for (const step of ['3 Limits', 'dB HL']) await button(page, step).click();
  await button(page, 'Keep this table').click();
  await expect.poll(() => storedRig().referenceThresholds).toEqual([{ frequencyHz: 250, levelDbSpl: 25.5 }]);
  await expectToHear(70);
});
