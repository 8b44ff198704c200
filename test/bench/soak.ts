// Runs one long experiment in the window, through the virtual card, with a listener who hears only the card.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { answersOf } from '../e2e/stored-answers';
import { button, field, goTo, openWindow } from '../e2e/window';
import { complex, rigOf, ROOT, scratch, sessionOf, sleep, tone, writeJson } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { childrenOf, median, memoryMb, report } from './report';
import { stall } from './stall';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 120);
const SETTLING_MINUTES = 10;
const MOST_GROWTH_MB = 10;
const RATE_HZ = 48_000;
/** No whole number of its cycles fits a buffer, so a block that is lost or repeated breaks the wave. */
const BACKGROUND_HZ = 1237;
/** The peak of a complex of about 25 dB SPL. */
const AUDIBLE_PEAK = 2.5e-4;
const SMALLEST_REPORTED_LOSS_MS = 10;
/** A dropout inside a trial is logged at the end of that trial. */
const REPORT_WITHIN_MS = 3000;
/** An idle machine may have no dropout at all, so the soak causes some. */
const STALL_COUNT = 12;
const STALL_MS = 200;

const stimuli = [
  complex({ ear: 'left', durationMs: 300 }),
  tone({ name: 'background', ear: 'right', frequencyHz: BACKGROUND_HZ, levelDb: 50 }),
];
const experiment = {
  name: 'soak',
  procedure: 'staircase',
  task: 'yes-no',
  target: 'complex',
  background: 'background',
  repeats: 100,
  breakBetweenBlocks: false,
  // No two trials are alike, so that a cache that grows would show.
  set: [{ stimulus: 'complex', field: 'rateHz', formula: 'uniform(20, 200)' }],
  vary: { stimulus: 'complex', field: 'levelDb' },
  staircase: { start: 50, steps: [8, 2], reversals: [2, 8], min: 0, max: 70 },
  conditions: [-1, 0.5, 1].map((value) => ({
    name: `C = ${value}`,
    set: [{ stimulus: 'complex', field: 'curvature', value }],
  })),
};

/** Follows what the card plays: the peak in the left ear, and each stretch that the background is broken for. */
function makeEars() {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * BACKGROUND_HZ) / RATE_HZ);
  const ears = { peak: 0, breaks: [] as { atMs: number; silentMs: number }[], hear };
  let rest = Buffer.alloc(0);
  let [previous, beforePrevious] = [0, 0];
  function hear(piece: Buffer) {
    const bytes = Buffer.concat([rest, piece]);
    const wholeBytes = bytes.length - (bytes.length % 8);
    rest = bytes.subarray(wholeBytes);
    for (let at = 0; at < wholeBytes; at += 8) {
      ears.peak = Math.max(ears.peak, Math.abs(bytes.readFloatLE(at)));
      const sample = bytes.readFloatLE(at + 4);
      const isSilent = sample === 0 && previous === 0;
      if (isSilent || Math.abs(sample - twiceCosine * previous + beforePrevious) > 1e-6) {
        const isNew = Date.now() - (ears.breaks.at(-1)?.atMs ?? 0) > 250;
        if (isNew) ears.breaks.push({ atMs: 0, silentMs: 0 });
        ears.breaks.at(-1)!.atMs = Date.now();
        if (isSilent) ears.breaks.at(-1)!.silentMs += 1000 / RATE_HZ;
      }
      [previous, beforePrevious] = [sample, previous];
    }
  }
  return ears;
}

function loggedDropoutTimesMs(session: string) {
  const folder = join(`${session}-data`, 'runs');
  const name = readdirSync(folder).find((each) => each.endsWith('.jsonl'))!;
  const lines = readFileSync(join(folder, name), 'utf8').trim().split('\n');
  const records = lines.map((line) => JSON.parse(line));
  const dropouts = records.filter((record) => record.underflow || record.type === 'background-dropout');
  return dropouts.map(({ at }) => Date.parse(at));
}

function reportMemory(what: string, samples: { minute: number; mb: number }[]) {
  const byTenMinutes = Array.from({ length: Math.ceil(MINUTES / 10) }, (_, i) =>
    median(samples.filter(({ minute }) => Math.floor(minute / 10) === i).map(({ mb }) => mb)),
  );
  const settled = byTenMinutes.slice(SETTLING_MINUTES / 10);
  if (settled.length < 2) return console.log(`       ${what}: the soak is too short to show growth`);
  const detail = `by ten minutes: ${byTenMinutes.map((mb) => mb.toFixed(0)).join(', ')}`;
  report(`Growth of ${what}`, Math.max(...settled) - settled[0], ' MB', MOST_GROWTH_MB, detail);
}

