import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Journal, readJournal } from '../../main/files/journal';
import { Refusal } from '../../shared/refusal';
import type { ChoiceTrial } from '../../shared/run';
import { DEFAULT_VIEW } from '../../shared/views';
import {
  cli,
  complex,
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
import { noCards } from '../support/virtual-card';
import { playRequest, startWorkstation, type Bench } from '../support/workstation';

const benches: Bench[] = [];
async function start(options?: Parameters<typeof startWorkstation>[0]) {
  benches.push(await startWorkstation(options));
  return benches.at(-1)!;
}
afterEach(async () => {
  vi.restoreAllMocks();
  for (const bench of benches.splice(0)) await bench.close();
});

const studyFile = () =>
  writeJson(scratch(), 's.sweepbench', sessionOf(WORKED.stimuli, { experiments: [WORKED.experiment] }));
const runRequest = (session: { experiments: object[] }, mode: string) => ({
  design: session,
  experiment: session.experiments[0],
  participant: 'P',
  mode,
  listener: { midpoint: 50, spread: 2 },
});

async function viewIn({ call }: Bench, phase: string) {
  await until(async () => (await call('listener.view')).phase === phase, phase);
  return call('listener.view');
}

it.runIf(process.platform === 'linux')(
  'opens on the paper’s stimuli, and with no card plays on a labelled silent output',
  async () => {
    const { startup, call, events } = await start({ env: noCards() });
    expect(startup.document.session.stimuli.map(({ name }) => name)).toEqual([
      'classic',
      'FM sweep',
      'tapered',
    ]);
    expect(startup.bench.output).toEqual({ kind: 'silent', label: 'no sound card was found' });
    await call('sound.play', playRequest(tone({ durationMs: 50 })));
    expect(events('playing')).toMatchObject([{ name: 'tone' }, null]);
  },
);

it('validates every request', async () => {
  const { call } = await start();
  await expect(call('sound.play', playRequest(tone({ levelDb: 'loud' })))).rejects.toThrow(
    /levelDb must be a number/,
  );
  await expect(call('toString' as never)).rejects.toThrow(/cannot call/);
  await expect(
    call('export.png', { path: join(scratch(), 'x.exe'), bytes: new Uint8Array(1) }),
  ).rejects.toThrow(/must end in .png/);
});

it('drops a stale preview, and answers the newest', async () => {
  const { call } = await start();
  const preview = (rateHz: number) =>
    call('stimulus.preview', {
      design: { sampleRateHz: 48_000, stimuli: [complex({ rateHz })] },
      names: ['complex'],
      view: DEFAULT_VIEW,
    });
  const answers = await Promise.all([5, 50, 500].map(preview));
  expect(answers.map((answer) => answer?.rows[0].figures?.rateHz)).toEqual([undefined, undefined, 500]);
});

it('shows the progress of a long export, and leaves no half-written file when it is cancelled', async () => {
  const { call, events } = await start();
  const folder = scratch();
  const stimuli = Array.from({ length: 500 }, (_, i) =>
    tone({ name: `t${i}`, levelDb: -20, levelUnit: 'fs', durationMs: i ? 100 : 400_000 }),
  );
  const exporting = call('export.wavs', {
    design: { sampleRateHz: 48_000, stimuli },
    names: stimuli.map(({ name }) => name),
    folder,
    format: 'pcm16',
    useRig: false,
    overwrite: false,
  });
  await until(() => readdirSync(folder).length > 0 && events('job').length > 0, 'the first file');
  await call('job.cancel', { id: events('job')[0].id });
  await expect(exporting).rejects.toThrow('Cancelled.');
  expect([readdirSync(folder), events('job').at(-1)!.done]).toEqual([[], true]);
});

describe('sessions', () => {
  it('does not let two instances overwrite each other', async () => {
    const path = studyFile();
    const [first, second] = [await start({ session: path }), await start({ session: path })];
    const { session } = first.startup.document;
    await first.call('document.save', { session: { ...session, notes: 'first' }, path: null });
    await expect(
      second.call('document.save', { session: { ...session, notes: 'second' }, path: null }),
    ).rejects.toThrow(/changed by another/);
    expect(readJson(path).notes).toBe('first');
  });

  it('keeps the open session, and the damaged file, when opening fails', async () => {
    const { call, startup } = await start();
    const path = join(scratch(), 'bad.sweepbench');
    writeFileSync(path, '{ "format": ');
    await expect(call('document.open', { path })).rejects.toThrow(/line 1/);
    expect([(await call('app.start')).document, readFileSync(path, 'utf8')]).toEqual([
      startup.document,
      '{ "format": ',
    ]);
  });

  it('takes results and sound files along in Save As, and in a pack for another PC', async () => {
    const from = scratch();
    copyFileSync(join(FIXTURES, 'v1', 'pip.wav'), join(from, 'pip.wav'));
    const stimuli = [{ name: 'tone', kind: 'file', path: 'pip.wav', levelDb: 60 }];
    const bench = await start({
      session: writeJson(from, 's.sweepbench', sessionOf(stimuli, { experiments: [WORKED.experiment] })),
    });
    const { session } = bench.startup.document;
    await bench.call('run.start', runRequest(session, 'simulated'));
    await until(() => bench.events('run').at(-1)?.phase === 'over', 'the end');
    const [elsewhere, otherPc] = [scratch(), scratch()];
    await bench.call('document.save', { session, path: join(elsewhere, 'copy') });
    await bench.call('document.pack', { path: join(otherPc, 'all.zip') });
    for (const folder of [from, elsewhere]) rmSync(folder, { recursive: true });
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(otherPc, 'all.zip'))))) {
      mkdirSync(dirname(join(otherPc, name)), { recursive: true });
      writeFileSync(join(otherPc, name), bytes);
    }
    const moved = join(otherPc, 'copy.sweepbench');
    expect((await cli(['results', moved, '--verify'])).stdout).toMatch(/\d+ rebuilt, all match/);
    expect((await cli(['analyze', moved])).code).toBe(0);
  });
});

