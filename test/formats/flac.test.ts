import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { openSound } from '../../main/formats/sound-files';
import { hasFlac } from '../support/programs';
import { cli, ROOT, scratch } from '../support/project';

/** Returns the same noise as a WAV file from sox, and as a FLAC file from the reference encoder. */
function pair(format: string, flacOptions: string[] = [], seconds = 0.3) {
  const folder = scratch();
  const [wav, flac] = [join(folder, 'a.wav'), join(folder, 'a.flac')];
  const synth = ['synth', String(seconds), 'whitenoise', 'gain', '6'];
  execFileSync('sox', ['-R', '-V0', '-n', ...format.split(' '), wav, ...synth]);
  execFileSync('flac', ['--totally-silent', ...flacOptions, '-o', flac, wav]);
  return { wav, flac };
}

function contentOf(path: string) {
  const { sampleRateHz, channels } = openSound(path);
  return { sampleRateHz, samples: channels.map((channel) => read(channel, 0, channel.frames)) };
}

function changed(path: string, change: (bytes: Buffer) => Buffer) {
  const other = join(scratch(), 'other.flac');
  writeFileSync(other, change(readFileSync(path)));
  return other;
}

describe.skipIf(!hasFlac)('a FLAC file', () => {
  // The noise is clipped, so it holds both ends of the range.
  it.each([
    ['-r 44100 -b 16 -c 1', []],
    ['-r 96000 -b 24 -c 2', ['-8']],
    ['-r 8000 -b 8 -c 1', ['-b', '192']],
    ['-r 12345 -b 16 -c 6', ['--lax', '-b', '1000']],
  ])('has exactly the samples of the WAV file that it was made from: %s', (format, options) => {
    const { wav, flac } = pair(format, options);
    expect(contentOf(flac)).toEqual(contentOf(wav));
  });

  // The decoder's own search for frames fails on one of these.
  it('is read whatever its frames hold', () => {
    const folder = join(ROOT, 'assets', 'templates', 'demo-matrix');
    for (const name of readdirSync(folder).filter((each) => each.endsWith('.flac'))) {
      const wav = join(scratch(), 'a.wav');
      execFileSync('flac', ['--totally-silent', '--decode', '-o', wav, join(folder, name)]);
      const [own, theirs] = [join(folder, name), wav].map((path) => contentOf(path).samples[0]);
      expect(Buffer.from(own.buffer).equals(Buffer.from(theirs.buffer)), name).toBe(true);
    }
  });

  it('may have ID3 tags, and may lack its length and its checksum', () => {
    const { wav, flac } = pair('-r 16000 -b 16 -c 1');
    const tag = Buffer.concat([Buffer.from('ID3\x04\0\0\0\0\x01\x02', 'latin1'), Buffer.alloc(130)]);
    const piped = changed(flac, (bytes) =>
      Buffer.concat([tag, bytes.fill(0, 22, 42), Buffer.alloc(128, 'TAG')]),
    );
    expect(contentOf(piped)).toEqual(contentOf(wav));
  });

  it.each([
    ['cut short', (bytes: Buffer) => bytes.subarray(0, -3000), /other\.flac is damaged or cut short/],
    ['changed', (bytes: Buffer) => bytes.fill(7, bytes.length - 5000, bytes.length - 4990), /is damaged/],
    ['given another checksum', (bytes: Buffer) => bytes.fill(7, 26, 30), /is damaged/],
    ['text', () => Buffer.from('seven'), /other\.flac is not a FLAC file/],
    ['too long', (bytes: Buffer) => bytes.fill(0xff, 22, 26), /more than the limit of 33554432 samples/],
  ])('is refused if it is %s, and the next one is read', (_, change, message) => {
    const { wav, flac } = pair('-r 44100 -b 16 -c 1');
    expect(() => contentOf(changed(flac, change))).toThrow(message);
    expect(contentOf(flac)).toEqual(contentOf(wav));
  });

  it('is read by the built program, which then ends', async () => {
    const { code, stdout } = await cli(['inspect', pair('-r 8000 -b 16 -c 2').flac, '--json']);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual({ sampleRateHz: 8000, channels: 2, frames: 2400, peak: 1 });
  });
});
