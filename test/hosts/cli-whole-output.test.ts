import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Lock } from '../../main/storage/lock';
import { copyOfCases } from '../support/cases';
import {
  BIN,
  cli,
  outcomeOf,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  tone,
  writeJson,
} from '../support/project';

const quiet = (rest: object = {}) => tone({ levelDb: -40, levelUnit: 'fs', ...rest });
const playlistOf = (repeats: number) =>
  sessionOf([quiet({ durationMs: 50 })], {
    experiments: [{ name: 'e', procedure: 'playlist', stimuli: ['tone'], repeats }],
  });
const run = async (path: string, participant = 'P1', ...more: string[]) =>
  JSON.parse(
    (
      await cli([
        'run',
        path,
        '--experiment',
        'e',
        '--participant',
        participant,
        '--silent',
        '--json',
        ...more,
      ])
    ).stdout,
  );
const listed = async (path: string) => JSON.parse((await cli(['results', path, '--json'])).stdout).runs;

/** Runs the command line in a shell, after `before`, and with `after` behind it. */
const inShell = (before: string, args: string[], after = '') =>
  outcomeOf(spawn('sh', ['-c', `${before} "$@" ${after}`, 'sh', process.execPath, BIN, ...args]));

describe.skipIf(process.platform === 'win32')(
  'the command line, with disks and large inputs',
  { tags: ['long'] },
  () => {
    it('exits with 1 if a file takes only a part of its output', async () => {
      const folder = scratch();
      const path = writeJson(folder, 's.sweepbench', playlistOf(200));
      await run(path);
      for (const format of ['--csv', '--json']) {
        const args = ['results', path, format, '--include-simulated'];
        const { code, stderr } = await inShell('ulimit -f 8;', args, `> ${join(folder, 'out')}`);
        expect([code, stderr]).toEqual([1, expect.stringMatching(/could not be written whole/)]);
      }
    });

    it('keeps a WAV file and its description together if the new one does not fit', async () => {
      const folder = scratch();
      const out = join(folder, 'out');
      const sessionAt = (levelDb: number) =>
        writeJson(folder, 's.sweepbench', sessionOf([quiet({ levelDb, durationMs: 1, rampMs: 0 })]));
      await cli(['render', sessionAt(-40), '--out', out]);
      const pair = () => readdirSync(out).map((name) => readFileSync(join(out, name)));
      const before = pair();
      // The WAV file fits this limit, and its description does not.
      const { code } = await inShell('ulimit -f 1;', ['render', sessionAt(-20), '--out', out]);
      expect([code, before.map(({ length }) => length > 512)]).toEqual([1, [true, false]]);
      expect(pair()).toEqual(before);
    });

    it('refuses a second export into a BIDS data set while one is under way', async () => {
      const folder = scratch();
      const path = writeJson(folder, 's.sweepbench', playlistOf(2));
      await run(path);
      const dataSet = join(folder, 'bids');
      mkdirSync(dataSet);
      const exportRuns = () => cli(['results', path, '--bids', dataSet, '--include-simulated']);
      const lock = await Lock.take(join(dataSet, 'participants.tsv'));
      expect((await exportRuns()).stderr).toMatch(/in use by another Sweepbench/);
      await lock.release();
      expect([
        (await exportRuns()).code,
        readdirSync(dataSet).filter((name) => name.endsWith('.lock')),
      ]).toEqual([0, []]);
    });

    it('lists many runs with large responses in a small heap', async () => {
      const folder = scratch();
      const path = writeJson(folder, 's.sweepbench', playlistOf(1));
      const { id } = await run(path, 'P1', '--rig', writeJson(folder, 'rig.json', rigOf()));
      const runs = join(`${path}-data`, 'runs');
      const [headerLine, ...records] = readFileSync(join(runs, `${id}.jsonl`), 'utf8').split('\n');
      const header = JSON.parse(headerLine);
      header.rig.left.response = Array.from({ length: 54_000 }, (_, i) => ({
        frequencyHz: 20.5 + i / 3,
        gainDb: 0.5,
      }));
      for (let i = 0; i < 40; i++)
        writeFileSync(
          join(runs, `r${i}.jsonl`),
          [JSON.stringify({ ...header, seed: i }), ...records].join('\n'),
        );
      const { stdout } = await cli(['results', path, '--include-simulated'], {
        NODE_OPTIONS: '--max-old-space-size=128',
      });
      expect(stdout.match(/finished/g)).toHaveLength(41);
    });

    it('refuses too many stimuli before they fill its heap', async () => {
      const path = join(scratch(), 's.sweepbench');
      writeFileSync(path, JSON.stringify(sessionOf(Array(800_000).fill({ name: 't', kind: 'tone' }))));
      const { code, stderr } = await cli(['results', path], { NODE_OPTIONS: '--max-old-space-size=200' });
      expect([code, stderr]).toEqual([
        1,
        expect.stringMatching(/"stimuli" has more than the limit of 20000/),
      ]);
    });

    it('keeps the runs of a linked session beside the file itself, with those that lay beside the link', async () => {
      const path = writeJson(scratch(), 'real.sweepbench', playlistOf(1));
      const link = join(scratch(), 'link.sweepbench');
      symlinkSync(path, link);
      await run(path, 'first');
      await run(link, 'second');
      expect(existsSync(`${link}-data`)).toBe(false);
      const elsewhere = writeJson(scratch(), 'other.sweepbench', playlistOf(1));
      await run(elsewhere, 'earlier');
      cpSync(`${elsewhere}-data`, `${link}-data`, { recursive: true });
      for (const opened of [link, link, path]) {
        expect((await listed(opened)).map(({ participant }) => participant).sort()).toEqual([
          'earlier',
          'first',
          'second',
        ]);
      }
    });
  },
);

