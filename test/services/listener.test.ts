/** @module-tag long */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Journal, readJournal } from '../../main/storage/journal';
import type { ChoiceTrial } from '../../shared/model/run';
import { Refusal } from '../../shared/util/refusal';
import {
  FIXTURES,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  sleep,
  tone,
  until,
  WORKED,
  writeJson,
} from '../support/project';
import { playRequest, type TestWorkstation } from '../support/workstation';
import { closedAfterEach, runRequest, studyFile } from '../support/workstations';

const start = closedAfterEach();
afterEach(() => vi.restoreAllMocks());

async function viewIn({ call }: TestWorkstation, phase: string) {
  await until(async () => (await call('listener.view')).phase === phase, phase);
  return call('listener.view');
}

describe('a run with a listener', () => {
  async function rehearse(session = studyFile()) {
    const bench = await start({ session });
    const { id } = await bench.call('run.start', runRequest(bench.startup.document.session, 'rehearsal'));
    await bench.call('listener.press', { turn: (await viewIn(bench, 'ready')).turn, interval: 0 });
    const stored = async () => (await bench.call('results.list')).runs[0];
    return { ...bench, id, stored, session };
  }

  it('needs a calibrated rig to be real', async () => {
    const { call, startup } = await start({ session: studyFile() });
    await expect(call('run.start', runRequest(startup.document.session, 'real'))).rejects.toThrow(
      /needs a calibrated rig/,
    );
  });

  it('shows the experimenter the results of the stored trials, after each answer', async () => {
    const bench = await rehearse();
    for (const trialCount of [1, 2]) {
      const { turn } = await viewIn(bench, 'answer');
      await bench.call('listener.press', { turn, interval: 1 });
      const shown = () => bench.events('run').at(-1).summary;
      await until(() => shown().trialCount === trialCount, 'the live results');
      expect(shown()).toEqual(await bench.stored());
    }
  });

  it('takes no early press and no double press', async () => {
    const bench = await rehearse();
    const playing = await viewIn(bench, 'playing');
    await bench.call('listener.press', { turn: playing.turn, interval: 1 });
    const { turn } = await viewIn(bench, 'answer');
    for (const press of [
      { turn: playing.turn, interval: 1 },
      { turn, interval: 3 },
    ])
      await bench.call('listener.press', press);
    expect((await bench.stored()).trialCount).toBe(0);
    await sleep(80);
    await Promise.all([2, 1].map((interval) => bench.call('listener.press', { turn, interval })));
    await viewIn(bench, 'playing');
    const lines = readFileSync(bench.services.document.folder.journalPath(bench.id), 'utf8')
      .trim()
      .split('\n');
    expect(lines.slice(1).map((line) => JSON.parse(line))).toMatchObject([
      { answer: 2, responseMs: expect.toSatisfy((ms) => ms >= 80) },
    ]);
  });

  it('tells the listener’s window nothing of the answer, and lets it do nothing but answer and stop', async () => {
    const bench = await rehearse();
    await viewIn(bench, 'answer');
    const told = bench.heard.filter(({ role }) => role === 'listener');
    expect(new Set(told.map(({ event }) => event))).toEqual(new Set(['listener']));
    expect(Object.keys(told[0].data!).sort()).toEqual([
      'buttons',
      'choosesInterval',
      'continueKeys',
      'correct',
      'form',
      'intervals',
      'lights',
      'phase',
      'progress',
      'text',
      'turn',
      'words',
    ]);
    for (const method of ['app.start', 'results.list', 'sound.stop'] as const)
      await expect(bench.call(method, null, 'listener')).rejects.toThrow(/cannot call/);
    await bench.call('listener.stop');
    await until(() => bench.events('run').at(-1)?.message === 'The listener asked to stop.', 'the pause');
  });

  it('pauses when the disk fails, says so, and writes the held trial on resuming', async () => {
    const bench = await rehearse();
    const { turn } = await viewIn(bench, 'answer');
    vi.spyOn(Journal.prototype, 'append').mockRejectedValueOnce(new Refusal('The disk is full.'));
    await bench.call('listener.press', { turn, interval: 1 });
    await until(
      () => /disk is full.*kept in memory/.test(bench.events('run').at(-1)?.message ?? ''),
      'the message',
    );
    expect([(await bench.call('listener.view')).phase, (await bench.stored()).trialCount]).toEqual([
      'paused',
      0,
    ]);
    await bench.call('run.control', { action: 'resume' });
    await viewIn(bench, 'answer');
    expect((await bench.stored()).trialCount).toBe(1);
  });

  it('keeps other sounds and other instances out, and is aborted with no threshold', async () => {
    const bench = await rehearse();
    await expect(bench.call('sound.play', playRequest(tone()))).rejects.toThrow(/run is in progress/);
    await expect(
      (await start({ session: bench.session })).call('run.continue', { id: bench.id }),
    ).rejects.toThrow(/in use by another Sweepbench/);
    await bench.call('run.control', { action: 'abort' });
    await viewIn(bench, 'over');
    expect(await bench.stored()).toMatchObject({
      status: 'aborted',
      threshold: null,
      reason: 'The experimenter aborted the run.',
    });
  });

  it('takes a Stop that comes while the run is still being checked', async () => {
    const list = { name: 'list', procedure: 'playlist', stimuli: ['tone'], repeats: 5 };
    const bench = await start({
      session: writeJson(scratch(), 's.sweepbench', sessionOf(WORKED.stimuli, { experiments: [list] })),
    });
    await Promise.all([
      bench.call('run.start', runRequest(bench.startup.document.session, 'rehearsal')),
      bench.call('sound.stop'),
    ]);
    await sleep(300);
    expect(bench.events('listener').map(({ phase }) => phase)).toEqual(['paused']);
  });

  it('logs a trial that was heard and not answered, and draws it anew', async () => {
    const bench = await rehearse();
    await viewIn(bench, 'answer');
    await bench.call('listener.stop');
    await bench.call('run.control', { action: 'resume' });
    await bench.call('listener.press', { turn: (await viewIn(bench, 'ready')).turn, interval: 0 });
    await bench.call('listener.press', { turn: (await viewIn(bench, 'answer')).turn, interval: 1 });
    await viewIn(bench, 'playing');
    const [first, second] = (await readJournal(bench.services.document.folder.journalPath(bench.id)))
      .records as ChoiceTrial[];
    expect([first, second, first.seed === second.seed]).toMatchObject([
      { index: 0, answer: null },
      { index: 0, answer: 1 },
      false,
    ]);
    expect((await bench.stored()).trialCount).toBe(1);
  });

  it('writes the whole run again where its file has vanished, and pauses while a sound file is away', async () => {
    const stimuli = [{ name: 'tone', kind: 'file', path: join(FIXTURES, 'v1', 'pip.wav'), levelDb: 60 }];
    const bench = await rehearse(
      writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { experiments: [WORKED.experiment] })),
    );
    await bench.call('listener.press', { turn: (await viewIn(bench, 'answer')).turn, interval: 1 });
    await viewIn(bench, 'playing');
    const { turn } = await viewIn(bench, 'answer');
    rmSync(`${bench.session}-data`, { recursive: true });
    await bench.call('listener.press', { turn, interval: 1 });
    await viewIn(bench, 'paused');
    expect(await bench.stored()).toMatchObject({ status: 'interrupted', trialCount: 2 });
  });

  it('pauses when the listener’s window closes', async () => {
    const bench = await rehearse();
    bench.closeListener();
    expect((await bench.call('listener.view')).phase).toBe('paused');
  });

  it('never resumes on the rig that the run’s file holds', async () => {
    const bench = await rehearse();
    await bench.call('run.control', { action: 'leave' });
    await viewIn(bench, 'over');
    const path = bench.services.document.folder.journalPath(bench.id);
    writeFileSync(
      path,
      `${JSON.stringify({ ...readJson(path), silent: false, rig: rigOf({ ceilingDbSpl: 130 }) })}\n`,
    );
    await expect(bench.call('run.continue', { id: bench.id })).rejects.toThrow(/another calibration/);
  });
});
