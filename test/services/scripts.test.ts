import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { loudestDbFs } from '../support/ear';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { cli, scratch, sessionOf, sleep, tone, until, writeJson } from '../support/project';
import { post, setting } from '../support/scripts';
import { bursts, component, db } from '../support/signal';
import { triplets, writeWord } from '../support/speech';
import type { TestWorkstation } from '../support/workstation';
import { closedAfterEach } from '../support/workstations';

const open = closedAfterEach();
const PIP = tone({
  name: 'pip',
  durationMs: 20,
  rampMs: 0,
  phaseDeg: 90,
  levelDb: 60,
  labels: { role: 'probe' },
});
const LONG = tone({ name: 'long', durationMs: 20_000, levelDb: 60 });
const MIX = { name: 'mix', kind: 'mix', parts: [{ stimulus: 'pip', levelDb: 50 }] };
const START = { name: 'own', participant: 'P' };
const sessionFile = (stimuli: object[] = []) =>
  writeJson(scratch(), 's.sweepbench', sessionOf([PIP, LONG, MIX, ...stimuli], { version: 3 }));

async function allowed(bench: TestWorkstation) {
  await bench.call('scripts.allow', { isOn: true });
  const address = bench.events('scripts').at(-1);
  const { folder } = bench.services.document;
  const send = (route: string, body?: unknown, options?: object) => post(address, route, body, options);
  const reach = async (phase: string) => {
    await until(async () => (await bench.call('listener.view')).phase === phase, phase);
    return bench.call('listener.view');
  };
  return {
    ...bench,
    address,
    folder,
    send,
    reach,
    press: async (response: number) =>
      bench.call('listener.press', { turn: (await reach('answer')).turn, response }),
    runs: async () => (await bench.call('results.list')).runs,
    records: (id: string) =>
      readFileSync(folder.journalPath(id), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => JSON.parse(line)),
  };
}

/** A rehearsal on the silent output, which takes the time of its sounds. */
async function rehearsing(stimuli?: object[]) {
  const session = sessionFile(stimuli);
  const lab = await allowed(await open({ session }));
  const { run, warnings } = await lab.send('start', { ...START, rehearsal: true });
  expect(warnings).toEqual([expect.stringContaining('silent')]);
  return { ...lab, run, session };
}

describe('the interface for scripts', () => {
  it('is off until it is turned on, and has a new token each time', async () => {
    const bench = await open();
    expect(bench.startup.scriptAddress).toBeNull();
    await expect(bench.call('scripts.allow', { isOn: true }, 'listener')).rejects.toThrow('cannot call');
    const { address, send } = await allowed(bench);
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{48}$/);
    await bench.call('scripts.allow', { isOn: false });
    await expect(send('stop')).rejects.toThrow('ECONNREFUSED');
    expect((await allowed(bench)).address.slice(-48)).not.toBe(address.slice(-48));
  });

  it('refuses a wrong token, a web page and another host, and knows no other route', async () => {
    const { address, send, runs } = await allowed(await open({ session: sessionFile() }));
    const body = { ...START, rehearsal: true };
    const replies = await Promise.all([
      post(address.replace(/token=.*/, `token=${'0'.repeat(48)}`), 'start', body),
      post(address.replace(/token=.*/, ''), 'start', body),
      ...[new URL(address).origin, 'null'].map((Origin) => send('start', body, { headers: { Origin } })),
      send('start', body, { headers: { Host: `localhost:${new URL(address).port}` } }),
      send('rig.select'),
      send('constructor'),
      send('start', '', { method: 'GET' }),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 404, 404, 405]);
    expect(await runs()).toEqual([]);
  });

  it('needs a calibrated rig and a saved session for a real run, and a start before anything else', async () => {
    const { send } = await allowed(await open({ session: sessionFile() }));
    expect(await send('start', START)).toMatchObject({
      status: 422,
      error: expect.stringContaining('needs a calibrated rig'),
    });
    for (const route of ['play', 'prepare', 'ask', 'log', 'end'])
      expect((await send(route)).error).toContain('Send "start" first');
    expect((await send('stop')).status).toBe(200);
    expect((await (await allowed(await open())).send('start', START)).error).toContain(
      'Save the session first',
    );
  });
});

