import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { loudestDbFs } from '../support/ear';
import { readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { component, db } from '../support/signal';
import { expect, test as base } from './fixtures';
import { button, field, goTo, settled, type Window } from './window';

/** A headphone with a notch of 18 dB at 8 kHz. */
const IMPULSE = [0.28, 0, 0, 0.22];
/** The level in the coupler that a recording of amplitude 1 stands for. */
const COUPLER_FULL_SCALE_DB_SPL = 120;
const CEILING_DB_SPL = 90;

function responseAt(frequencyHz: number) {
  const { amplitude, phaseDeg } = component(IMPULSE, frequencyHz, 48_000);
  return { frequencyHz, gainDb: db((amplitude * IMPULSE.length) / 2), phaseDeg: phaseDeg - 90 };
}

/** What a meter in the coupler reads for a calibration tone. */
export const meterDbSpl = (levelDbFs: number, frequencyHz = 1000) =>
  Number((COUPLER_FULL_SCALE_DB_SPL + levelDbFs + responseAt(frequencyHz).gainDb).toFixed(1));

const response = Array.from({ length: 481 }, (_, i) => responseAt(Math.max(1, 50 * i)));
export const CALIBRATED_EAR = { fullScaleDbSpl: meterDbSpl(0), calibrationDbFs: -40, response };
export const microphoneOn = (channel: number, fields: object = {}) => ({
  device: { hostApi: 'ALSA', name: 'earmic' },
  channel,
  fullScaleDbSpl: COUPLER_FULL_SCALE_DB_SPL,
  calibratedAt: new Date().toISOString(),
  ...fields,
});
export const labRig = (fields: object = {}) =>
  rigOf({
    version: 3,
    sampleRateHz: 48_000,
    bufferMs: 50,
    left: { channel: 1, ...CALIBRATED_EAR },
    right: { channel: 2, ...CALIBRATED_EAR },
    ...fields,
  });

export const messages = (page: Page) => page.getByRole('region', { name: 'Messages' });
export const pick = (page: Page, name: string) =>
  page
    .getByRole('option', { name: new RegExp(`^${name} `) })
    .first()
    .click();

export async function goToStep(page: Page, step: string) {
  await goTo(page, 'Rig');
  await button(page, step).click();
}

interface LabOptions {
  stimuli?: object[];
  experiments?: object[];
  rig?: object;
}

/** Opens the window on a card with a simulated headphone behind it. Nothing may pass the ceiling there in any test. */
export const test = base.extend<{ lab(options?: LabOptions): Promise<ReturnType<typeof labOf>> }>({
  lab: async ({ open, plugIn }, use) => {
    const card = await plugIn([{ name: 'lab' }, { name: 'ear' }]);
    await card.filter('lab', 'ear', [IMPULSE, IMPULSE]);
    const everything = await card.record('ear');
    await use(async ({ stimuli = [tone({ durationMs: 300 })], experiments = [], rig = {} } = {}) => {
      const session = writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { version: 3, experiments }));
      return labOf(await open({ session, rig: labRig(rig), env: card.env }), card, session);
    });
    for (const samples of await everything.stop(600)) expect(levelOf(samples)).toBeLessThan(CEILING_DB_SPL);
  },
});

const levelOf = (samples: Float32Array) => loudestDbFs(samples, 48_000) + COUPLER_FULL_SCALE_DB_SPL;

function labOf(window: Window, card, session: string) {
  const { page, home } = window;

  /** Returns the loudest 50 ms in each ear, in dB SPL, from before `action` until its sound has ended. */
  async function heard(action: () => Promise<unknown>, at = page) {
    const recorder = await card.record('ear');
    await action();
    await recorder.hearsSound();
    await expect(at.getByText(/^(Playing|Looping) /)).toHaveCount(0);
    return (await recorder.stop(900)).map(levelOf);
  }

  return {
    ...window,
    card,
    session,
    heard,
    storedRig: () => readJson(join(home, 'rigs', 'Booth.json')),
    storedSession: () => readJson(session),
    /** Plays the selected stimulus, and expects this level on the screen and in both ears. */
    async expectToHear(levelDbSpl: number, at = page) {
      await goTo(at, 'Stimuli');
      await settled(at);
      await expect(field(at, 'Level in the left ear')).toContainText(`${levelDbSpl} dB SPL`);
      // The end of a calibration tone may still be passing through the headphone.
      await (await card.record('ear')).stop(600);
      const levelsDbSpl = await heard(() => button(at, /^Play/).click(), at);
      for (const level of levelsDbSpl) expect(Math.abs(level - levelDbSpl)).toBeLessThan(0.5);
    },
    /** Plays a calibration tone with this button until it is heard. */
    async playTone(name: RegExp) {
      // The end of the tone before it must have passed through the headphone, or that would be heard instead.
      await expect(page.getByText(/^Looping /)).toHaveCount(0);
      await (await card.record('ear')).stop(600);
      const recorder = await card.record('ear');
      await button(page, name).click();
      await recorder.hearsSound();
      await recorder.stop(300);
    },
  };
}
