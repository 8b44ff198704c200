// Runs one long experiment in the window, through the virtual card, with a listener who hears only the card.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import type { Page } from '@playwright/test';
import { button, field, goTo, openWindow } from '../e2e/window';
import { rigOf, ROOT, scratch, sessionOf, sleep, writeJson } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { childrenOf, memoryMb, report } from './report';
import { BACKGROUND, makeEars, reportDropouts, type Break } from './soak-dropouts';
import { reportMemory, type MemorySample } from './soak-memory';
import { speechTest } from './soak-speech';
import { staircaseTest } from './soak-staircase';
import { SOAK_MINUTES, type SoakTest } from './soak-test';
import { stall } from './stall';

const TESTS: Record<string, () => SoakTest> = { staircase: staircaseTest, speech: speechTest };
/** An idle machine may have no dropout at all, so the soak causes some. */
const STALL_COUNT = 12;
const STALL_MS = 200;
const LONGEST_WAIT_MS = 60_000;
const KEEPS_DROPPING = /dropped samples \d+ times in a row/;

/** Follows the run in its two windows. `breaks` grows as the card plays. */
async function followRun(page: Page, listener: Page, breaks: Break[]) {
  // The page counts the questions itself, since polling on a busy machine could miss the time between two.
  await listener.evaluate(() => {
    const seen = { phase: '', questionCount: 0 };
    Object.assign(globalThis, { seen });
    new MutationObserver(() => {
      const phase = document.querySelector('[data-phase]')?.getAttribute('data-phase') ?? '';
      if (phase === 'answer' && seen.phase !== 'answer') seen.questionCount += 1;
      seen.phase = phase;
    }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['data-phase'] });
  });
  const stopped = async () => new Error(`The run has stopped: ${await page.innerText('main')}`);
  const run = { pauseCount: 0, waitForQuestion };

  /** A busy machine can pause the run with its dropouts. Any other pause, or one that the recording does not explain, fails. */
  async function resumeAfterDropouts(sinceMs: number) {
    // The pause silences the background, which is one more break.
    const isRecorded = breaks.filter(({ toMs }) => toMs > sinceMs).length > 1;
    if (!isRecorded) throw await stopped();
    await page
      .getByText(KEEPS_DROPPING)
      .first()
      .waitFor()
      .catch(async () => Promise.reject(await stopped()));
    run.pauseCount += 1;
    await button(page, 'Resume').click();
    await listener.locator('[data-phase=ready]').waitFor();
    await listener.keyboard.press('Space');
  }

  /** Waits for the question with this number, from 1. With `orSound`, returns true as soon as its sound plays. */
  async function waitForQuestion(number: number, orSound = false) {
    for (let sinceMs = Date.now(); Date.now() - sinceMs < LONGEST_WAIT_MS; await sleep(50)) {
      // Polling one value leaves no handles behind, which would grow in the page.
      const { phase, questionCount } = await listener.evaluate(() => globalThis.seen);
      if (questionCount >= number) return false;
      if (orSound && phase === 'playing') return true;
      if (phase !== 'paused') continue;
      await resumeAfterDropouts(sinceMs);
      sinceMs = Date.now();
    }
    throw await stopped();
  }
  return run;
}

