import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Track } from '../../main/experiment/procedures/track';
import { TrialSequence } from '../../main/experiment/trial-sequence';
import { experimentSchema, PROCEDURE_NAMES } from '../../shared/model/experiment';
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
    const task = { draw: () => ({ target: 7, roveDb: [] }) };
    const sequence = new TrialSequence(experimentOf({}), 1, task, { makeTrack: () => new Countdown() });
    expect(answer(sequence, '101').map(({ value, target }) => [value, target])).toEqual([
      [3, 7],
      [2, 7],
      [1, 7],
    ]);
    expect(sequence.next()).toBeNull();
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
