/** @module-tag long */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { cli, scratch, sleep, tone, until } from '../support/project';
import { allowed, MIX, PIP, sessionFile, START } from '../support/script-runs';
import { setting } from '../support/scripts';
import { triplets, writeWord } from '../support/speech';
import { closedAfterEach } from '../support/workstations';

const open = closedAfterEach();

/** A rehearsal on the silent output, which takes the time of its sounds. */
async function rehearsing(stimuli?: object[]) {
  const session = sessionFile(stimuli);
  const lab = await allowed(await open({ session }));
  const { run, warnings } = await lab.send('start', { ...START, rehearsal: true });
  expect(warnings).toEqual([expect.stringContaining('silent')]);
  return { ...lab, run, session };
}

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
