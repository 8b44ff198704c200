// Times the Study screen and the tables with 300 participants and 3,000 runs, beside a tenth of that.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { goTo, openWindow, settled } from '../e2e/window';
import { cli, scratch, sleep, writeJson } from '../support/project';
import { INTAKE, shortTest, stepsOf, studySession } from '../support/studies';
import { timeInPage } from './page-timing';
import { median, report } from './report';

const NAMES = [...'abcde'];
const staircase = { start: 44, steps: [4], reversals: [], trials: 50, min: 0, max: 70 };
const tests = { order: 'balanced', steps: stepsOf(...NAMES) };
const visits = [
  { name: 'test', steps: [{ form: 'intake' }, tests] },
  { name: 'retest', steps: [tests] },
];
const SESSION = studySession(
  { forms: [INTAKE], visits },
  NAMES.map((name) => shortTest(name, { staircase })),
);

async function command(...args: string[]) {
  const startMs = performance.now();
  const { code, stderr } = await cli(args);
  if (code !== 0) throw new Error(`${args[0]} failed: ${stderr}`);
  return performance.now() - startMs;
}

/** Writes a study in which everyone is a copy of one rehearsed participant, with ten runs of 50 trials. */
async function studyOf(count: number) {
  const path = writeJson(scratch(), 'large.sweepbench', SESSION);
  const fields = ['consent=yes', 'age=30', 'ear=left'].flatMap((pair) => ['--field', pair]);
  for (const given of [fields, []]) await command('study', path, '--participant', 'P', '--silent', ...given);
  const [people, runs] = ['participants', 'runs'].map((name) => join(`${path}-data`, name));
  const textsIn = (folder: string) =>
    readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  const record = JSON.parse(textsIn(people)[0]);
  const journals = textsIn(runs).map((text) => text.split('\n'));
  rmSync(`${path}-data`, { recursive: true });
  for (const folder of [people, runs]) mkdirSync(folder, { recursive: true });
  for (let row = 0; row < count; row++) {
    const [key, id] = [randomUUID(), `P${row + 1}`];
    writeJson(people, `${key}.json`, { ...record, key, id, row, number: row + 1 });
    for (const [i, [first, ...rest]] of journals.entries()) {
      const old = JSON.parse(first);
      const header = {
        ...old,
        id: `${id}-${i}`,
        participant: id,
        step: { ...old.step, participantKey: key },
      };
      writeFileSync(join(runs, `${header.id}.jsonl`), [JSON.stringify(header), ...rest].join('\n'));
    }
  }
  return path;
}

/** The check of the experiments goes on after the grid is there, so it is not waited for. */
async function gridMs(session: string) {
  const window = await openWindow({ session });
  try {
    await settled(window.page);
    await sleep(1000);
    const lastRow = '[aria-label=Participants] tbody tr:nth-child(300)';
    return await timeInPage(window.page, 'click', lastRow, () => goTo(window.page, 'Study'), false);
  } finally {
    await window.close();
  }
}

const [small, large] = [await studyOf(30), await studyOf(300)];
const firstMs = await gridMs(large);
const laterMs = median([await gridMs(large), await gridMs(large), await gridMs(large)]);
report(
  'The grid of 300 participants, after a restart',
  laterMs,
  ' ms',
  1000,
  `the first time took ${firstMs.toFixed(0)} ms`,
);
const tablesMs = (path: string) => command('results', path, '--include-simulated', '--tables', scratch());
const [smallMs, largeMs] = [await tablesMs(small), await tablesMs(large)];
report(
  'The tables of 3,000 runs, beside those of 300',
  largeMs / smallMs,
  '×',
  12,
  `${smallMs.toFixed(0)} ms, then ${largeMs.toFixed(0)} ms`,
);