describe('the run of a script', () => {
  it('refuses each bad request by its cause, and goes on', async () => {
    const { send, records, run, session } = await rehearsing();
    const secret = join(dirname(session), 'secret.wav');
    writeFileSync(secret, 'a private text');
    const cases: [string, unknown, RegExp][] = [
      ['play', '{"stimuli": ', /not JSON/],
      ['play', '[1]', /must be a JSON object/],
      ['play', JSON.stringify({ stimuli: 'x'.repeat(2 ** 20) }), /larger than the limit of 1 MB/],
      ['play', {}, /stimuli/],
      ['play', { stimuli: 'pip', gapms: 3 }, /has no field "gapms"/],
      ['play', { stimuli: 'pipp' }, /no stimulus called "pipp". Did you mean "pip"/],
      ['play', { stimuli: [null] }, /at least one must be a stimulus/],
      ['play', { stimuli: [tone({ frequencyHz: 'high' })] }, /frequencyHz.*number/],
      ['play', { stimuli: [tone({ frequencyHz: 30_000 })] }, /Nyquist/],
      ['play', { stimuli: [{ ...MIX, parts: [{ stimulus: 'mix' }] }] }, /cycle|itself/],
      ['play', { stimuli: Array(100).fill(tone({ durationMs: 3_000_000 })) }, /longer than the limit/],
      ['play', { stimuli: 'pip', set: setting('long', 'levelDb', 1) }, /long levelDb has no effect/],
      ['play', { stimuli: 'mix', set: setting('pip', 'levelDb', 1) }, /its mix gives it another level/],
      ['play', { stimuli: 'pip', set: setting('pip', 'level', 1) }, /has no field "level"/],
      ['play', { stimuli: tone({ levelDb: '50' }) }, /levelDb must be a number/],
      ['play', { stimuli: 'pip', set: [30, 70].map((db) => setting('pip', 'levelDb', db)) }, /set twice/],
      ['play', { stimuli: 'pip', untilAnswer: true }, /needs an "ask"/],
      ['play', { stimuli: { name: 'f', kind: 'file', path: secret, levelDb: 60 } }, /not a WAV file/],
      ['play', { stimuli: { name: 'f', kind: 'file', path: dirname(secret), levelDb: 60 } }, /not a file/],
      [
        'play',
        { stimuli: { name: 'f', kind: 'corpus', path: 'a.csv', levelDb: 60 } },
        /cannot name the table/,
      ],
      ['play', { prepared: '7' }, /No sound is prepared as "7"/],
      ['play', { stimuli: 'pip', run: 'other' }, /that of another script/],
      ['ask', { buttons: [] }, /buttons/],
      ['log', { values: { a: 1 } }, /no trial yet/],
      ['log', { values: { '=a': 1 } }, /must begin with a letter/],
      ['start', { ...START, bufferMs: 500 }, /bufferMs.*50/],
      ['start', START, /"own" has a run in progress/],
    ];
    for (const [route, body, error] of cases) {
      expect(await send(route, body), JSON.stringify(body).slice(0, 80)).toEqual({
        status: 422,
        error: expect.stringMatching(error),
      });
    }
    expect(records(run)).toEqual([]);
    expect(
      readdirSync(`${session}-data`, { recursive: true }).filter((name) => /sounds./.test(name)),
    ).toEqual([]);
    expect(await send('play', { stimuli: 'pip', run })).toMatchObject({ status: 200, index: 0 });
    await send('log', { values: { a: 1 } });
    expect((await send('log', { values: { a: 2 } })).error).toContain('"a" already');
  });

  it('refuses a request while another waits, and lets stop through', async () => {
    const { send, reach, records, run, runs } = await rehearsing();
    const playing = send('play', { stimuli: 'long' });
    await reach('playing');
    for (const route of ['play', 'log', 'end']) expect((await send(route)).error).toContain('still waiting');
    expect((await send('stop', 'not even JSON')).status).toBe(200);
    expect(await playing).toMatchObject({ status: 200, stopped: true, endAt: null });
    const asking = send('ask', { buttons: 'OK' });
    await reach('answer');
    await send('stop');
    expect(await asking).toMatchObject({ stopped: true, response: null });
    const preparing = send('play', {
      stimuli: { name: 'n', kind: 'noise', levelDb: 60, durationMs: 3_000_000 },
    });
    await sleep(100);
    await send('stop');
    expect((await preparing).error).toContain('stopped before it had sounded');
    await send('play', { stimuli: 'pip' });
    expect(await send('end')).toMatchObject({ run, trials: 1 });
    expect(
      records(run)
        .filter(({ type }) => type === 'script-trial')
        .map(({ cutShort }) => cutShort),
    ).toEqual([true, false]);
    expect(await runs()).toMatchObject([{ status: 'finished', procedure: 'script', experiment: 'own' }]);
  });

  it('is paused by the window and by the listener, and the script is told', async () => {
    const { send, reach, call, runs } = await rehearsing();
    for (const stop of [() => call('sound.stop'), () => call('listener.stop')]) {
      const playing = send('play', { stimuli: 'long', ask: { buttons: 'Go', timeoutMs: 10_000 } });
      await reach('answer');
      await stop();
      expect(await playing).toMatchObject({ status: 422, paused: true });
      expect(await send('play', { stimuli: 'pip' })).toMatchObject({ status: 422, paused: true });
      expect(await send('ask', { buttons: 'OK' })).toMatchObject({ status: 422, paused: true });
      await call('run.control', { action: 'resume' });
      await reach('waiting');
      expect((await send('play', { stimuli: 'pip' })).status).toBe(200);
    }
    const playing = send('play', { stimuli: 'long' });
    await reach('playing');
    await call('run.control', { action: 'abort' });
    expect(await playing).toEqual({ status: 422, error: expect.stringContaining('aborted in the window') });
    await reach('over');
    expect(await runs()).toMatchObject([{ status: 'aborted', trialCount: 2 }]);
  });

  it('cannot get past Stop by starting another run', async () => {
    const { send, call } = await rehearsing();
    const again = { ...START, rehearsal: true, takeOver: true };
    await call('sound.stop');
    const { run } = await send('start', again);
    expect(await send('play', { stimuli: 'pip', run })).toMatchObject({ paused: true });
    await send('end', { run });
    await send('start', again);
    expect(await send('play', { stimuli: 'pip' })).toMatchObject({ paused: true });
    await call('run.control', { action: 'resume' });
    expect((await send('play', { stimuli: 'pip' })).status).toBe(200);
  });

  it('takes an answer from the onset, and counts a trial whose time ran out', async () => {
    const { send, press, reach, runs, closeListener, call } = await rehearsing();
    const ask = { text: 'Now?', buttons: ['Yes', 'No'], timeoutMs: 10_000 };
    const playing = send('play', { stimuli: 'long', ask, untilAnswer: true });
    expect(await reach('answer')).toMatchObject({ text: 'Now?', lights: [] });
    await sleep(200);
    await press(3);
    const pressedMs = Date.now();
    await press(2);
    const reply = await playing;
    expect(reply).toMatchObject({ status: 200, response: 2, endAt: null });
    expect(Date.parse(reply.onsetAt) + reply.responseMs).toBeGreaterThan(pressedMs - 5);
    expect(reply.responseMs).toBeGreaterThan(195);
    expect(await send('play', { stimuli: 'pip', ask: { ...ask, timeoutMs: 100 } })).toMatchObject({
      response: null,
      responseMs: null,
      warnings: [],
    });
    closeListener();
    await call('run.control', { action: 'resume' });
    expect((await send('ask', { ...ask, timeoutMs: 10 })).warnings).toEqual([
      expect.stringContaining('window is not open'),
    ]);
    expect((await runs())[0].trialCount).toBe(3);
  });

  it('marks an answer that a pause has parted from its sound, and shows the window a refusal', async () => {
    const { send, press, reach, call, records, run, events } = await rehearsing();
    const { warnings } = await send('play', { stimuli: ['pip', { ...PIP, levelDb: 40 }], gapMs: 0 });
    expect(warnings).toEqual([expect.stringContaining('Different stimuli are called "pip"')]);
    const asking = send('ask', { buttons: 'OK' });
    await reach('answer');
    await call('run.control', { action: 'pause' });
    await asking;
    await call('run.control', { action: 'resume' });
    await Promise.all([send('ask', { buttons: 'OK' }), press(1)]);
    expect(records(run).at(-1)).toMatchObject({ type: 'script-answer', index: 0, afterPause: true });
    expect((await reach('waiting')).buttons).toEqual([]);
    await send('play', { stimuli: 'none' });
    await until(() => /"play" was refused.*"none"/.test(events('run').at(-1)?.message), 'the message');
  });

  it('is left with all its trials when the script goes away, and cannot be resumed', async () => {
    const { send, reach, runs, call, run } = await rehearsing();
    await send('play', { stimuli: 'pip' });
    const dying = new AbortController();
    const playing = send('play', { stimuli: 'long' }, { signal: dying.signal }).catch(() => null);
    await reach('playing');
    dying.abort();
    await Promise.all([playing, reach('over')]);
    expect(await runs()).toMatchObject([
      { status: 'interrupted', trialCount: 1, reason: expect.stringContaining('All its trials are kept') },
    ]);
    await expect(call('run.continue', { id: run })).rejects.toThrow('cannot be resumed');
    expect((await send('start', { ...START, rehearsal: true })).status).toBe(200);
  });

  it('is not shared with a second script, also after a take-over', async () => {
    const { send, run, runs } = await rehearsing();
    const second = { name: 'other', participant: 'Q', rehearsal: true, takeOver: true };
    const [a, b] = await Promise.all([send('start', second), send('start', second)]);
    expect([a.status, b.status].sort()).toEqual([200, 422]);
    for (const old of [{ run }, {}])
      expect((await send('play', { stimuli: 'pip', ...old })).error).toContain('another script');
    expect((await send('play', { stimuli: 'pip', run: a.run ?? b.run })).status).toBe(200);
    expect((await runs()).map(({ trialCount }) => trialCount)).toEqual([0, 1]);
  });

  it('stores each stimulus and file once, is rebuilt without them, and is in every export', async () => {
    const { send, press, records, run, folder, session } = await rehearsing(triplets().stimuli);
    const own = scratch();
    const file = { name: 'own', kind: 'file', path: join(own, 'own.wav'), levelDb: 50 };
    await Promise.all([send('ask', { text: '=Ready?', buttons: 'Go' }), press(1)]);
    for (const hz of [500, 700, 500]) {
      writeWord(own, { file: 'own.wav', hz, dbFs: -10, labels: {} });
      await send('play', {
        stimuli: [file, null, 'pip'],
        gapMs: 10,
        set: setting('pip', 'levelDb', hz / 10),
      });
      await Promise.all([send('ask', { buttons: ['a', 'b'] }), press(2)]);
      await send('log', { values: { hz, correct: true, note: '=1+1' } });
    }
    const { prepared } = await send('prepare', {
      stimuli: ['triplet', { name: 'n', kind: 'noise', levelDb: 40, durationMs: 50, fresh: true }],
      gapMs: 0,
    });
    const { items } = await send('play', { prepared });
    expect(new Set(Object.values(items)).size).toBe(3);
    await send('end');
    rmSync(own, { recursive: true });

    const defined = records(run)
      .filter(({ type }) => type === 'definition')
      .map(({ stimulus }) => stimulus.name);
    expect(defined).toEqual(['own', 'pip', 'digits', 'first', 'second', 'third', 'triplet', 'n']);
    // The script's two files, and the corpus with its table.
    expect(readdirSync(join(folder.path, 'sounds'))).toHaveLength(2 + 11);
    expect(await verifyRun(folder, run)).toMatchObject({ checked: 5, differing: [], byFingerprint: [] });

    const out = scratch();
    for (const options of [
      ['--tables', join(out, 'tables')],
      ['--bids', join(out, 'bids')],
      ['--wav', join(out, 'wav')],
    ]) {
      expect(await cli(['results', session, '--include-simulated', ...options])).toMatchObject({
        code: 0,
        stderr: '',
      });
    }
    writeFileSync(
      join(out, 't.csv'),
      (await cli(['results', session, '--include-simulated', '--csv'])).stdout,
    );
    const rowsOf = (path: string) =>
      Papa.parse(readFileSync(join(out, path), 'utf8'), { header: true, skipEmptyLines: true }).data;
    expect(rowsOf('t.csv')).toMatchObject([
      { trial: '1', question: "'=Ready?", answer_label: 'Go', duration: '0' },
      {
        condition: 'own |  | pip',
        hz: '500',
        set_pip_levelDb: '50',
        response: '2',
        note: "'=1+1",
        duration: '0.24',
      },
      { hz: '700', set_pip_levelDb: '70' },
      { hz: '500' },
      { item_first: items.first },
    ]);
    expect(rowsOf('tables/trials.csv').map(({ variable_hz: hz }) => hz)).toEqual([
      '',
      '500',
      '700',
      '500',
      '',
    ]);
    expect(readdirSync(join(out, 'wav', run))).toHaveLength(5);
    expect(
      readdirSync(join(out, 'bids'), { recursive: true }).filter((name) => name.endsWith('_events.tsv')),
    ).toHaveLength(1);
    const json = JSON.parse((await cli(['results', session, '--include-simulated', '--json'])).stdout);
    expect(JSON.stringify(json)).toContain('"values":{"hz":700,"correct":true,"note":"=1+1"}');
  });
});

