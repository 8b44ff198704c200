// The last bit of Math.sin differs between versions of V8, and a run must verify all the same.
import { spawn } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Fingerprint, fingerprintsAgree } from '../../main/dsp/fingerprint';
import { otherNode } from '../support/other-node';
import { findProgram } from '../support/programs';
import { BIN, cli, FIXTURES, outcomeOf, scratch } from '../support/project';
import { largest, largestDifference, wavChannels } from '../support/signal';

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

it('a fingerprint tells apart two sounds with different silences at their ends', () => {
  const [shorter, longer] = [Float32Array.of(1, 0), Float32Array.of(1, 0, 0)].map((samples) => {
    const fingerprint = new Fingerprint();
    fingerprint.add(samples);
    return fingerprint.text;
  });
  expect([fingerprintsAgree(shorter, shorter), fingerprintsAgree(shorter, longer)]).toEqual([true, false]);
});

describe('a fingerprint', () => {
  function of(sampleAt: (frame: number) => number, pieceLength = 96_000) {
    const samples = Float32Array.from({ length: 96_000 }, (_, i) => sampleAt(i >> 1));
    const fingerprint = new Fingerprint();
    for (let at = 0; at < samples.length; at += pieceLength)
      fingerprint.add(samples.subarray(at, at + pieceLength));
    return fingerprint.text;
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
    const results = (node: string, ...args: string[]) => outcomeOf(spawn(node, [BIN, 'results', ...args]));

    async function rebuiltSounds(node: string, session: string) {
      const folder = scratch();
      expect((await results(node, session, '--wav', folder, '--include-simulated')).code).toBe(0);
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
        name.endsWith('.wav'),
      );
      return names.sort().flatMap((name) => wavChannels(readFileSync(join(folder, name))));
    }

    it('the frozen runs with fingerprints verify', async () => {
      const { code, stdout } = await results(otherNode(), copyOf('v3-ratings').session, '--verify');
      expect([code, stdout.match(/all match/g)?.length]).toEqual([0, 3]);
    });

    it.each(['v1', 'v2', 'v3', 'v2-stimuli', 'v2-short-sounds', 'v2-paradigms'])(
      'those of %s verify or name V8, and their sounds agree to −100 dB',
      async (fixture) => {
        const { session } = copyOf(fixture);
        const { code, stderr } = await results(otherNode(), session, '--verify');
        expect(stderr.includes('another version of V8')).toBe(code !== 0);
        const [own, other] = await Promise.all(
          [process.execPath, otherNode()].map((node) => rebuiltSounds(node, session)),
        );
        expect(other.length).toBe(own.length);
        expect(own.length).toBeGreaterThan(0);
        for (const [i, samples] of own.entries())
          expect(largestDifference(samples, other[i])).toBeLessThanOrEqual(1e-5 * largest(samples));
      },
    );
  },
);
