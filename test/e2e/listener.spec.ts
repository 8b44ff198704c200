import type { Page } from '@playwright/test';
import { DEFAULT_WORDS } from '../../shared/model/listener/listener-words';
import { scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { answersOf } from './stored-answers';
import { button, goTo, type Options, type Window } from './window';

const TONES = ['low', 'high'].map((name, i) => tone({ name, frequencyHz: 500 * (i + 1), durationMs: 150 }));
const EXPERIMENT = {
  name: 'test',
  procedure: 'constant',
  target: 'high',
  trialsPerValue: 4,
  gapMs: 20,
  pauseMs: 20,
};

/** Starts a rehearsal on the silent output. Returns the listener's window, and the answers that are stored. */
async function rehearse(open: (options: Options) => Promise<Window>, changes: object) {
  const experiments = [{ ...EXPERIMENT, feedback: false, ...changes }];
  const session = writeJson(scratch(), 'study.sweepbench', sessionOf(TONES, { version: 2, experiments }));
  const window = await open({ session });
  await goTo(window.page, 'Experiments');
  const listener = await window.openedBy(() => button(window.page, 'Try it myself').click());
  await phase(listener, 'ready');
  const expectAnswers = (answers: number[]) => expect.poll(() => answersOf(session)).toEqual(answers);
  return { page: window.page, listener, expectAnswers };
}

const phase = (listener: Page, name: string) => listener.locator(`[data-phase=${name}]`).waitFor();

/** Gives an answer, and waits until the window has left that trial. */
async function answer(listener: Page, give: () => Promise<unknown>) {
  await phase(listener, 'answer');
  const left = listener.waitForFunction(() => !document.querySelector('[data-phase=answer]'));
  await give();
  await left;
}

test('a study runs in Hebrew, with its own keys and no English word', async ({ open }) => {
  const numbered = Object.keys(DEFAULT_WORDS).map((key, i) => [key, `מילה ${i}`]);
  const words = { ...Object.fromEntries(numbered), title: 'מאזין', yes: 'כן', no: 'לא', over: '<תודה>' };
  const keys = { 1: 'KeyF', 2: 'Tab', continue: 'KeyG' };
  const { listener, expectAnswers } = await rehearse(open, {
    task: 'yes-no',
    trialsPerValue: 2,
    instructions: 'שלום!',
    words,
    keys,
  });
  const expectNoEnglish = async () => {
    const tree = await listener.locator('body').ariaSnapshot();
    const withoutRoles = tree.replace(/^\s*- \w+|\[.*?\]/gm, '');
    expect(withoutRoles).not.toMatch(/[a-z]/i);
  };
  await expect(listener).toHaveTitle('מאזין');
  await expect(listener.getByRole('heading')).toHaveCSS('direction', 'rtl');
  await expectNoEnglish();
  await listener.keyboard.press('KeyG');

  await phase(listener, 'answer');
  await expectNoEnglish();
  await answer(listener, () => listener.keyboard.down('KeyF'));
  await phase(listener, 'answer');
  // A second key-down with no key-up between them is an auto-repeat.
  await listener.keyboard.down('KeyF');
  await listener.keyboard.up('KeyF');
  await answer(listener, () => listener.keyboard.press('Tab'));
  await expect(listener.locator('button:focus')).toHaveCount(0);
  await answer(listener, () => button(listener, 'לא').click());
  await answer(listener, () => button(listener, 'כן').click());
  await expect(listener.getByRole('heading')).toHaveText('<תודה>');
  await expectNoEnglish();
  await expectAnswers([1, 2, 2, 1]);
});

test('cues light up but cannot be chosen, and Escape stops', async ({ open }) => {
  const { page, listener, expectAnswers } = await rehearse(open, {
    intervals: 8,
    cues: [1, 8],
    reference: 'low',
  });
  const cueLit = listener.waitForFunction(() => document.querySelector('.cue .lit'));
  await listener.keyboard.press('Space');
  await cueLit;
  await phase(listener, 'answer');
  await expect(listener.getByRole('button', { name: /^\d$/ })).toHaveText(['2', '3', '4', '5', '6', '7']);
  await listener.keyboard.press('1');
  await listener.locator('.cue').last().click();
  await answer(listener, () => listener.keyboard.press('7'));
  await expectAnswers([7]);
  await listener.keyboard.press('Escape');
  await expect(listener.getByRole('heading')).toHaveText(DEFAULT_WORDS.paused);
  await button(page, 'Resume').click();
  await expect(button(page, 'Pause')).not.toBeFocused();
});

test('leaving full screen stops the run, since the page never sees that Escape', async ({ open }) => {
  const { listener } = await rehearse(open, {});
  await button(listener, DEFAULT_WORDS.fullScreen).click();
  await expect(button(listener, DEFAULT_WORDS.fullScreen)).toBeHidden();
  await listener.keyboard.press('Space');
  await phase(listener, 'answer');
  await listener.evaluate(() => document.exitFullscreen());
  await expect(listener.getByRole('heading')).toHaveText(DEFAULT_WORDS.paused);
});

test('32 choices fit a small touch screen, and answer to a finger', async ({ open }) => {
  const choices = Array.from({ length: 32 }, (_, i) => ({
    label: `word ${i + 1}`,
    stimulus: TONES[i % 2].name,
  }));
  const { listener, expectAnswers } = await rehearse(open, {
    task: 'identification',
    target: null,
    trialsPerValue: 32,
    choices,
  });
  await listener.setViewportSize({ width: 900, height: 600 });
  const devTools = await listener.context().newCDPSession(listener);
  await devTools.send('Emulation.setTouchEmulationEnabled', { enabled: true });
  const tap = async (name: string) => {
    const { x, y, width, height } = (await button(listener, name).boundingBox())!;
    expect(Math.min(width, height)).toBeGreaterThanOrEqual(44);
    const touchPoints = [{ x: x + width / 2, y: y + height / 2 }];
    await devTools.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
    await devTools.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  };
  await tap('Start (Space)');
  await answer(listener, () => tap('word 32'));
  await answer(listener, () => tap('word 9'));
  await expectAnswers([32, 9]);
  await expect(button(listener, 'Stop (Esc)')).toBeInViewport({ ratio: 1 });
  await expect(listener.locator('main')).toHaveCSS('touch-action', 'pan-y');
  const opensMenu = await listener.evaluate(() =>
    document.body.dispatchEvent(new Event('contextmenu', { bubbles: true, cancelable: true })),
  );
  expect(opensMenu).toBe(false);
});

test('a gamepad answers when a button goes down, and not while it is held', async ({ open }) => {
  const { listener, expectAnswers } = await rehearse(open, { keys: { 2: 'Gamepad5' } });
  /** Holds these buttons, and waits until the window has read them. */
  const hold = (...held: number[]) =>
    listener.evaluate(
      (numbers) =>
        new Promise<void>((resolve) => {
          const buttons = Array.from({ length: 16 }, (_, i) => ({ pressed: numbers.includes(i) }));
          navigator.getGamepads = () => {
            resolve();
            return [null, { index: 1, buttons } as unknown as Gamepad];
          };
        }),
      held,
    );
  await hold();
  await hold(0);
  await phase(listener, 'answer');
  await hold(0);
  await answer(listener, () => hold(0, 5));
  await phase(listener, 'answer');
  await hold(0, 5);
  await hold();
  await answer(listener, () => hold(0));
  await expectAnswers([2, 1]);
});
