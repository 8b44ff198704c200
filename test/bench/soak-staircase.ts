// The soak's usual test: a complex is detected in quiet.
import { complex } from '../support/project';
import type { SoakTest } from './soak-test';

/** The peak of a complex of about 25 dB SPL. */
const AUDIBLE_PEAK = 2.5e-4;

const experiment = {
  procedure: 'staircase',
  task: 'yes-no',
  target: 'complex',
  repeats: 100,
  // No two trials are alike, so that a cache that grows would show.
  set: [{ stimulus: 'complex', field: 'rateHz', formula: 'uniform(20, 200)' }],
  vary: { stimulus: 'complex', field: 'levelDb' },
  staircase: { start: 50, steps: [8, 2], reversals: [2, 8], min: 0, max: 70 },
  conditions: [-1, 0.5, 1].map((value) => ({
    name: `C = ${value}`,
    set: [{ stimulus: 'complex', field: 'curvature', value }],
  })),
};

export function staircaseTest(): SoakTest {
  let peak = 0;
  return {
    sessionVersion: 2,
    stimuli: [complex({ ear: 'left', durationMs: 300 })],
    experiment,
    reportWithinMs: 3000,
    hear(sample) {
      peak = Math.max(peak, Math.abs(sample));
    },
    async answer() {
      const response = peak > AUDIBLE_PEAK ? 1 : 2;
      peak = 0;
      return { keys: [String(response)], response };
    },
  };
}
