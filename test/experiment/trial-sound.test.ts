import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { taskOf } from '../../main/experiment/tasks';
import { TrialMaker } from '../../main/experiment/trials/trial-sound';
import { conditionsOf } from '../../shared/model/experiments/experiment';
import { tone } from '../support/project';
import { levelDbFs } from '../support/signal';
import { experimentOf, renderContextOf } from '../support/worked-staircase';

describe('a trial', () => {
  const sound = (stimuli: object[], rest: object, roveDb = [0, 0]) => {
    const experiment = experimentOf({ reference: 'other', ...rest });
    return new TrialMaker(renderContextOf(stimuli), experiment, taskOf(experiment)).sound(
      conditionsOf(experiment)[0],
      {
        seed: 1,
        value: 60,
        target: 2,
        roveDb,
      },
    );
  };

  it('gives every interval the same light, even where the target is longer', () => {
    const { lights } = sound([tone({ durationMs: 300 }), tone({ name: 'other', durationMs: 100 })], {});
    expect(lights).toEqual([
      { onsetMs: 0, durationMs: 300 },
      { onsetMs: 340, durationMs: 300 },
    ]);
  });

  it('applies the condition, the variable and the rove, and draws fresh noise for each interval', () => {
    const noise = { name: 'other', kind: 'noise', fresh: true, levelDb: 50, durationMs: 100, rampMs: 0 };
    const conditions = [{ name: 'c', set: [{ stimulus: 'other', field: 'ear', value: 'right' }] }];
    const { card } = sound(
      [noise],
      { target: 'other', conditions, vary: { stimulus: 'other', field: 'levelDb' } },
      [-2, 3],
    );
    const [first, second] = [read(card.right, 0, 4800), read(card.right, 6720, 4800)];
    expect(
      [first, second, read(card.left, 0, 11_520)].map((samples) => levelDbFs(samples).toFixed(3)),
    ).toEqual(['-48.000', '-43.000', '-Infinity']);
    expect(first.map(Math.sign)).not.toEqual(second.map(Math.sign));
  });
});