describe('what the command line writes', { tags: ['long'] }, () => {
  it('has one spelling of an ID, and resumes a run only for its own participant', async () => {
    const experiments = [{ name: 'e', procedure: 'constant', target: 'tone', trialsPerValue: 3 }];
    const path = writeJson(scratch(), 's.sweepbench', sessionOf([tone()], { experiments }));
    const { id, participant } = await run(path, ' Zoe\u0308 ', '--answers', '1');
    const resume = (who: string) =>
      cli(['run', path, '--resume', id, '--participant', who, '--silent', '--answers', '11']);
    expect(participant).toBe('Zo\u00eb');
    expect((await resume('Zoe')).stderr).toMatch(/belongs to "Zoë", and not to "Zoe"/);
    expect((await resume('Zoe\u0308')).stdout).toMatch(/finished/);
  });

  it('gives the polarity that was played', async () => {
    const { at } = copyOfCases();
    const session = readJson(at('polarity-column', 's.sweepbench'));
    Object.assign(session.experiments[0], { alternatePolarity: true, order: 'fixed' });
    const path = writeJson(at(), 's.sweepbench', session);
    await run(path);
    const { stdout } = await cli(['results', path, '--csv', '--include-simulated']);
    const cells = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(',').at(-3));
    expect(cells).toEqual(['polarity', 'normal', 'inverted', 'inverted', 'normal']);
  });

  it('puts no apostrophe into BIDS, and updates a table that has them', async () => {
    const { at } = copyOfCases();
    const path = at('export-apostrophe', 's.sweepbench');
    await run(path);
    const exportRuns = () => cli(['results', path, '--bids', at('bids'), '--include-simulated']);
    await exportRuns();
    const tablePath = at('bids', 'sub-P1', 'beh', 'sub-P1_task-e_run-1_beh.tsv');
    const table = readFileSync(tablePath, 'utf8');
    expect(table).toMatch(/\t-10 dB\t.*\t\+3\t/);
    writeFileSync(tablePath, table.replace(/\t(?=\+|-10 dB)/g, "\t'"));
    expect([(await exportRuns()).code, readFileSync(tablePath, 'utf8')]).toEqual([0, table]);
  });

  it.each([
    ['resample-out-of-band', [], 1, /more than 99.9 % of its power.* raised by 7[45].*session at 250000 Hz/],
    ['ild-one-ear-in-mix', [], 0, /only the left ear is played. It moves that ear’s level by -5 dB/],
    [
      'pcm16-below-dither',
      ['--format', 'pcm16'],
      0,
      /-110 dBFS.*noise floor of 16 bits is -93.3 dBFS.*24 bits/,
    ],
    ['pcm16-below-dither', ['--format', 'pcm24'], 0, /^$/],
  ])('says what %s %j does to a level', async (name, more, exitCode, message) => {
    const { at, render } = copyOfCases();
    const { code, stderr } = await render(
      `${name}/s`,
      '--rig',
      at('pcm16-below-dither', 'rig.json'),
      ...more,
    );
    expect([code, stderr]).toEqual([exitCode, expect.stringMatching(message)]);
  });
});
