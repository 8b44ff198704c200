import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { writeAtomic } from '../../main/disk/disk';
import { read } from '../../main/dsp/signal';
import { decodeWav, inspectWav, openWav } from '../../main/formats/wav/wav-read';
import { encodeWav } from '../../main/formats/wav/wav-write';
import { Refusal } from '../../shared/util/refusal';
import { hasOutside, OUTSIDE } from '../support/outside';
import { findPython, hasSox } from '../support/programs';
import { scratch, tone } from '../support/project';
import {
  component,
  db,
  deinterleave,
  largest,
  largestDifference,
  levelDbFs,
  wrapDeg,
} from '../support/signal';
import { checkedSound, parsedRig, problemIn, render } from '../support/sounds';

const folder = scratch();
const python = findPython();
const decode = (bytes: Buffer) =>
  decodeWav((offset, length) => bytes.subarray(offset, offset + length), bytes.length, 'x.wav');
const samplesOf = (clip: ReturnType<typeof decode>, channel = 0) =>
  read(clip.channels[channel], 0, clip.channels[channel].frames);
const hex = (text: string) => Buffer.from(text.replace(/ /g, ''), 'hex');
const chunk = (id: string, body: Buffer, size = body.length) =>
  Buffer.concat([Buffer.from(id), Buffer.from(Uint32Array.of(size).buffer), body]);
const riff = (id: string, ...chunks: Buffer[]) => chunk(id, Buffer.concat([Buffer.from('WAVE'), ...chunks]));

/** 16-bit mono at 48 kHz, and the samples 0.5 and −1. */
const FORMAT = chunk('fmt ', hex('0100 0100 80bb0000 00770100 0200 1000'));
const SAMPLES = hex('0040 0080');

describe('reading WAV', () => {
  it.each([
    [
      'an odd chunk with its pad byte',
      riff('RIFF', FORMAT, chunk('LIST', hex('010203')), hex('00'), chunk('data', SAMPLES)),
    ],
    ['an odd chunk without one', riff('RIFF', FORMAT, chunk('LIST', hex('010203')), chunk('data', SAMPLES))],
    ['the format after the data', riff('RIFF', chunk('data', SAMPLES), FORMAT)],
    ['a size left open by a stream', riff('RIFF', FORMAT, chunk('data', SAMPLES, 0xffffffff))],
    [
      'RF64',
      riff(
        'RF64',
        chunk('ds64', hex(`${'00'.repeat(8)} 0400000000000000 ${'00'.repeat(12)}`)),
        FORMAT,
        chunk('data', SAMPLES, 0xffffffff),
        chunk('LIST', hex('0102')),
      ),
    ],
  ])('takes %s', (_, bytes) => {
    expect([...samplesOf(decode(bytes))]).toEqual([0.5, -1]);
  });

  it.each([
    [
      'a file that is cut short',
      riff('RIFF', FORMAT, chunk('data', SAMPLES, 400)),
      /cut short: it holds 4 of 400 bytes/,
    ],
    [
      'compression',
      riff('RIFF', chunk('fmt ', hex('0700 0100 80bb0000 00770100 0100 0800')), chunk('data', SAMPLES)),
      /compressed/,
    ],
    [
      'a NaN',
      riff(
        'RIFF',
        chunk('fmt ', hex('0300 0100 80bb0000 00ee0200 0400 2000')),
        chunk('data', hex('0000c07f')),
      ),
      /frame 0 is not a number/,
    ],
    ['another kind of file', Buffer.from('ID3 and so on, for a while'), /not a WAV file/],
  ])('refuses %s', (_, bytes, message) => {
    expect(() => inspectWav(decode(bytes))).toThrow(message);
  });

  it('reads or refuses cleanly whatever happens to a header', () => {
    const whole = riff('RF64', chunk('ds64', Buffer.alloc(28)), FORMAT, chunk('data', Buffer.alloc(24, 7)));
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 5 });
    fc.assert(
      fc.property(edits, fc.nat(30), (changes, cut) => {
        const bytes = Buffer.from(whole);
        for (const [at, byte] of changes) bytes[at] = byte;
        try {
          expect(
            inspectWav(decode(bytes.subarray(0, whole.length - (cut > 20 ? 9 * (cut - 20) : 0)))).peak,
          ).not.toBeNaN();
        } catch (error) {
          expect(error).toBeInstanceOf(Refusal);
        }
      }),
      { seed: 6, numRuns: 3000 },
    );
  });

  it.skipIf(!hasOutside)('reads other people’s files with their known values', () => {
    const open = (name: string, sampleRateHz: number, channels: number, frames: number) => {
      const clip = openWav(join(OUTSIDE, name));
      expect(inspectWav(clip)).toMatchObject({ sampleRateHz, channels, frames });
      return clip.channels.map((_, channel) => samplesOf(clip, channel));
    };
    const [speech] = open('float32_bext.wav', 16_000, 1, 27_429);
    expect([Math.min(...speech), Math.max(...speech)].map((x) => x.toFixed(6))).toEqual([
      '-0.584029',
      '0.687066',
    ]);
    const [left, right] = open('float64_extensible.wav', 48_000, 2, 480);
    expect([left[1], right[1], Math.min(...left)]).toEqual([
      0.04605122283101082, 0.04605122283101082, -0.800000011920929,
    ]);
    expect(open('rifx_24bit_3ch.wav', 8000, 3, 5).map((channel) => channel[0] * 2 ** 23)).toEqual([
      -8_388_608, -8_388_607, -2,
    ]);
    const [bump] = open('soundgrinder_24bit_odd_list.wav', 48_000, 1, 45_859);
    expect([...bump.subarray(0, 3), Math.min(...bump)].map((x) => x * 2 ** 23)).toEqual([
      -2610, -2978, -2675, -1_066_784,
    ]);
  });
});