describe('rigs', () => {
  it('is silent, and says why, where the chosen rig cannot be read', async () => {
    const { startup } = await start({ rig: { ...rigOf(), ceiling: 80 } });
    expect([startup.bench.output.kind, startup.notices[0].problem.message]).toEqual([
      'silent',
      expect.stringMatching(/no field "ceiling"/),
    ]);
  });

  it('keeps what was changed elsewhere when one setting is edited', async () => {
    const { call, home } = await start({ rig: rigOf() });
    const path = writeJson(
      join(home, 'rigs'),
      'Booth.json',
      rigOf({ ceilingDbSpl: 75, left: { channel: 3, fullScaleDbSpl: 99 } }),
    );
    await call('rig.revise', { change: { notes: 'new pads' }, raiseConfirmed: false });
    expect(readJson(path)).toMatchObject({
      notes: 'new pads',
      ceilingDbSpl: 75,
      left: { channel: 3, fullScaleDbSpl: 99 },
    });
  });

  it('imports a rig with a high ceiling only with consent', async () => {
    const { call, home } = await start();
    const path = writeJson(scratch(), 'loud.json', rigOf({ ceilingDbSpl: 105 }));
    expect([
      await call('rig.import', { path, raiseConfirmed: false }),
      existsSync(join(home, 'rigs')),
    ]).toEqual([{ needsConsent: expect.stringContaining('105') }, false]);
    await call('rig.import', { path, raiseConfirmed: true });
    expect((await call('app.start')).bench.rig!.ceilingDbSpl).toBe(105);
  });

  it('starts calibration signals quiet, only with the headphones off, and takes no reading of a tone that never sounded', async () => {
    const { call } = await start({
      rig: rigOf({ sampleRateHz: 48_000, left: { channel: 1 }, right: { channel: 2 } }),
    });
    const signal = { ear: 'left', frequencyHz: 1000, levelDbFs: -50, headphonesOff: true };
    await expect(call('calibration.tone', { ...signal, headphonesOff: false })).rejects.toThrow(
      /headphonesOff/,
    );
    await expect(call('calibration.tone', { ...signal, levelDbFs: -30 })).rejects.toThrow(
      /-50 dBFS or less first/,
    );
    await expect(
      call('calibration.reading', { ear: 'left', levelDbFs: -50, readingDbSpl: 60 }),
    ).rejects.toThrow(/Play the tone/);
  });

  it('calibrates from a typed table, and checks a reading against it', async () => {
    const { call } = await start({ rig: rigOf({ sampleRateHz: 48_000 }) });
    const { curves } = await call('calibration.readCurves', {
      source: { name: 't', bytes: Buffer.from('250 71,5\n1000 70\n4000 73') },
      options: {},
    });
    await call('calibration.curve', {
      ear: 'left',
      points: curves[0].points,
      levelDbFs: -35,
      usePhase: false,
      origin: 'typed table',
    });
    expect((await call('app.start')).bench.rig!.left).toMatchObject({
      fullScaleDbSpl: 105,
      response: [{ gainDb: 1.5 }, { gainDb: 0 }, { gainDb: 3 }],
    });
    const check = async (readingDbSpl: number) =>
      (await call('calibration.check', { ear: 'left', headphonesOff: true, readingDbSpl })).passed;
    expect([await check(70.8), await check(67)]).toEqual([true, false]);
  });
});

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
      'correct',
      'intervals',
      'lights',
      'phase',
      'progress',
      'text',
      'turn',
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
