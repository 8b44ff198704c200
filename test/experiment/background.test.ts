import { describe, expect, it } from 'vitest';
import { checked, LEVEL_OF_A, pip } from '../support/rehearsals';

describe('a background', () => {
  const stimuli = [pip('a', { durationMs: 60 }), pip('hum', { levelDb: 85 })];

  it('is judged together with each trial', async () => {
    const at = (levelDb: number) =>
      checked({ background: 'hum', vary: LEVEL_OF_A, values: [levelDb] }, stimuli);
    // 82 and 85 dB in phase make 89.65 dB, and 83 and 85 dB make 90.08 dB.
    expect(await at(82)).toMatchObject({ problems: '', loudestDbSpl: expect.closeTo(89.65, 1) });
    expect((await at(83)).problems).toMatch(/background.*90.08 dB SPL/);
  });

  it('gets a warning if its parts could beat past the ceiling', async () => {
    const parts = [pip('p', { levelDb: 85 }), pip('q', { levelDb: 85, frequencyHz: 1000.01, phaseDeg: 180 })];
    const beats = { name: 'beats', kind: 'mix', parts: [{ stimulus: 'p' }, { stimulus: 'q' }] };
    expect((await checked({ background: 'beats' }, [...stimuli, ...parts, beats])).warnings).toMatch(
      /reach 91 dB SPL/,
    );
  });

  it('may differ between blocks, but not between trials', async () => {
    const conditions = [40, 50].map((value) => ({
      name: `${value}`,
      set: [{ stimulus: 'hum', field: 'levelDb', value }],
    }));
    const problemsOf = async (fields: object) =>
      (await checked({ background: 'hum', ...fields }, stimuli)).problems;
    expect(await checked({ background: 'hum', conditions }, stimuli)).toMatchObject({
      problems: '',
      warnings: '',
    });
    expect(await problemsOf({ conditions, interleave: true })).toMatch(/share one background/);
    expect(await problemsOf({ vary: { stimulus: 'hum', field: 'levelDb' }, values: [40] })).toMatch(
      /without a break/,
    );
    const variables = [{ name: 'p', formula: 'uniform(1, 2)' }];
    expect(
      await problemsOf({ variables, set: [{ stimulus: 'hum', field: 'levelDb', formula: 'p' }] }),
    ).toMatch(/without a break/);
  });
});
