import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import h5wasm from 'h5wasm/node';
import { ROOT, scratch } from './project';
import { levelDbFs } from './signal';

/** MIT's KEMAR measurements, from Debian's libmysofa1. They are used in place. */
export const KEMAR = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';
export const SPHERE = join(ROOT, 'assets', 'templates', 'sphere.sofa');

export const NOISE = {
  name: 'in',
  kind: 'noise',
  spectrum: 'band',
  lowHz: 100,
  highHz: 10_000,
  levelDb: -40,
  levelUnit: 'fs',
  durationMs: 1500,
  rampMs: 50,
};

/** The input, and a processed stimulus with these steps. */
export const chain = (steps: object[], input: object = NOISE, rest: object = {}) => [
  input,
  { name: 'out', kind: 'processed', input: 'in', steps, ...rest },
];

/** The level of the difference, re that of what was expected. */
export const errorDb = (actual: Float64Array, expected: Float64Array) =>
  levelDbFs(expected.map((sample, i) => sample - actual[i])) - levelDbFs(expected);

/** Writes a WAV file of 32-bit floats, and returns its path. */
export function floatWav(channels: ArrayLike<number>[], sampleRateHz = 48_000) {
  const count = channels.length;
  const samples = Float32Array.from(
    { length: count * channels[0].length },
    (_, i) => channels[i % count][Math.floor(i / count)],
  );
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  const words = {
    4: 36 + samples.byteLength,
    16: 16,
    20: 3 + (count << 16),
    24: sampleRateHz,
    28: 4 * count * sampleRateHz,
    32: 4 * count + (32 << 16),
    40: samples.byteLength,
  };
  for (const [offset, value] of Object.entries(words)) header.writeUInt32LE(value, Number(offset));
  const path = join(scratch(), 'response.wav');
  writeFileSync(path, Buffer.concat([header, Buffer.from(samples.buffer)]));
  return path;
}

/** Returns the two responses that KEMAR's file has at one of its own azimuths, in the horizontal plane. */
export async function kemarResponses(sofaAzimuthDeg: number) {
  await h5wasm.ready;
  const file = new h5wasm.File(KEMAR, 'r');
  const [positions, responses] = ['SourcePosition', 'Data.IR'].map(
    (name) => file.get(name).value as Float64Array,
  );
  file.close();
  const index =
    positions.findIndex((deg, i) => i % 3 === 0 && deg === sofaAzimuthDeg && positions[i + 1] === 0) / 3;
  return [0, 1].map((ear) => responses.slice((2 * index + ear) * 512, (2 * index + ear + 1) * 512));
}

/** Writes a small SOFA file. Each array is its values and its shape, and null leaves it out. */
export async function sofaFile(
  changes: object = {},
  convention = 'SimpleFreeFieldHRIR',
  positionType = 'spherical',
) {
  await h5wasm.ready;
  const path = join(scratch(), 'head.sofa');
  const file = new h5wasm.File(path, 'w');
  file.create_attribute('SOFAConventions', convention);
  const arrays = {
    'Data.IR': [
      [1, 0, 0.5, 0, 0.25, 0, 2, 0],
      [2, 2, 2],
    ],
    'Data.SamplingRate': [[48_000], [1]],
    SourcePosition: [
      [90, 0, 1, 270, 0, 1],
      [2, 3],
    ],
    ...changes,
  };
  for (const [name, array] of Object.entries(arrays)) {
    if (array)
      file
        .create_dataset({ name, data: Float64Array.from(array[0]), shape: array[1] })
        .create_attribute('Type', positionType);
  }
  file.close();
  return path;
}
