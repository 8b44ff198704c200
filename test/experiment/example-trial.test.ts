import { expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { runTypeOf } from '../../main/experiment/run-types';
import { contextOf, experimentOf, PIPS } from '../support/rehearsals';
import { levelDbFs } from '../support/signal';

function examplesOf(fields: object) {
  const runType = runTypeOf(experimentOf(fields));
  return Array.from(
    { length: 30 },
    (_, seed) => runType.example(contextOf(PIPS), 0, null, seed).sound.card.left,
  );
}

it('puts the target in either interval, and roves its level', () => {
  const heard = examplesOf({ roveDb: 10 }).map((left) =>
    [0, 960].map((start) => levelDbFs(read(left, start, 480)) + 100),
  );
  expect(new Set(heard.map((levels) => levels.findIndex(Number.isFinite)))).toEqual(new Set([0, 1]));
  const levels = heard.map((each) => Math.max(...each));
  expect(levels.every((levelDb) => Math.abs(levelDb - 60) <= 5.01)).toBe(true);
  expect(Math.max(...levels) - Math.min(...levels)).toBeGreaterThan(6);
});

it('is never a catch trial', () => {
  for (const left of examplesOf({ task: 'yes-no', catchProportion: 0.9 })) {
    expect(levelDbFs(read(left, 0, 480))).toBeCloseTo(-40, 3);
  }
});
