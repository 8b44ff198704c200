import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { button, field, goTo, menu, openWindow, settled, type Window } from '../e2e/window';
import { rigOf, sleep } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { openBareCharts } from './bare-charts';
import { sessionWithRuns } from './large-sessions';
import { timeInPage } from './page-timing';
import { childrenOf, median, memoryMb, quantile, report, reportRatio } from './report';

const card = await new VirtualCard([{ name: 'lab', sampleRateHz: 96_000 }]).plugIn();
const listOf = (count: number) => `[role=option][aria-setsize="${count}"]`;
const select = (page: Page, name: string) =>
  page.getByRole('listbox').getByTitle(name, { exact: true }).click();

async function withWindow<T>(use: (window: Window) => Promise<T>) {
  const window = await openWindow({ rig: rigOf(), env: card.env });
  try {
    await settled(window.page);
    return await use(window);
  } finally {
    await window.close();
  }
}

async function keystrokeTimesMs(page: Page, name: string) {
  await select(page, name);
  await field(page, 'Rate').focus();
  return arrowKeyTimesMs(page);
}

async function arrowKeyTimesMs(page: Page) {
  const timesMs = [];
  for (let i = 0; i < 30; i++) {
    await sleep(150);
    const key = i < 15 ? 'ArrowUp' : 'ArrowDown';
    timesMs.push(await timeInPage(page, 'keydown', 'canvas', () => page.keyboard.press(key)));
  }
  return timesMs;
}

async function open(page: Page, path: string, listLength: number) {
  await menu(page, 'File', 'Open…');
  await field(page, 'Name or path').fill(path);
  return timeInPage(page, 'keydown', listOf(listLength), () => page.keyboard.press('Enter'));
}

async function slowScrollFrameMs(page: Page) {
  const framesMs = await page.getByRole('listbox').evaluate(async (list) => {
    const stamps: number[] = [];
    for (let i = 0; i < 200; i++) {
      list.scrollTop += 400;
      stamps.push(await new Promise(requestAnimationFrame));
    }
    list.scrollTop = 0;
    return stamps.slice(1).map((stamp, i) => stamp - stamps[i]);
  });
  return quantile(framesMs, 0.95);
}

/** Returns the time of each piece of work, in a session of this many stimuli. */
async function screenTimesMs({ page, pid }: Window, stimulusCount: number) {
  const timesMs = new Map<string, number>();
  timesMs.set('Open', await open(page, await sessionWithRuns(stimulusCount, 10), stimulusCount));
  await button(page, 'Play Space').click();
  await sleep(3000);
  await page.keyboard.press('Escape');
  timesMs.set('Scroll, 95th percentile frame', await slowScrollFrameMs(page));
  for (const screen of ['Compare', 'Experiments', 'Results', 'Rig', 'Stimuli']) {
    await sleep(1000);
    timesMs.set(`Show ${screen}`, await timeInPage(page, 'click', 'main', () => goTo(page, screen)));
  }
  timesMs.set('Keystroke', median(await keystrokeTimesMs(page, 's1')));
  const peaksMb = [pid, ...childrenOf(pid)].map((each) => memoryMb(each, 'VmHWM'));
  const peakMb = peaksMb.reduce((a, b) => a + b);
  report(`Peak memory of main and audio, with ${stimulusCount} stimuli`, peakMb, ' MB', 500);
  return timesMs;
}

/** Opening a session lists its runs, so the time starts there. */
async function listingMs({ page }: Window, path: string) {
  await goTo(page, 'Results');
  await sleep(2000);
  return open(page, path, 1000);
}

/** The least that a first list can cost: every line is read and parsed, and none is checked or used. */
function parsingMs(session: string) {
  const folder = join(`${session}-data`, 'runs');
  const startMs = performance.now();
  for (const name of readdirSync(folder)) {
    for (const line of readFileSync(join(folder, name), 'utf8').trimEnd().split('\n')) JSON.parse(line);
  }
  return performance.now() - startMs;
}

try {
  await withWindow(async ({ page }) => {
    const timesMs = [];
    for (const name of ['classic', 'FM sweep', 'tapered'])
      timesMs.push(...(await keystrokeTimesMs(page, name)));
    const bare = await openBareCharts(page);
    const bareMs = [];
    for (let i = 0; i < 3; i++) bareMs.push(...(await arrowKeyTimesMs(bare)));
    const peer = 'Chart.js alone';
    reportRatio('Keystroke to redrawn plots', median(timesMs), peer, median(bareMs), 1.2);
    reportRatio('Its 90th percentile', quantile(timesMs, 0.9), peer, quantile(bareMs, 0.9));
  });

  const study = await sessionWithRuns(2, 1000);
  const firstMs = await withWindow((window) => listingMs(window, study));
  const laterMs = await withWindow((window) => listingMs(window, study));
  const peerMs = parsingMs(study);
  reportRatio('The first list of 100,000 trials in 1,000 runs', firstMs, 'reading and parsing', peerMs, 2);
  reportRatio('A later list, after a restart', laterMs, 'reading and parsing', peerMs, 2);

  const small = await withWindow((window) => screenTimesMs(window, 2000));
  const large = await withWindow((window) => screenTimesMs(window, 20_000));
  for (const [work, smallMs] of small) {
    const largeMs = large.get(work)!;
    const detail = `${smallMs.toFixed(0)} ms, then ${largeMs.toFixed(0)} ms`;
    report(`${work}, with 20,000 stimuli in place of 2,000`, largeMs / smallMs, '×', 12, detail);
  }
} finally {
  await card.pullOut();
}
