import { expect, it } from 'vitest';
import { summarise } from '../../main/experiment/results/run-results';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentOf, LEVEL_OF_A, PIPS, rehearse } from '../support/rehearsals';

it('doubts every threshold of an audiogram whose catch trials were all answered yes, however few each had', () => {
  const experiment = experimentOf({
    procedure: 'hughson-westlake',
    task: 'yes-no',
    catchProportion: 0.1,
    vary: LEVEL_OF_A,
    hughsonWestlake: { start: 30, min: -10, max: 80 },
    conditions: [...'abcdef'].map((name) => ({ name })),
  });
  const sequence = new TrialSequence(experiment, 1);
  const records = [];
  for (let plan = sequence.next(); plan; plan = sequence.next()) {
    const saysYes = plan.catch || plan.value >= 20;
    records.push({ type: 'trial', ...plan, answer: saysYes ? 1 : 2, correct: saysYes && !plan.catch });
    sequence.apply(records.at(-1));
  }
  const count = records.filter((record) => record.catch).length;
  const { conditions } = summarise({
    header: { experiment, seed: 1, stimuli: [], participant: 'P' },
    records,
  });
  expect(conditions.map(({ threshold, reason }) => [threshold, reason])).toEqual(
    Array(6).fill([20, expect.stringContaining(`yes to ${count} of ${count} catch trials in this run`)]),
  );
});

it('gives the conditions of an identification their factors', async () => {
  const choices = PIPS.map(({ name }) => ({ label: name, stimulus: name }));
  const conditions = [50, 60].map((value) => ({
    name: `${value}`,
    set: [{ stimulus: 'b', field: 'levelDb', value }],
  }));
  const { summary } = await rehearse({
    task: 'identification',
    target: null,
    choices,
    conditions,
    trialsPerValue: 2,
  });
  expect(summary.conditions.map(({ factors }) => factors)).toEqual(
    [50, 60].map((value) => [{ name: 'b levelDb', unit: 'dB SPL', value }]),
  );
});
