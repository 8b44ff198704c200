import { expect, it } from 'vitest';
import { complex, tone } from '../support/project';
import { component, wrapDeg } from '../support/signal';
import { problemIn, render, steady, warningsOf } from '../support/sounds';

const mixOf = (...parts: object[]) => ({ name: 'mix', kind: 'mix', parts });

it.each([
  [100, [expect.stringContaining('complexes "a" and "b" have the same seed, 1')]],
  [110, []],
])('warns of two random-phase complexes with one seed only at one rate: 100 and %d Hz', (rateHz, wanted) => {
  const stimuli = [
    complex({ name: 'a', phaseRule: 'random', rateHz: 100 }),
    complex({ name: 'b', phaseRule: 'random', rateHz }),
    mixOf({ stimulus: 'a' }, { stimulus: 'b' }),
  ];
  expect(warningsOf(stimuli)).toEqual(wanted);
});

it('warns of omitted harmonics far down a tapered edge, and not of one just outside the band', () => {
  // The corner is near 1063 Hz, so harmonic 4 is at (400/1063)¹⁶ = −136 dB, and harmonic 9 at −23 dB.
  const stimulus = complex({ rateHz: 100, lowHz: 1000, highHz: 3000, omitHarmonics: [3, 4, 9] });
  expect(warningsOf(stimulus)).toEqual([
    'Omitting harmonic 3, 4 has almost no effect, since the band holds harmonics 10 to 30.',
  ]);
});

it.each([
  [1000, 40],
  [1000, 120],
  [960, 40],
  [1080, 40],
])('sets a tone of %d Hz against an FM tone with a depth of %d Hz', (frequencyHz, fmDepthHz) => {
  const stimuli = [
    steady({ name: 'fm', kind: 'tone', frequencyHz: 1000, phaseDeg: 20, fmRateHz: 40, fmDepthHz }),
    tone({ frequencyHz, durationMs: 1000, rampMs: 0, ear: 'right' }),
    mixOf({ stimulus: 'fm', ear: 'left' }, { stimulus: 'tone', phaseAgainst: 'fm', phaseDeg: 30 }),
  ];
  const { left, right } = render(stimuli);
  const [maskerDeg, toneDeg] = [left, right].map(
    (samples) => component(samples, frequencyHz, 48_000).phaseDeg,
  );
  expect(wrapDeg(toneDeg - maskerDeg)).toBeCloseTo(30, 4);
});

it('gives a noise of one sample a correlation of −1, and refuses one in between', () => {
  const noise = (correlation: number) => steady({ kind: 'noise', durationMs: 0.02, correlation });
  const { left, right } = render(noise(-1));
  expect(right[0]).toBe(-left[0]);
  expect(problemIn(() => render(noise(0.5))).message).toMatch('one sample cannot have a correlation of 0.5');
});