function readRecords(session: string) {
  const folder = join(`${session}-data`, 'runs');
  const name = readdirSync(folder).find((each) => each.endsWith('.jsonl'))!;
  const lines = readFileSync(join(folder, name), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}

const testName = process.env.SOAK_TEST ?? 'staircase';
if (!Object.hasOwn(TESTS, testName)) {
  throw new Error(`There is no soak "${testName}". Set SOAK_TEST to ${Object.keys(TESTS).join(' or ')}.`);
}
const test = TESTS[testName]();
const experiment = {
  ...test.experiment,
  name: 'soak',
  background: BACKGROUND.name,
  breakBetweenBlocks: false,
};
const session = writeJson(
  scratch(),
  'soak.sweepbench',
  sessionOf([...test.stimuli, BACKGROUND], { version: test.sessionVersion, experiments: [experiment] }),
);
const card = await new VirtualCard().plugIn();
const youngLog = join(scratch(), 'young-generation.txt');
const preload = pathToFileURL(join(ROOT, 'test', 'bench', 'log-young-generation.js'));
const env = { ...card.env, NODE_OPTIONS: `--import=${preload}`, YOUNG_GENERATION_LOG: youngLog };
const window = await openWindow({ session, rig: rigOf(), env });
try {
  const { page } = window;
  const devTools = await page.context().newCDPSession(page);
  const ears = makeEars(test.hear);
  await card.tap('lab', ears.hear);
  await goTo(page, 'Experiments');
  await field(page, 'Participant').fill('P1');
  const listener = await window.openedBy(() => button(page, 'Start the run').click());
  await button(listener, 'Start (Space)').waitFor();
  const run = await followRun(page, listener, ears.breaks);
  await button(listener, 'Start (Space)').click();
  await run.waitForQuestion(1);

  const startMs = Date.now();
  const given: unknown[] = [];
  const memory: MemorySample[] = [];
  const audioPids = new Set<number>();
  const stallTimesMs: number[] = [];
  for (let minute = 0; minute < SOAK_MINUTES; minute = (Date.now() - startMs) / 60_000) {
    const [audioPid] = childrenOf(window.pid);
    audioPids.add(audioPid);
    const stallCard = async () => {
      await stall(audioPid, STALL_MS);
      stallTimesMs.push(Date.now());
    };
    const isStallDue = minute >= ((stallTimesMs.length + 0.5) * SOAK_MINUTES) / STALL_COUNT;
    const stallsInTrial = stallTimesMs.length % 2 === 0;
    const { keys, response } = await test.answer();
    if (isStallDue && !stallsInTrial) await stallCard();
    given.push(response);
    for (const key of keys) await listener.keyboard.press(key);
    if (isStallDue && stallsInTrial && (await run.waitForQuestion(given.length + 1, true))) await stallCard();
    await run.waitForQuestion(given.length + 1);
    const { usedSize } = await devTools.send('Runtime.getHeapUsage');
    const mainMb = memoryMb(window.pid);
    const mainLessYoungMb = mainMb - Number(readFileSync(youngLog, 'utf8'));
    memory.push({ minute, mainMb, mainLessYoungMb, audioMb: memoryMb(audioPid), pageMb: usedSize / 2 ** 20 });
  }
  const endMs = Date.now();
  await sleep(1000);
  await button(page, 'Leave for later').click();
  await button(page, 'Show the results').waitFor();

  const records = readRecords(session);
  const answered = records.filter((record) => record.type === 'trial' && !record.lost);
  const wrongCount = given.filter(
    (response, i) => !isDeepStrictEqual(answered[i]?.response, response),
  ).length;
  const extraCount = Math.max(0, answered.length - given.length);
  const counts = `${given.length} given in ${SOAK_MINUTES} minutes, with ${run.pauseCount} pauses for dropouts`;
  report('Answers lost, changed or added', wrongCount + extraCount, '', 0, counts);
  test.reportMore?.(answered, (i) => {
    const [onsetMs, soundEndMs] = [answered[i]?.onsetAt, answered[i]?.endAt].map(Date.parse);
    return ears.breaks.some(({ fromMs, toMs }) => toMs > onsetMs && fromMs < soundEndMs);
  });
  const logged = records.filter((record) => record.underflow || record.type === 'background-dropout');
  reportDropouts(
    ears.breaks.filter(({ fromMs, toMs }) => toMs > startMs && fromMs < endMs),
    logged.map(({ at }) => Date.parse(at)),
    stallTimesMs,
    test.reportWithinMs,
  );
  report('Audio processes used', audioPids.size, '', 1);
  reportMemory(memory);
} finally {
  await window.close();
  await card.pullOut();
}
