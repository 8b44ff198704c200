import type { Page } from '@playwright/test';
import { button, field, goTo, menu, openWindow, settled } from '../e2e/window';
import { rigOf, sleep } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { sessionWithRuns } from './large-sessions';
import { childrenOf, median, memoryMb, quantile, report } from './report';

/** From the event that `trigger` causes to the frame after `selector` is there and nothing is busy. */
async function timeInPage(page: Page, event: string, selector: string, trigger: () => Promise<unknown>) {
  const timing = await page.evaluateHandle(
    ([type, wanted]) => ({
      ms: new Promise<number>((resolve) => {
        const watch = ({ timeStamp }: Event) => {
          const poll = () => {
            if (document.querySelector('[aria-busy=true]') || !document.querySelector(wanted))
              requestAnimationFrame(poll);
            else setTimeout(() => resolve(performance.now() - timeStamp));
          };
          setTimeout(() => requestAnimationFrame(poll));
        };
        addEventListener(type, watch, { once: true, capture: true });
      }),
    }),
    [event, selector],
  );
  await trigger();
  return timing.evaluate(({ ms }) => ms);
}

async function keystrokes(page: Page) {
  const timesMs = [];
  for (const name of ['classic', 'FM sweep', 'tapered']) {
    await page.getByRole('listbox').getByTitle(name).click();
    await field(page, 'Rate').focus();
    for (let i = 0; i < 30; i++) {
      await sleep(100);
      timesMs.push(
        await timeInPage(page, 'keydown', 'canvas', () =>
          page.keyboard.press(i < 15 ? 'ArrowUp' : 'ArrowDown'),
        ),
      );
    }
  }
  report(
    'Keystroke to redrawn plots, median',
    median(timesMs),
    ' ms',
    50,
    `90th percentile ${quantile(timesMs, 0.9).toFixed(0)} ms`,
  );
}

const card = await new VirtualCard([{ name: 'lab', sampleRateHz: 96_000 }]).plugIn();
const window = await openWindow({ rig: rigOf(), env: card.env });
const { page } = window;
try {
  await keystrokes(page);
  while (await button(page, 'Undo').isEnabled()) await button(page, 'Undo').click();

  const timesMs = [];
  for (const scale of [1, 10]) {
    const path = await sessionWithRuns(200 * scale, 100 * scale);
    await goTo(page, 'Stimuli');
    await menu(page, 'File', 'Open…');
    await field(page, 'Name or path').fill(path);
    const open = await timeInPage(page, 'keydown', `[role=option][aria-setsize="${200 * scale}"]`, () =>
      page.keyboard.press('Enter'),
    );
    await field(page, 'Level in the left ear').getByText('70 dB SPL').waitFor();
    await sleep(2000);
    const recorder = await card.record();
    const startMs = performance.now();
    await button(page, 'Play Space').click();
    await recorder.hearsSound();
    const play = performance.now() - startMs;
    await recorder.stop(0);
    const results = await timeInPage(page, 'click', `[role=option][aria-setsize="${100 * scale}"]`, () =>
      goTo(page, 'Results'),
    );
    timesMs.push({ open, play, results });
  }
  const [small, large] = timesMs;
  report('Open 2,000 stimuli, one of 10 minutes', large.open, ' ms', 1000);
  report('List 100,000 trials in 1,000 runs', large.results, ' ms', 1000);
  for (const key of ['open', 'results', 'play'] as const) {
    report(
      `Time to ${key === 'results' ? 'list' : key} for ten times the work`,
      large[key] / small[key],
      '×',
      10,
      `${small[key].toFixed(0)} ms, then ${large[key].toFixed(0)} ms`,
    );
  }

  await goTo(page, 'Stimuli');
  await settled(page);
  const framesMs = await page.getByRole('listbox').evaluate(async (list) => {
    const stamps: number[] = [];
    for (let i = 0; i < 200; i++) {
      list.scrollTop += 400;
      stamps.push(await new Promise(requestAnimationFrame));
    }
    return stamps.slice(1).map((stamp, i) => stamp - stamps[i]);
  });
  report('Scrolling 2,000 stimuli, 95th percentile frame', quantile(framesMs, 0.95), ' ms', 34);
  await sleep(20_000);
  const peaksMb = [window.pid, ...childrenOf(window.pid)].map((pid) => memoryMb(pid, 'VmHWM'));
  report(
    'Peak memory of main and audio, the long sound playing',
    peaksMb.reduce((a, b) => a + b),
    ' MB',
    500,
  );
} finally {
  await window.close();
  await card.pullOut();
}