const card = await new VirtualCard().plugIn();
const session = writeJson(
  scratch(),
  'soak.sweepbench',
  sessionOf(stimuli, { version: 2, experiments: [experiment] }),
);
const youngLog = join(scratch(), 'young-generation.txt');
const preload = pathToFileURL(join(ROOT, 'test', 'bench', 'log-young-generation.js'));
const env = { ...card.env, NODE_OPTIONS: `--import=${preload}`, YOUNG_GENERATION_LOG: youngLog };
const window = await openWindow({ session, rig: rigOf(), env });
try {
  const { page } = window;
  const devTools = await page.context().newCDPSession(page);
  const ears = makeEars();
  await card.tap('lab', ears.hear);
  await goTo(page, 'Experiments');
  await field(page, 'Participant').fill('P1');
  const listener = await window.openedBy(() => button(page, 'Start the run').click());
  await button(listener, 'Start (Space)').click();
  // Polling one attribute leaves no handles behind, which would grow in the page.
  const isAsking = () => listener.evaluate(() => document.querySelector('[data-phase=answer]') !== null);
  const waitForAsking = async (wanted: boolean) => {
    for (const endMs = Date.now() + 30_000; (await isAsking()) !== wanted; await sleep(50)) {
      if (Date.now() > endMs) throw new Error(`The run has stopped: ${await page.innerText('main')}`);
    }
  };
  await waitForAsking(true);

  const startMs = Date.now();
  const given: number[] = [];
  const memory: { minute: number; main: number; mainLessYoung: number; audio: number; page: number }[] = [];
  const audioPids = new Set<number>();
  const stallTimesMs: number[] = [];
  for (let minute = 0; minute < MINUTES; minute = (Date.now() - startMs) / 60_000) {
    const [audioPid] = childrenOf(window.pid);
    audioPids.add(audioPid);
    const isStallDue = minute >= ((stallTimesMs.length + 0.5) * MINUTES) / STALL_COUNT;
    const stallsInTrial = stallTimesMs.length % 2 === 0;
    if (isStallDue && !stallsInTrial) {
      await stall(audioPid, STALL_MS);
      stallTimesMs.push(Date.now());
    }
    const answer = ears.peak > AUDIBLE_PEAK ? 1 : 2;
    ears.peak = 0;
    given.push(answer);
    await listener.keyboard.press(String(answer));
    await waitForAsking(false);
    if (isStallDue && stallsInTrial) {
      await listener.waitForFunction(() => document.querySelector('[data-phase=playing]') !== null);
      await stall(audioPid, STALL_MS);
      stallTimesMs.push(Date.now());
    }
    await waitForAsking(true);
    const { usedSize } = await devTools.send('Runtime.getHeapUsage');
    const main = memoryMb(window.pid);
    const mainLessYoung = main - Number(readFileSync(youngLog, 'utf8'));
    memory.push({ minute, main, mainLessYoung, audio: memoryMb(audioPid), page: usedSize / 2 ** 20 });
  }
  const endMs = Date.now();
  await sleep(1000);
  await button(page, 'Leave for later').click();
  await button(page, 'Show the results').waitFor();

  const stored = answersOf(session);
  const wrongCount = given.filter((answer, i) => stored[i] !== answer).length;
  report('Answers lost or changed', wrongCount, '', 0, `${given.length} given in ${MINUTES} minutes`);
  const loggedMs = loggedDropoutTimesMs(session);
  const breaks = ears.breaks.filter(({ atMs }) => atMs > startMs && atMs < endMs);
  const large = breaks.filter(({ silentMs }) => silentMs >= SMALLEST_REPORTED_LOSS_MS);
  const unreported = large.filter(({ atMs }) =>
    loggedMs.every((ms) => Math.abs(ms - atMs) > REPORT_WITHIN_MS),
  );
  const counts = `${breaks.length} breaks were recorded, ${large.length} of that size; ${loggedMs.length} were logged`;
  const unheard = stallTimesMs.filter((ms) => large.every(({ atMs }) => Math.abs(ms - atMs) > 1000));
  report('Stalls that the recording does not show', unheard.length, '', 0, `of ${stallTimesMs.length}`);
  report(`Unreported losses of ${SMALLEST_REPORTED_LOSS_MS} ms or more`, unreported.length, '', 0, counts);
  report('Audio processes used', audioPids.size, '', 1);
  for (const [key, what] of [
    ['main', 'the main process, resident'],
    ['mainLessYoung', 'the same, without V8’s young generation'],
    ['audio', 'the audio process, resident'],
    ['page', 'the window’s heap'],
  ] as const) {
    reportMemory(
      what,
      memory.map((sample) => ({ minute: sample.minute, mb: sample[key] })),
    );
  }
} finally {
  await window.close();
  await card.pullOut();
}
