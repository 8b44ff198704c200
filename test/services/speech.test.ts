/** @module-tag long */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, scratch, until } from '../support/project';
import {
  digitOf,
  DIGITS,
  PLACES,
  REPORT_TRIPLETS,
  TONE_DIGITS,
  triplets,
  writeWord,
} from '../support/speech';
import { beginSpeechRun, speechSession } from '../support/speech-runs';
import { closedAfterEach, runRequest } from '../support/workstations';

const start = closedAfterEach();

describe('the listener’s window', () => {
  const SECRETS = TONE_DIGITS.map((word, i) => ({ ...word, labels: { digit: `secret${i}` } }));

  it.each(['buttons', 'typed', 'experimenter'])(
    'is told the same in every trial, with the entry %s',
    async (entry) => {
      const session = speechSession(triplets({}, SECRETS).stimuli, {
        ...REPORT_TRIPLETS,
        entry,
        trialsPerValue: 3,
        feedback: false,
      });
      const bench = await start({ session });
      const { next, trials } = await beginSpeechRun(bench);
      const response = ['secret0', 'secret1', 'secret2'];
      for (let i = 0; i < 3; i++) {
        const { turn } = await next('answer');
        await bench.call(entry === 'experimenter' ? 'run.score' : 'listener.press', {
          turn,
          response: entry === 'experimenter' ? ['', '', ''] : response,
        });
      }
      await next('over');
      expect(await trials()).toHaveLength(3);
      const told = bench.heard.filter(({ role }) => role === 'listener');
      expect(new Set(told.map(({ event }) => event))).toEqual(new Set(['listener']));
      const inTrials = told
        .map(({ data }) => data)
        .filter(({ phase }) => ['playing', 'answer'].includes(phase));
      const rests = inTrials.map((view) =>
        JSON.stringify({ ...view, turn: 0, progress: 0, phase: '', lights: [] }),
      );
      expect(new Set(rests).size).toBeLessThanOrEqual(2);
      expect(JSON.stringify(told)).not.toContain('.wav');
      expect(JSON.stringify(told).includes('secret')).toBe(entry === 'buttons');
      await expect(bench.call('run.score', { turn: 1, response }, 'listener')).rejects.toThrow();
    },
  );

  it('cannot give an answer that is incomplete, or that is on no button', async () => {
    const bench = await start({
      session: speechSession(triplets().stimuli, { ...REPORT_TRIPLETS, trialsPerValue: 1 }),
    });
    const { next, trials } = await beginSpeechRun(bench);
    const { turn, form } = await next('answer');
    expect(form.options).toEqual([DIGITS, DIGITS, DIGITS]);
    for (const response of [['1', '2'], ['1', '2', 'x'], 1, ['3', '2', '1']])
      await bench.call('listener.press', { turn, response });
    await next('over');
    expect(await trials()).toMatchObject([{ response: ['3', '2', '1'] }]);
  });

  it('cannot score a spoken answer, which the experimenter does', async () => {
    const experiment = { ...REPORT_TRIPLETS, entry: 'experimenter', scoring: 'each', trialsPerValue: 1 };
    const bench = await start({ session: speechSession(triplets().stimuli, experiment) });
    const { next, trials } = await beginSpeechRun(bench);
    const { turn } = await next('answer');
    await until(() => bench.events('run').at(-1).toScore, 'the words');
    const { words } = bench.events('run').at(-1).toScore;
    await bench.call('listener.press', { turn, response: words.flat() });
    await bench.call('run.score', { turn, response: [words[0][0], '', words[2][0]] });
    await next('over');
    const [trial] = await trials();
    expect([words.flat(), trial.score]).toEqual([
      PLACES.map((place) => digitOf(trial.items[place])),
      { right: 2, of: 3 },
    ]);
  });
});

