// The last bit of Math.sin differs between versions of V8, and a run must verify all the same.
import { spawn } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Fingerprint, fingerprintsAgree } from '../../main/dsp/fingerprint';
import { otherNode } from '../support/other-node';
import { findProgram } from '../support/programs';
import { BIN, cli, FIXTURES, outcomeOf, scratch } from '../support/project';

function copyOf(fixture: string) {
  const folder = scratch();
  cpSync(join(FIXTURES, fixture), folder, { recursive: true });
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return {
    session: files.find((name) => name.endsWith('.sweepbench'))!,
    journals: files.filter((name) => name.endsWith('.jsonl')).sort(),
  };
}

function editJournal(path: string, from: RegExp, to: string) {
  const text = readFileSync(path, 'utf8');
  expect(text).toMatch(from);
  writeFileSync(path, text.replace(from, to));
}

describe('a fingerprint', () => {
  function of(sampleAt: (frame: number) => number, pieceLength = 96_000) {
    const samples = Float32Array.from({ length: 96_000 }, (_, i) => sampleAt(i >> 1));
    const fingerprint = new Fingerprint();
    for (let at = 0; at < samples.length; at += pieceLength)
      fingerprint.add(samples.subarray(at, at + pieceLength));
    return fingerprint.values;
  }

  it.each([20, 1000, 12_000])(
    'of %i Hz passes an error of −120 dB, but not 0.01 dB, one sample or the polarity',
    (hz) => {
      const tone = (frame: number) => 1e-4 * Math.sin((2 * Math.PI * hz * frame) / 48_000);
      const agrees = (other: typeof tone) => fingerprintsAgree(of(tone), of(other, 1001));
      expect(agrees((frame) => tone(frame) + 1e-10 * Math.sin(frame ** 2))).toBe(true);
      const changes = [
        (frame) => tone(frame) * 10 ** (0.01 / 20),
        (frame) => tone(frame + 1),
        (frame) => -tone(frame),
      ];
      expect(changes.map(agrees)).toEqual([false, false, false]);
    },
  );
});

describe('verifying', { tags: 'long' }, () => {
  const exportWavs = (session: string) =>
    cli(['results', session, '--wav', scratch(), '--include-simulated']);

  it('says which trials match by their fingerprint alone, and fails after a change of 0.01 dB', async () => {
    const { session, journals } = copyOf('v3-ratings');
    editJournal(journals[1], /"hash":"\w/, '"hash":"x');
    expect(await cli(['results', session, '--verify'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/all match \(\d+ by fingerprint/),
    });
    editJournal(journals[1], /"value":40,/, '"value":40.01,');
    expect(await cli(['results', session, '--verify'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('these differ: 1'),
    });
    expect(await exportWavs(session)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('was not written'),
    });
  });

  it('names V8 if an old run differs, and exports its sound with a warning', async () => {
    const { session, journals } = copyOf('v2-stimuli');
    editJournal(journals[0], /"hash":"\w/, '"hash":"x');
    const stderr = expect.stringContaining('another version of V8');
    expect(await cli(['results', session, '--verify'])).toMatchObject({ code: 1, stderr });
    expect(await exportWavs(session)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('16 written'),
      stderr,
    });
  });

  it('gives the frozen ratings the means of their responses', async () => {
    const { runs } = JSON.parse((await cli(['results', copyOf('v3-ratings').session, '--json'])).stdout);
    expect(runs.slice(1).map(({ conditions }) => conditions[0].measures[0].value)).toEqual([2, 0.25]);
  });
});

describe.skipIf(process.platform === 'win32' || !findProgram('micromamba'))(
  'under another major version of Node',
  { tags: 'long' },
  () => {
    const verify = (fixture: string) =>
      outcomeOf(spawn(otherNode(), [BIN, 'results', copyOf(fixture).session, '--verify']));

    it.each(['v1', 'v2', 'v3', 'v1-faulty-designs', 'v2-short-sounds', 'v2-paradigms', 'v3-ratings'])(
      'the frozen runs of %s verify',
      async (fixture) => {
        expect(await verify(fixture)).toMatchObject({
          code: 0,
          stdout: expect.stringContaining('all match'),
        });
      },
    );

    it('at most one frozen stimulus with no fingerprint differs, and V8 is named', async () => {
      const { stdout, stderr } = await verify('v2-stimuli');
      expect(stdout + stderr).toMatch(
        /16 rebuilt, (all match|and these differ: \d+\n.*another version of V8)/,
      );
    });
  },
);
