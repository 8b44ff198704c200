import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readJournal } from '../../main/storage/journal';
import { cli, scratch, sessionOf, tone, WORKED, writeJson } from '../support/project';

const PLAYLIST = { name: 'list', procedure: 'playlist', stimuli: ['tone'], repeats: 5 };
const EXCLUSION = JSON.stringify({ type: 'exclusion', at: '2026-01-01T00:00:00.000Z', reason: 'asleep' });

describe('a journal that was changed by hand', () => {
  /** The lines of a finished staircase of 12 trials, and of a playlist of 5. Line N is at index N − 1. */
  const journals: Record<string, string[]> = {};
  beforeAll(async () => {
    const session = sessionOf([tone()], { experiments: [WORKED.experiment, PLAYLIST] });
    const path = writeJson(scratch(), 's.sweepbench', session);
    for (const [kind, more] of [
      ['staircase', [WORKED.experiment.name, '--answers', WORKED.answers]],
      ['playlist', ['list']],
    ]) {
      const { stdout } = await cli([
        'run',
        path,
        '--participant',
        'P',
        '--silent',
        '--json',
        '--experiment',
        ...more,
      ]);
      const journal = join(`${path}-data`, 'runs', `${JSON.parse(stdout).id}.jsonl`);
      journals[kind] = readFileSync(journal, 'utf8').trim().split('\n');
    }
  });

  function read(lines: string[], ending = '\n') {
    const path = join(scratch(), 'run.jsonl');
    writeFileSync(path, lines.join('\n') + ending);
    return readJournal(path);
  }

  describe.each(['staircase', 'playlist'])('of a %s', (kind) => {
    it('is reported, with the line, whichever trial is deleted or doubled', async () => {
      const lines = journals[kind];
      expect((await read(lines)).records).toHaveLength(lines.length - 1);
      for (let index = 1; index < lines.length - 1; index++) {
        await expect(read(lines.toSpliced(index, 1))).rejects.toThrow(
          new RegExp(`line ${index + 1} is damaged.*missing`),
        );
        await expect(read(lines.toSpliced(index, 0, lines[index]))).rejects.toThrow(
          new RegExp(`line ${index + 2} is damaged.*doubled`),
        );
      }
    });

    it('takes an exclusion after its end, and no trial', async () => {
      const lines = journals[kind];
      expect((await read([...lines, EXCLUSION])).records.at(-1).reason).toBe('asleep');
      await expect(read([...lines, lines[1]])).rejects.toThrow(
        `line ${lines.length + 1} is damaged. It comes after the end`,
      );
    });
  });

  it('is reported if a score contradicts its answer', async () => {
    const lines = journals.staircase.with(
      1,
      journals.staircase[1].replace('"correct":true', '"correct":false'),
    );
    await expect(read(lines)).rejects.toThrow(/line 2 is damaged. Its "correct" is false/);
  });

  it('is reported if a whole last line is damaged, but not if a crash has torn it', async () => {
    const lines = journals.staircase;
    const damaged = [...lines, EXCLUSION.slice(0, -1)];
    await expect(read(damaged)).rejects.toThrow(`line ${damaged.length} is damaged`);
    for (const torn of [read(damaged, ''), read([...lines, `\0\0\0${EXCLUSION.slice(3)}`])]) {
      expect((await torn).records).toHaveLength(lines.length - 1);
    }
  });
});
