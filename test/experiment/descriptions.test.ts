import { describe, expect, it } from 'vitest';
import { experimentMethods } from '../../main/experiment/descriptions/experiment-methods';
import { factorsOf } from '../../main/experiment/results/factors';
import { variedUnit } from '../../main/experiment/variables/varied-quantity';
import { checkExample } from '../../main/services/playback/example-trial';
import { contextOf, experimentOf, LEVEL_OF_A, pip, PIPS } from '../support/rehearsals';
import { bursts, levelDbFs } from '../support/signal';

describe('the methods paragraph', () => {
  it('states the task, the formulas and each condition’s rules', () => {
    const experiment = experimentOf({
      procedure: 'staircase',
      intervals: 4,
      cues: [1, 4],
      background: 'b',
      roveDb: 6,
      vary: LEVEL_OF_A,
      variables: [{ name: 'hz', formula: 'uniform(900, 1100)' }],
      set: [{ stimulus: 'a', field: 'frequencyHz', formula: 'hz' }],
      staircase: { start: 60, down: 3, steps: [8, 2], reversals: [2, 6], min: 0, max: 80 },
      conditions: [{ name: 'high' }, { name: 'low', rules: { start: 20 } }],
    });
    const text = experimentMethods(experiment, contextOf(PIPS).stimuli);
    for (const part of [
      '4-interval, 2-alternative',
      '(1, 4)',
      '“b” sounded continuously',
      'range of 6 dB',
      'hz = uniform(900, 1100)',
      'the 79.4 % point',
      '8 dB for 2 reversals',
      'last 6 reversals',
    ]) {
      expect(text).toContain(part);
    }
    expect(text).toMatch(/For “high”.*started at 60 dB SPL.*For “low”.*started at 20 dB SPL/);
  });
});

describe('the factors of an experiment', () => {
  it('are the fields that differ, whether conditions set them or play other stimuli', () => {
    const stimuli = [500, 1000].map((frequencyHz) => pip(`t${frequencyHz}`, { frequencyHz }));
    const conditions = [500, 1000].flatMap((hz) =>
      ['left', 'right'].map((value) => ({
        name: `${hz} ${value}`,
        target: `t${hz}`,
        set: [{ stimulus: `t${hz}`, field: 'ear', value }],
      })),
    );
    const factors = factorsOf(experimentOf({ conditions }), contextOf(stimuli).stimuli);
    expect(factors[2].slice(0, 2)).toEqual([
      { name: 'target frequencyHz', unit: 'Hz', value: 1000 },
      { name: 'target ear', unit: '', value: 'left' },
    ]);
  });
});

describe('an example trial', () => {
  it('has the value that is asked for, inside its background', async () => {
    const stimuli = [pip('a', { ear: 'left', phaseDeg: 90 }), pip('hum', { ear: 'right' })];
    const experiment = experimentOf({ vary: LEVEL_OF_A, values: [30], background: 'hum' });
    const sound = await checkExample(contextOf(stimuli), experiment, 0, 47, {});
    const stereo = Float32Array.from([...sound.blocks()].flatMap((block) => [...block.stereo]));
    const [left, right] = [0, 1].map((channel) => stereo.filter((_, i) => i % 2 === channel));
    // The target is in either interval.
    const [{ start }] = bursts(left);
    expect([24_000, 24_960]).toContain(start);
    expect(bursts(left)).toEqual([{ start, end: start + 480 }]);
    expect(levelDbFs(left.subarray(start, start + 480))).toBeCloseTo(-53, 3);
    expect(levelDbFs(right.subarray(480, -480))).toBeCloseTo(-46, 3);
    await expect(checkExample(contextOf(stimuli), experiment, 0, 110, {})).rejects.toThrow(/Too loud/);
  });
});

it('names the unit that the conditions give the varied level', () => {
  const unitWith = (...units: string[]) => {
    const conditions = units.map((value, i) => ({
      name: `${i}`,
      set: [{ stimulus: 'a', field: 'levelUnit', value }],
    }));
    return variedUnit(experimentOf({ vary: LEVEL_OF_A, conditions }), contextOf(PIPS).stimuli);
  };
  expect([unitWith(), unitWith('hl', 'hl'), unitWith('spl', 'hl')]).toEqual([
    'dB SPL',
    'dB HL',
    'dB SPL or dB HL',
  ]);
});