describe.skipIf(!hasSox)('beside sox', () => {
  const sox = (...args: string[]) =>
    execFileSync('sox', args, { stdio: ['ignore', 'pipe', 'ignore'], maxBuffer: 2 ** 26 });
  const asSoxReads = (path: string, channels: number) =>
    deinterleave(sox(path, '-t', 'f32', '-L', '-'), channels);
  const file = (path: string, rest: object = {}) => ({
    name: 'f',
    kind: 'file',
    path,
    levelDb: -20,
    levelUnit: 'fs',
    ...rest,
  });
  function made(name: string, format: string, effects: string) {
    sox('-D', '-n', ...format.split(' '), join(folder, name), ...effects.split(' '));
    return join(folder, name);
  }

  it.each([
    '-b 8',
    '-b 16',
    '-b 24',
    '-b 32',
    '-b 16 -B',
    '-b 32 -e float',
    '-b 64 -e float',
    '-b 32 -e float -B',
  ])('reads %s as sox does', (format) => {
    const path = made(`${format}.wav`, `-r 44100 -c 2 ${format}`, 'synth 0.02 sine 440 sine 1000 vol 0.7');
    asSoxReads(path, 2).forEach((wanted, channel) =>
      expect(largestDifference(samplesOf(openWav(path), channel), wanted)).toBeLessThan(2e-7),
    );
  });

  it('gives a stereo file the level of its louder channel, and keeps its balance', () => {
    const { left, right } = render(
      file(made('stereo.wav', '-r 48000 -c 2 -b 32 -e float', 'synth 0.1 sine 1000 remix 1v0.05 1v0.5')),
    );
    expect([levelDbFs(left), levelDbFs(right)].map((level) => level.toFixed(3))).toEqual([
      '-40.000',
      '-20.000',
    ]);
  });

  it('converts another sample rate only with consent, and then cleanly', () => {
    const path = made('cd.wav', '-r 44100 -c 1 -b 32 -e float', 'synth 1 sine 10000 vol 0.5');
    expect(problemIn(() => render(file(path)))).toMatchObject({
      field: 'resample',
      message: expect.stringMatching(/44100 Hz.*48000 Hz/),
    });
    const middle = render(file(path, { resample: true })).left.subarray(4800, 43_200);
    expect(
      largestDifference(
        middle,
        middle.map((_, i) => 0.1 * Math.sin((2 * Math.PI * 10_000 * i) / 48_000)),
      ),
    ).toBeLessThan(2e-5);
  });

  it('corrects a file for the headphone', () => {
    const response = [
      { frequencyHz: 1000, gainDb: 0, phaseDeg: 0 },
      { frequencyHz: 4000, gainDb: -12, phaseDeg: -90 },
    ];
    const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
    const { left, right } = render(
      file(made('2k.wav', '-r 48000 -c 1 -b 32 -e float', 'synth 1 sine 2000 vol 0.5')),
      { rig },
    );
    const [corrected, plain] = [left, right].map((ear) =>
      component(ear.subarray(9600, 38_400), 2000, 48_000),
    );
    expect(
      [db(corrected.amplitude / plain.amplitude), wrapDeg(corrected.phaseDeg - plain.phaseDeg)].map((value) =>
        value.toFixed(2),
      ),
    ).toEqual(['6.00', '30.00']);
  });

  it('says that a silent file cannot be given a level', () => {
    writeFileSync(join(folder, 'silent.wav'), riff('RIFF', FORMAT, chunk('data', Buffer.alloc(200))));
    expect(problemIn(() => render(file(join(folder, 'silent.wav')))).message).toMatch(
      /silent, so it cannot be given a level/,
    );
  });

  async function written(stimulus: object, format: 'float32' | 'pcm24' | 'pcm16') {
    await writeAtomic(
      join(folder, 'out.wav'),
      encodeWav(await checkedSound(stimulus, null, { purpose: 'file' }), format),
    );
    return join(folder, 'out.wav');
  }
  const FORMATS = [
    ['float32', 2e-7, 'float32'],
    ['pcm24', 2e-7, 'int32'],
    ['pcm16', 5e-5, 'int16'],
  ] as const;
  const FULL_SCALE = tone({ levelDb: 0, levelUnit: 'fs', ear: 'left' });

  it.each(FORMATS)('writes a full-scale %s file that sox reads back, unwrapped', async (format, error) => {
    const [left, right] = asSoxReads(await written(FULL_SCALE, format), 2);
    expect(largestDifference(left, render(FULL_SCALE).left)).toBeLessThan(error + 1e-7);
    expect(largest(right)).toBe(0);
  });

  it.skipIf(!python).each(FORMATS)(
    'writes %s that scipy reads back with no warning',
    async (format, _, type) => {
      const script =
        'import sys, scipy.io.wavfile as w; r, x = w.read(sys.argv[1]); print(r, x.dtype, x.shape, x[1452, 0] > 0)';
      expect(
        execFileSync(python!, ['-W', 'error', '-c', script, await written(FULL_SCALE, format)], {
          encoding: 'utf8',
        }).trim(),
      ).toBe(`48000 ${type} (24000, 2) True`);
    },
  );

  it('dithers, so that a tone under one step survives without harmonics', async () => {
    const left = samplesOf(
      decode(
        readFileSync(
          await written(tone({ levelDb: -100, levelUnit: 'fs', rampMs: 0, durationMs: 4000 }), 'pcm16'),
        ),
      ),
    );
    expect(db(component(left, 1000, 48_000).amplitude)).toBeCloseTo(-100, 0);
    expect(db(component(left, 3000, 48_000).amplitude)).toBeLessThan(-130);
  });
});