describe('a recording that changes during a study', () => {
  it('is named before the next run', async () => {
    const { stimuli, folder } = triplets();
    const session = speechSession(stimuli, { ...REPORT_TRIPLETS, trialsPerValue: 1 });
    const warningsOf = async (participant: string) =>
      (await cli(['run', session, '--experiment', 'x', '--silent', '--participant', participant])).stderr;
    expect(await warningsOf('P1')).not.toContain('latest run');
    writeWord(folder, { ...TONE_DIGITS[4], dbFs: -21 });
    expect(await warningsOf('P2')).toContain('is not as it was in the latest run, by "P1". Changed: 4.wav.');
  });

  it('is checked anew', async () => {
    const { stimuli, folder } = triplets();
    const bench = await start({ session: speechSession(stimuli, { ...REPORT_TRIPLETS, trialsPerValue: 1 }) });
    const request = runRequest(bench.startup.document.session, 'simulated');
    await bench.call('experiment.check', request);
    await bench.call('run.start', request);
    await until(async () => (await bench.call('results.list')).runs[0]?.status === 'finished', 'the end');
    writeWord(folder, { ...TONE_DIGITS[4], dbFs: -Infinity });
    // The check that has passed must not stand for the new file.
    await expect(bench.call('run.start', request)).rejects.toThrow('4.wav is silent');
  });
});

describe('Add a folder', () => {
  function folderOfWords() {
    const folder = scratch();
    for (const file of ['f1/red_1.wav', 'f1/red_10.wav', 'f1/red_2.wav', 'm1/=blue_1.WAV'])
      writeWord(folder, { file, hz: 1000, labels: {} });
    return folder;
  }

  it('names each bad file, and goes on with the rest', async () => {
    const folder = folderOfWords();
    writeFileSync(join(folder, 'empty.wav'), '');
    writeFileSync(join(folder, 'song.mp3'), 'x');
    writeFileSync(join(folder, 'f1', '._red_1.wav'), 'from a Mac');
    writeWord(folder, { file: 'silent.wav', hz: 1000, dbFs: -Infinity, labels: {} });
    const { recordings, skipped } = await (await start()).call('corpus.scan', { folder });
    expect(recordings.map(({ file }) => file)).toEqual([
      'f1/red_1.wav',
      'f1/red_2.wav',
      'f1/red_10.wav',
      'm1/=blue_1.WAV',
    ]);
    expect(recordings[0]).toMatchObject({ levelDbFs: expect.closeTo(-20, 3), sampleRateHz: 48_000 });
    expect(skipped.map((sentence) => /\w+\.\w+/.exec(sentence)[0]).sort()).toEqual([
      'empty.wav',
      'silent.wav',
      'song.mp3',
    ]);
  });

  it('takes labels from a table that is there, and never replaces a table', async () => {
    const folder = folderOfWords();
    const transcripts = 'Sentence;ID\r\n"Red; one";red_1\r\nBlue;=blue_1\r\nGone;green_1\r\n';
    writeFileSync(join(folder, 'corpus.csv'), transcripts);
    const { call } = await start();
    const { tables } = await call('corpus.scan', { folder });
    expect(tables).toMatchObject([
      {
        headings: ['sentence'],
        rows: [{ file: 'f1/red_1.wav', cells: ['Red; one'] }, { file: 'm1/=blue_1.WAV' }],
        unmatched: ['green_1'],
      },
    ]);
    const rows = ['=1+1', 'red'].map((text, i) => ({
      file: tables[0].rows[i].file,
      labels: [['word', text]],
    }));
    const path = await call('corpus.write', { folder, rows, path: null });
    expect(await call('corpus.write', { folder, rows, path: null })).toBe(path);
    expect(readFileSync(join(folder, 'corpus.csv'), 'utf8')).toBe(transcripts);
    expect(readFileSync(path, 'utf8')).not.toMatch(/,"?=1/);
    const design = { sampleRateHz: 48_000, stimuli: [{ name: 'c', kind: 'corpus', path, levelDb: 60 }] };
    expect(await call('corpus.pools', { design })).toMatchObject([
      { problems: [], labels: [{ name: 'word', values: ['=1+1', 'red'] }] },
    ]);
  });

  it('refuses a folder with no recordings', async () => {
    const folder = join(scratch(), 'nothing');
    mkdirSync(folder);
    await expect((await start()).call('corpus.scan', { folder })).rejects.toThrow(/nothing.*no WAV or FLAC/);
  });
});
