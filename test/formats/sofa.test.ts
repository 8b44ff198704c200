import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { chain, errorDb, NOISE, sofaFile, SPHERE } from '../support/processing';
import { scratch } from '../support/project';
import { component, db, wrapDeg } from '../support/signal';
import { problemIn, render, steady } from '../support/sounds';

describe('a SOFA file', () => {
  const placed = (path: string, azimuthDeg: number, input: object = NOISE) =>
    render(chain([{ type: 'hrtf', path, azimuthDeg }], input));

  it('may have Cartesian positions, and delays of its own', async () => {
    const changes = {
      SourcePosition: [
        [0, 1, 0, 0, -1, 0],
        [2, 3],
      ],
      'Data.Delay': [
        [7, 0],
        [1, 2],
      ],
    };
    const { left, right } = placed(await sofaFile(changes, undefined, 'cartesian'), 80);
    const input = render(NOISE).left;
    expect(
      errorDb(
        left.subarray(7),
        input.map((sample) => sample / 4),
      ),
    ).toBeLessThan(-200);
    expect(
      errorDb(
        right,
        input.map((sample) => 2 * sample),
      ),
    ).toBeLessThan(-200);
  });

  it.each([
    [{}, 'GeneralFIR', /has the SOFA convention GeneralFIR/],
    [{ 'Data.IR': null }, undefined, /lacks Data.IR/],
    [
      {
        'Data.IR': [
          [1, 1],
          [2, 1, 1],
        ],
      },
      undefined,
      /each of two ears/,
    ],
    [
      {
        'Data.IR': [
          [1, NaN, 1, 1],
          [2, 2, 1],
        ],
      },
      undefined,
      /not numbers/,
    ],
    [
      {
        'Data.Delay': [
          [0.5, 0],
          [1, 2],
        ],
      },
      undefined,
      /not whole samples/,
    ],
    [{ 'Data.SamplingRate': [[44_100], [1]] }, undefined, /Allow the conversion/],
  ])('is refused with the cause: %#', async (changes, convention, message) => {
    const path = await sofaFile(changes, convention);
    expect(problemIn(() => placed(path, 0)).message).toMatch(message);
  });

  it.each([0, 100, 60_000])('is refused if it is cut off after %d bytes', (bytes) => {
    const path = join(scratch(), 'cut.sofa');
    writeFileSync(path, readFileSync(SPHERE).subarray(0, bytes));
    expect(problemIn(() => placed(path, 0)).message).toContain('cut.sofa is damaged');
  });

  // At low frequencies a sphere's ITD is 3·a/c·sin θ. At high ones, the pressure doubles where the wave meets it.
  it('of the templates has the ITD and the gain of a sphere', () => {
    const at = (frequencyHz: number) => {
      const ears = placed(SPHERE, 90, steady({ name: 'in', kind: 'tone', frequencyHz, durationMs: 1200 }));
      return [ears.left, ears.right].map((samples) =>
        component(samples.subarray(4800, 52_800), frequencyHz, 48_000),
      );
    };
    const [left, right] = at(100);
    expect(wrapDeg(right.phaseDeg - left.phaseDeg) / 360 / 100 / ((3 * 0.0875) / 343)).toBeCloseTo(1, 1);
    expect(db(at(12_000)[1].amplitude)).toBeCloseTo(6, 0);
  });
});
