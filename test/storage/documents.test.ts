import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDocument, RIG_FORMAT, SESSION_FORMAT, writeDocument } from '../../main/storage/documents';
import { parseDocument } from '../../main/storage/parse-document';
import { safeFileName, safeFileNames } from '../../shared/util/file-names';
import { Refusal } from '../../shared/util/refusal';
import {
  BIN,
  complex,
  outcomeOf,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  startCli,
  tone,
  writeJson,
} from '../support/project';
import { parsedSession } from '../support/sounds';

const CLEAN = JSON.stringify(sessionOf([complex({ name: 'Altoè' })]), null, 2);
const parse = (text: string | Buffer) =>
  parseDocument(Buffer.from(text as string), 's.sweepbench', SESSION_FORMAT);

describe('a session edited by hand', () => {
  it.each([
    ['a BOM', Buffer.from(`\ufeff${CLEAN}`)],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['Windows-1252 with CRLF', Buffer.from(CLEAN.replaceAll('\n', '\r\n'), 'latin1')],
  ])('reads the same with %s', (_, bytes) => {
    expect(parse(bytes).stimuli[0]).toMatchObject({ name: 'Altoè', levelDb: 70, taperOrder: 16 });
  });

  it.each([
    ['a missing comma', CLEAN.replace('50,', '50'), /line 10, column 7: syntax error: a comma is missing/],
    ['a comma too many', CLEAN.replace('70', '70,'), /line 13.*comma too many/],
    ['a cut-off file', CLEAN.slice(0, -8), /line 1[23].*cut short/],
    [
      'a misspelt field',
      CLEAN.replace('levelDb', 'levlDb'),
      /line 12: stimuli › "Altoè" has no field "levlDb". Did you mean "levelDb"\?/,
    ],
    [
      'a field given twice',
      CLEAN.replace('"rateHz"', '"levelDb": 10, "rateHz"'),
      /line 12.*"levelDb" is given twice/,
    ],
    ['a missing level', CLEAN.replace(/,\s+"levelDb": 70/, ''), /"Altoè" › levelDb is missing/],
    ['a number in quotes', CLEAN.replace('70', '"70"'), /line 12.*must be a number, not "70"/],
    [
      'an unknown kind',
      CLEAN.replace('schroeder', 'shroeder'),
      /kind must be "schroeder" or .* not "shroeder"/,
    ],
    [
      'a ceiling, which only a rig has',
      CLEAN.replace('"version"', '"ceilingDbSpl": 130, "version"'),
      /has no field "ceilingDbSpl"/,
    ],
    [
      'a newer version',
      CLEAN.replace('"version": 1', '"version": 4, "novelty": 1'),
      /newer Sweepbench.*Update/,
    ],
    ['a rig', JSON.stringify(rigOf()), /not a Sweepbench session: its "format" is "sweepbench-rig"/],
    ['a name used twice', JSON.stringify(sessionOf([tone(), tone()])), /used twice/],
    ['a duration past the limit', JSON.stringify(sessionOf([tone({ durationMs: 1e12 })])), /at most 3600000/],
    [
      'a code page that it cannot tell',
      Buffer.from(CLEAN.replace('Altoè', '\xc7\xee\xed\xe4'), 'latin1'),
      /not in UTF-8/,
    ],
    ['bottomless brackets', '['.repeat(100_000), /nested too deeply/],
  ])('names %s', (_, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it('names a misspelt field of a rig', () => {
    const bytes = Buffer.from(JSON.stringify(rigOf({ ceilingDbSPL: 70 })));
    expect(() => parseDocument(bytes, 'rig.json', RIG_FORMAT)).toThrow(
      /no field "ceilingDbSPL". Did you mean "ceilingDbSpl"/,
    );
  });

  it('is read or refused cleanly, whatever is typed into it', () => {
    const typed = fc.oneof(
      fc.string({ maxLength: 3, unit: 'binary' }),
      fc.constantFrom('null', '[]', '{}', '1e999', '"', ',', '-', '\u00a0', '\u2028'),
    );
    fc.assert(
      fc.property(fc.nat(CLEAN.length), fc.nat(12), typed, (at, cut, text) => {
        try {
          expect(parse(CLEAN.slice(0, at) + text + CLEAN.slice(at + cut)).format).toBe('sweepbench-session');
        } catch (error) {
          expect(error).toBeInstanceOf(Refusal);
        }
      }),
      { seed: 6, numRuns: 1500 },
    );
  });

  it('refuses a file past the size limit without reading it', async () => {
    const path = writeJson(scratch(), 'big.sweepbench', {});
    truncateSync(path, 3 * 2 ** 30);
    await expect(readDocument(path, SESSION_FORMAT)).rejects.toThrow(/3072 MB, more than the limit of 64 MB/);
  });
});

describe('saving', () => {
  it('spells out every default', async () => {
    const path = join(scratch(), 's.sweepbench');
    await writeDocument(path, parsedSession([complex({ trajectory: 'erb' })]), null);
    expect(readJson(path).stimuli[0]).toMatchObject({
      curvature: -1,
      edge: 'power-law',
      taperOrder: 16,
      matchBandwidth: false,
      phaseRule: 'paper',
      durationMs: 500,
      rampMs: 20,
      levelUnit: 'spl',
      ear: 'both',
    });
  });

  function bigImport() {
    const folder = scratch();
    const out = writeJson(folder, 'old.sweepbench', sessionOf([tone()]));
    writeFileSync(
      join(folder, 'list.csv'),
      `name,F0,f1,f2,level\n${Array.from({ length: 15_000 }, (_, i) => `s${i},50,1600,6400,60\n`).join('')}`,
    );
    return {
      folder,
      out,
      old: readFileSync(out, 'utf8'),
      args: ['import', join(folder, 'list.csv'), '--out', out, '--force'],
    };
  }

  it.skipIf(process.platform === 'win32')('leaves the old file whole when the disk takes no more', () => {
    const { folder, out, old, args } = bigImport();
    const { status, stderr } = spawnSync(
      'sh',
      ['-c', 'ulimit -f 100; exec "$@"', 'sh', process.execPath, BIN, ...args],
      { encoding: 'utf8' },
    );
    expect([status, readFileSync(out, 'utf8'), readdirSync(folder)]).toEqual([
      1,
      old,
      ['list.csv', 'old.sweepbench'],
    ]);
    expect(stderr).toMatch(/^Cannot write .*old.sweepbench: the file is larger than the disk allows/);
  });

  it('leaves the old file whole when killed in mid-write, and its lock stops no later save', async () => {
    const { folder, out, old, args } = bigImport();
    const child = startCli(args);
    const outcome = outcomeOf(child);
    for (
      const limitMs = Date.now() + 30_000;
      Date.now() < limitMs && !readdirSync(folder).some((name) => name.endsWith('.tmp'));
    );
    child.kill('SIGKILL');
    await outcome;
    expect(readFileSync(out, 'utf8') === old || readJson(out).stimuli.length === 15_000).toBe(true);
    await writeDocument(out, parsedSession([]), null);
  });
});

describe('names as file names', () => {
  it('keeps paths, forbidden names and twins by case apart and inside the folder', () => {
    const names = [
      '../up',
      'C:\\x',
      'CON',
      'nul.txt',
      'end.',
      'a?',
      'a_',
      'Tone',
      'tone',
      'tapered-c0.25',
      '..',
    ];
    expect(safeFileNames(names)).toEqual([
      '___up',
      'C__x',
      '_CON',
      '_nul.txt',
      'end_',
      'a__2',
      'a_',
      'Tone',
      'tone_2',
      'tapered-c0.25',
      '__',
    ]);
  });

  it('gives any name a form that the disk takes', () => {
    const folder = scratch();
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 120, size: 'max' }), (name) => {
        writeFileSync(join(folder, `${safeFileName(name)}.wav`), '');
        expect(readdirSync(folder)).toContain(`${safeFileName(name)}.wav`);
      }),
      { seed: 6 },
    );
  });
});

it.each(['step', 'steps'])('suggests for "%s" in an adjustment only what an adjustment has', (key) => {
  const adjust = { start: 1, min: 0, max: 2, [key]: 1 };
  const experiments = [{ name: 'e', procedure: 'adjust', vary: { variable: 'x' }, adjust }];
  const bytes = Buffer.from(JSON.stringify(sessionOf([], { experiments })));
  expect(() => parseDocument(bytes, 's', SESSION_FORMAT)).toThrow('Did you mean "smallStep" or "largeStep"?');
});