describe.skipIf(!hasVirtualCard)('a script, on the virtual card', () => {
  const lab = onVirtualCard([{ name: 'lab', channels: 4 }]);

  it('plays its stimuli in turn at their levels, with a pulse each, and nothing above the ceiling', async () => {
    const { send, records } = await allowed(await lab.start({ trigger: { channel: 3 } }, sessionFile()));
    const { run } = await send('start', START);
    await repeatAfterDropout(
      lab.card,
      ([left]) => morePiecesThan(2)([left]),
      async () => {
        const recorder = await lab.card.record();
        for (const route of ['play', 'prepare']) {
          expect(
            (await send(route, { stimuli: ['pip', { ...PIP, levelDb: 96, durationMs: 100 }] })).error,
          ).toMatch(/ceiling/);
        }
        const stimuli = ['pip', null, { ...PIP, frequencyHz: 2000, durationMs: 40, name: 'high' }];
        const reply = await send('play', {
          stimuli,
          gapMs: 50,
          trigger: true,
          set: setting('high', 'levelDb', 72),
        });
        const [left, , trigger] = await recorder.stop(300);
        const [first, second, ...others] = bursts(left);
        expect([second.start - first.start, second.end - second.start, others]).toEqual([
          48 * 160,
          48 * 40,
          [],
        ]);
        expect(bursts(trigger).map(({ start }) => (start - first.start) / 48)).toEqual([0, 70, 160]);
        const levelOf = ({ start, end }, hz: number) =>
          db(component(left.subarray(start, end), hz, 48_000).amplitude) + 100;
        expect([levelOf(first, 1000), levelOf(second, 2000)]).toEqual([
          expect.closeTo(60, 2),
          expect.closeTo(72, 2),
        ]);
        expect([Date.parse(reply.endAt) - Date.parse(reply.onsetAt), reply.dropout]).toEqual([200, false]);
      },
    );
    expect(records(run).at(-1).dosePercent.left).toBeGreaterThan(0);
  });

  it('keeps brief sounds in quick succession under the ceiling', async () => {
    const { send } = await allowed(await lab.start({}, sessionFile()));
    await send('start', { ...START, bufferMs: 4 });
    // 5 ms at 99 dB are 89 dB in 50 ms, so two of them in one window are too loud.
    const { prepared } = await send('prepare', { stimuli: { ...PIP, levelDb: 99, durationMs: 5 } });
    const recorder = await lab.card.record();
    for (let i = 0; i < 10; i++) expect((await send('play', { prepared })).status).toBe(200);
    const [left] = await recorder.stop(300);
    expect(loudestDbFs(left, 48_000) + 100).toBeCloseTo(89, 0);
  });

  it('pauses before a sound that would pass the daily dose, which only the window can allow', async () => {
    const bench = await lab.start(
      {
        ceilingDbSpl: 120,
        peakCeilingDbSpl: 130,
        left: { channel: 1, fullScaleDbSpl: 125 },
        right: { channel: 2, fullScaleDbSpl: 125 },
      },
      sessionFile(),
    );
    const { send, call } = await allowed(bench);
    await send('start', START);
    const recorder = await lab.card.record();
    const reply = await send('play', { stimuli: tone({ levelDb: 119, durationMs: 20_000 }) });
    expect(reply).toMatchObject({ paused: true, error: expect.stringContaining('noise dose') });
    await expect(call('run.control', { action: 'resume' })).rejects.toThrow('noise dose');
    expect(bursts((await recorder.stop(200))[0])).toEqual([]);
  });
});
