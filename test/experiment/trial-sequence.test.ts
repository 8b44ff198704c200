import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Track } from '../../main/experiment/procedures/track';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { PROCEDURE_NAMES } from '../../shared/model/experiments/procedure-table';
import { choiceOfInterval } from '../../shared/model/listener/responses';
import { ROOT, WORKED } from '../support/project';

const experimentOf = (rest: object) => experimentSchema.parse({ ...WORKED.experiment, ...rest });
const conditions = [{ name: 'a' }, { name: 'b' }];

/** Answers the next trials as the digits say, and returns the records. */
function answer(sequence: TrialSequence, digits: string) {
  return [...digits].map((digit) => {
    const record = { type: 'trial', ...sequence.next(), answer: 1, correct: digit === '1' };
    sequence.apply(record);
    return record;
  });
}

describe('a sequence of trials', () => {
  it('runs any task with any procedure, whatever the experiment names', () => {
    class Countdown extends Track {
      get value() {
        return 3 - this.values.length;
      }
      get progress() {
        return this.values.length / 3;
      }
    }
    const task = {
      form: choiceOfInterval(7),
      draw: () => ({ target: 7 }),
      intervals: () => [],
      canHave: () => true,
    };
    const sequence = new TrialSequence(experimentOf({}), 1, task, [{ makeTrack: () => new Countdown() }]);
    expect(answer(sequence, '101').map(({ value, target }) => [value, target])).toEqual([
      [3, 7],
      [2, 7],
      [1, 7],
    ]);
    expect(sequence.next()).toBeNull();
  });

  it('numbers the repeats from 1', () => {
    const sequence = new TrialSequence(experimentOf({ conditions, repeats: 2 }), 1);
    expect([0, 1, 2, 3].map((track) => sequence.repeatOf(track))).toEqual([1, 1, 2, 2]);
  });

  it('gives no second break before a trial that is repeated, and goes on as if it had not been', () => {
    const experiment = experimentOf({ breakEveryTrials: 2 });
    const [unbroken, broken] = [new TrialSequence(experiment, 1), new TrialSequence(experiment, 1)];
    answer(unbroken, '111');
    answer(broken, '11');
    expect(broken.breakDue()).toBe('rest');
    broken.apply({ type: 'trial', ...broken.next(), answer: null, correct: null });
    expect(broken.breakDue()).toBeNull();
    answer(broken, '1');
    expect(broken.next()).toEqual(unbroken.next());
  });

  it('picks each of three interleaved tracks about equally often', () => {
    const experiment = experimentOf({ conditions: [...conditions, { name: 'c' }], interleave: true });
    const counts = [0, 0, 0];
    for (let seed = 0; seed < 900; seed++) counts[new TrialSequence(experiment, seed).next().track]++;
    // The binomial SD is 14.
    for (const count of counts) expect(Math.abs(count - 300)).toBeLessThan(50);
  });

  it('aborts a track at its limit of trials', () => {
    const staircase = { ...WORKED.experiment.staircase, maxTrials: 3 };
    const sequence = new TrialSequence(experimentOf({ staircase }), 1);
    answer(sequence, '111');
    expect([sequence.next(), sequence.tracks[0].abortReason]).toEqual([
      null,
      'The track had not ended after 3 trials.',
    ]);
  });

  it('shows the listener the true progress if there is feedback, and a full bar at the end if there is none', () => {
    const [told, untold] = [true, false].map((feedback) => new TrialSequence(experimentOf({ feedback }), 1));
    answer(told, '11110');
    answer(untold, WORKED.answers);
    // One of the four reversals has been made.
    expect([told.listenerProgress, untold.listenerProgress]).toEqual([0.25, 1]);
  });

  it('knows the block that it is in after its journal is replayed', () => {
    const experiment = experimentOf({ conditions });
    const records = answer(new TrialSequence(experiment, 1), `${WORKED.answers}11`);
    const replayed = new TrialSequence(experiment, 1);
    for (const record of records) replayed.apply(record);
    expect(replayed.latestBlock).toEqual([1]);
  });
});

it('has a form for every procedure', () => {
  const forms = readdirSync(join(ROOT, 'renderer', 'experiments', 'procedures'));
  expect(forms.sort()).toEqual(PROCEDURE_NAMES.map((name) => `${name}.svelte`).sort());
});
