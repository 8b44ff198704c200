// Steps for building an experiment in the window, and for running it with a listener who hears only the card.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import type { ChoiceTrial } from '../../shared/model/run';
import { rigOf, scratch } from '../support/project';
import { bursts } from '../support/signal';
import type { VirtualCard } from '../support/virtual-card';
import { test as base } from './fixtures';
import { button, field, fillIn, goTo, menu, unfold, type Window } from './window';

export const RATE_HZ = 48_000;
/** Every interval lasts 200 ms, with ramps of 20 ms. */
export const TIMING = { Duration: 200, Ramps: 20 };
export const INTERVAL_FRAMES = 9600;
const RAMP_FRAMES = 960;

async function startEmptySession(page: Page) {
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Empty session/ }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await goTo(page, 'Stimuli');
  await expect(page.getByRole('listbox').getByRole('option')).toHaveCount(0);
}

/** Gives a test an empty session, and a calibrated rig on the virtual card. */
export const test = base.extend<{ lab: { card: VirtualCard; window: Window } }>({
  lab: async ({ open, plugIn }, use) => {
    const card = await plugIn([{ name: 'lab', channels: 4 }]);
    const window = await open({ env: card.env, rig: rigOf({ bufferMs: 50, trigger: { channel: 3 } }) });
    await startEmptySession(window.page);
    await use({ card, window });
  },
});

export async function addStimulus(page: Page, kind: string, texts: Record<string, string | number>) {
  await menu(page, 'Add', kind);
  await fillIn(page, texts);
}

/** Shortens the waits, marks each interval with a trigger pulse, and saves. Returns the session's folder. */
export async function prepareRun(window: Window) {
  const { page } = window;
  await unfold(page, 'Pause, rove and trigger');
  await fillIn(page, { Gap: 100, 'Pause after answer': 200 });
  await field(page, 'Send a trigger pulse at each interval').check();
  const folder = scratch();
  await window.chooseFile(join(folder, 'study.sweepbench'), () => page.keyboard.press('Control+s'));
  await expect(page).toHaveTitle('study – Sweepbench');
  return folder;
}

/** The first frame of each interval, from the trigger channel. */
export const onsetsIn = ([, , trigger]: Float32Array[]) => bursts(trigger).map(({ start }) => start);

/** The left ear's samples of each interval, without its ramps, in pairs: one pair for each trial. */
export function trialsIn(channels: Float32Array[]) {
  const steady = onsetsIn(channels).map((onset) =>
    channels[0].subarray(onset + RAMP_FRAMES, onset + INTERVAL_FRAMES - RAMP_FRAMES),
  );
  return Array.from({ length: steady.length / 2 }, (_, i) => steady.slice(2 * i, 2 * i + 2));
}

function loggedTrials(folder: string, participant: string): ChoiceTrial[] {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.jsonl'),
  );
  const journals = files.map((name) =>
    readFileSync(join(folder, name), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
  const journal = journals.find(([header]) => header.participant === participant)!;
  return journal.filter(({ type }) => type === 'trial');
}

/** Leaves the run of an attempt that a dropout spoilt. */
async function leaveEarlierRun({ page }: Window) {
  if (await button(page, 'Leave for later').isVisible()) await button(page, 'Leave for later').click();
  if (await page.getByRole('region', { name: 'Run', exact: true }).isVisible()) {
    await button(page, 'Back to the experiment').click();
  }
}

/**
 * Returns a function that runs the experiment once, for a new participant. `answer` gets the channels of a trial
 * as the card played them, and returns the number of a button, or the keys to press.
 */
export function hearTrials(window: Window, card: VirtualCard, folder: string) {
  const { page } = window;
  let runCount = 0;
  let listener: Page | undefined;
  return async (
    trialCount: number,
    answer: (channels: Float32Array[], index: number) => number | string[],
  ) => {
    await leaveEarlierRun(window);
    runCount++;
    await field(page, 'Participant').fill(`P${runCount}`);
    const whole = await card.record();
    const start = () => button(page, 'Start the run').click();
    if (listener) await start();
    listener ??= await window.openedBy(start);
    await button(listener, 'Start (Space)').waitFor();
    let keys = ['Space'];
    for (let index = 0; index < trialCount; index++) {
      const recorder = await card.record();
      for (const key of keys) await listener.keyboard.press(key);
      await listener.locator('[data-phase=answer]').waitFor({ state: 'detached' });
      await listener.locator('[data-phase=answer]').waitFor();
      keys = [answer(await recorder.stop(100), index)].flat().map(String);
    }
    for (const key of keys) await listener.keyboard.press(key);
    await expect(page.getByText('The run is finished')).toBeVisible();
    return { channels: await whole.stop(400), logged: loggedTrials(folder, `P${runCount}`) };
  };
}

/** Like `hearTrials`, where `answer` gets the two intervals of a trial. */
export function runner(window: Window, card: VirtualCard, folder: string) {
  const run = hearTrials(window, card, folder);
  return (trialCount: number, answer: (intervals: Float32Array[], index: number) => number) =>
    run(trialCount, (channels, index) => answer(trialsIn(channels)[0], index));
}
