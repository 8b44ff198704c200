import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { unchangedFileReader } from '../../main/disk/unchanged-file';
import { casePath } from '../support/cases';
import { scratch } from '../support/project';
import { levelDbFs } from '../support/signal';
import { checkedSound, render, warningsOf } from '../support/sounds';

const OLD_TIME = new Date('2020-01-01T00:00:00Z');
const fileAt = (path: string) => ({
  name: 'it',
  kind: 'file',
  path,
  levelDb: -50,
  levelUnit: 'fs',
  rampMs: 0,
});

/** Writes a float32 file of a 1 kHz sine, always with the same modification time. */
function writeSine(path: string, amplitude: number, offset = 0, frames = 9600) {
  const samples = new Float32Array(frames).map(
    (_, i) => offset + amplitude * Math.sin((2 * Math.PI * i) / 48),
  );
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  for (const [at, value] of [
    [4, 36 + 4 * frames],
    [16, 16],
    [20, 0x10003],
    [24, 48_000],
    [28, 192_000],
    [32, 0x200004],
    [40, 4 * frames],
  ]) {
    header.writeUInt32LE(value, at);
  }
  writeFileSync(path, Buffer.concat([header, Buffer.from(samples.buffer)]));
  utimesSync(path, OLD_TIME, OLD_TIME);
  return path;
}

describe('the DC offset of a file', () => {
  it('is refused if it is most of the level', async () => {
    await expect(checkedSound(fileAt(casePath('wav-offset/offset.wav')), null)).rejects.toThrow(
      /DC offset of 0.3, .* is 4[23](\.\d)? dB below that level/,
    );
  });

  it('gets a warning if it is a small part, or the file is as short as a pulse', () => {
    // An offset of 0.1 has a power of 0.01, and the sine has 0.125: 10·log10(0.135/0.125) is 0.33.
    expect(warningsOf(fileAt(writeSine(join(scratch(), 'a.wav'), 0.5, 0.1)))).toEqual([
      expect.stringMatching(/DC offset of 0.1, .* is 0.3 dB below/),
    ]);
    expect(warningsOf(fileAt(writeSine(join(scratch(), 'a.wav'), 0, 0.5, 5)))).toEqual([
      expect.stringContaining('DC offset of 0.5'),
    ]);
    expect(warningsOf(fileAt(writeSine(join(scratch(), 'a.wav'), 0.5, 0.01)))).toEqual([]);
  });
});

describe('a file that is replaced by one of the same size and modification time', () => {
  it('is measured again', async () => {
    const path = writeSine(join(scratch(), 'a.wav'), 0.01);
    expect(levelDbFs(render(fileAt(path)).left)).toBeCloseTo(-50, 1);
    const { ctimeMs } = statSync(path);
    await vi.waitUntil(() => statSync(writeSine(path, 0.9)).ctimeMs !== ctimeMs);
    expect(levelDbFs(render(fileAt(path)).left)).toBeCloseTo(-50, 1);
  });

  it('is refused by its content, if it is in use or the file system shows no change', () => {
    const path = writeSine(join(scratch(), 'a.wav'), 0.01);
    const onChange = vi.fn();
    const readBytes = unchangedFileReader(path, onChange);
    expect(String(readBytes(8, 4))).toBe('WAVE');
    readBytes(20_000, 100);
    writeSine(path, 0.9);
    expect(() => readBytes(20_050, 8)).toThrow(/changed while it was in use/);
    expect(onChange).toHaveBeenCalledOnce();
  });
});
