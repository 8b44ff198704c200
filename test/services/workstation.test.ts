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
import { describe, expect, it, vi } from 'vitest';
import { writeAtomic } from '../../main/disk/disk';
import { openWav } from '../../main/formats/wav/wav-read';
import { encodeWav } from '../../main/formats/wav/wav-write';
import { DEFAULT_VIEW } from '../../shared/api/views';
import {
  cli,
  complex,
  FIXTURES,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  tone,
  until,
  WORKED,
  writeJson,
} from '../support/project';
import { checkedSound } from '../support/sounds';
import { noCards } from '../support/virtual-card';
import { playRequest } from '../support/workstation';
import { closedAfterEach, runRequest, studyFile } from '../support/workstations';

const start = closedAfterEach();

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

it(
  'shows the progress of a long export, and leaves no half-written file when it is cancelled',
  { tags: 'long' },
  async () => {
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
  },
);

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
});

it('shows the level at which a brief mix sounds, looped or not', async () => {
  const { call } = await start({ rig: rigOf() });
  const stimuli = [
    tone({ durationMs: 2, rampMs: 0, levelDb: 85 }),
    { name: 'mix', kind: 'mix', parts: [{ stimulus: 'tone' }] },
  ];
  for (const looped of [false, true]) {
    const verdict = await call('stimulus.verdict', {
      design: { sampleRateHz: 48_000, stimuli },
      name: 'mix',
      looped,
    });
    expect(verdict.levelDbFs.left + 100).toBeCloseTo(85, 0);
  }
});

it('lets Stop in while it converts a file’s sample rate', async () => {
  const path = join(scratch(), 'long.wav');
  const minute = await checkedSound(
    tone({ durationMs: 60_000, levelDb: -50, levelUnit: 'fs' }),
    null,
    { purpose: 'file' },
    44_100,
  );
  await writeAtomic(path, encodeWav(minute, 'pcm16'));
  const { call, events } = await start();
  // Converting one channel to its end takes a read for each block of 4096 frames.
  const readBlocks = vi.spyOn(openWav(path).channels[0], 'fill');
  const playing = call(
    'sound.play',
    playRequest({ name: 'long', kind: 'file', path, resample: true, levelDb: -50, levelUnit: 'fs' }),
  );
  await until(() => events('job').length > 0, 'progress');
  await call('sound.stop');
  await playing;
  expect(readBlocks.mock.calls.length).toBeLessThan((60 * 48_000) / 4096);
  expect(events('playing')).toEqual([null]);
});
