import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'd3-array';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { experimentMethods } from '../../main/experiment/descriptions/experiment-methods';
import { simulatedListener } from '../../main/experiment/simulation/simulated-listener';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { bidsErrors } from '../support/bids-validator';
import { cli, readJson, scratch, sessionOf, writeJson } from '../support/project';
import { checked, experimentOf, LEVEL_OF_A, PIPS, rehearse } from '../support/rehearsals';

const LABELS = ['Very soft', 'Soft', 'Medium', 'Loud', '=Too loud'];
const RISING = {
  task: 'rating',
  scale: { labels: LABELS },
  vary: LEVEL_OF_A,
  values: [40, 50, 60, 70],
  trialsPerValue: 1,
  valueOrder: 'fixed',
};
const SLIDER = { ...RISING, scale: { min: -1, max: 1, step: 0.1, labels: ['Bad', 'Good'] } };

function lab(fields: object) {
  const experiments = [{ name: 'r', procedure: 'constant', target: 'a', ...fields }];
  const session = writeJson(scratch(), 's.sweepbench', sessionOf(PIPS, { version: 3, experiments }));
  const run = (...rest: string[]) =>
    cli(['run', session, '--experiment', 'r', '--participant', 'P', '--silent', ...rest]);
  const table = async (...rest: string[]) => {
    const { stdout } = await cli(['results', session, '--csv', '--include-simulated', ...rest]);
    return Papa.parse<Record<string, string>>(stdout.trim(), { header: true }).data;
  };
  return { session, run, table };
}
const valuesOf = ({ measures }) => measures.map(({ value }) => value);

describe('ratings on the command line', { tags: 'long' }, () => {
  it('stop each pass at the top rating, resume, verify, and give the numbers that are worked out by hand', async () => {
    const { session, run, table } = lab({ ...RISING, stopAtAnswer: 5, repeats: 2 });
    const { id, status } = JSON.parse((await run('--responses', '1,3,5,2', '--json')).stdout);
    expect(status).toBe('interrupted');
    const result = JSON.parse((await run('--resume', id, '--responses', '3, 4, 4', '--json')).stdout);
    expect(result).toMatchObject({ status: 'finished', threshold: null, reason: null });
    expect(result.trials.map(({ value, response }) => `${value}:${response}`).join()).toBe(
      '40:1,50:3,60:5,40:2,50:3,60:4,70:4',
    );
    expect(result.trials.filter((trial) => 'target' in trial || trial.correct !== null)).toEqual([]);
    const [condition] = result.conditions;
    expect(condition.measures.map(({ id }) => id)).toEqual(['meanRating', 'medianRating', 'ratingSd']);
    // The ratings add up to 22, and their squares to 80.
    expect(valuesOf(condition)).toEqual([
      expect.closeTo(22 / 7, 9),
      3,
      expect.closeTo(Math.sqrt((80 - 22 ** 2 / 7) / 6), 9),
    ]);
    expect(condition.byValue.map((each) => [each.value, each.trials, valuesOf(each)[0]])).toEqual([
      [40, 2, 1.5],
      [50, 2, 3],
      [60, 2, 4.5],
      [70, 1, 4],
    ]);
    expect(condition.tracks).toMatchObject([
      { trials: 3, stoppedAt: 60 },
      { trials: 4, stoppedAt: null },
    ]);
    expect((await cli(['results', session, '--verify'])).stdout).toContain('7 rebuilt, all match');
    expect((await cli(['results', session, '--include-simulated'])).stdout).toContain('Mean rating: 3.14');
    expect((await table())[2]).toMatchObject({ response: '5', answer_label: "'=Too loud", correct: '' });
    expect(await table('--per-run')).toMatchObject([{ median_rating: '3', threshold: '' }]);
  });

  it('take zero, negative and fractional numbers from a slider, and leave a variable its column', async () => {
    const { run, table } = lab({
      ...SLIDER,
      variables: [{ name: 'response', formula: '9' }],
      set: [{ stimulus: 'a', field: 'phaseDeg', formula: 'response' }],
    });
    expect(await run('--responses', '-1,0,0.3,1,1')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('1 answer left over'),
    });
    expect((await table()).map((row) => [row.response, row.sweepbench_response, row.scored].join())).toEqual([
      '9,-1,true',
      '9,0,true',
      '9,0.3,true',
      '9,1,true',
    ]);
  });

  it('go into a valid BIDS data set', async () => {
    const { session, run } = lab(SLIDER);
    await run('--responses', '-1,0,0.3,1');
    const folder = join(scratch(), 'bids');
    await cli(['results', session, '--bids', folder, '--include-simulated']);
    const stem = join(folder, 'sub-P', 'beh', 'sub-P_task-r_run-1_beh');
    const { data } = Papa.parse<Record<string, string>>(readFileSync(`${stem}.tsv`, 'utf8').trim(), {
      header: true,
    });
    expect(data.map(({ response }) => response)).toEqual(['-1', '0', '0.3', '1']);
    expect(readJson(`${stem}.json`).Sweepbench.conditions[0].byValue).toHaveLength(4);
    expect(bidsErrors(folder)).toEqual([]);
  });

  it.each([
    [RISING, ['--responses', '1,6'], /has 6, but .* 1, 2, 3, 4, 5/],
    [SLIDER, ['--responses', '0.25'], /in steps of 0.1/],
    [RISING, ['--responses', '1,,2'], /takes numbers/],
    [RISING, ['--answers', '11'], /--responses/],
  ])('refuse %#', async (fields, options, message) => {
    const { run, table } = lab(fields);
    expect(await run(...options)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(await table()).toEqual([]);
  });
});

describe('a rating', () => {
  const staircase = { start: 50, steps: [2], reversals: [2], min: 0, max: 80 };
  it.each([
    [
      { task: 'rating', scale: RISING.scale, procedure: 'staircase', vary: LEVEL_OF_A, staircase },
      /cannot run the task rating, because it needs an answer to score/,
    ],
    [{ ...RISING, scale: undefined }, /needs a scale/],
    [{ ...RISING, scale: { labels: ['a', ' '] } }, /needs a label/],
    [{ ...RISING, scale: { labels: LABELS, max: 5 } }, /needs both/],
    [{ ...RISING, scale: { min: 0, max: 10, step: 3 } }, /Steps of 3/],
    [{ ...RISING, scale: { min: 1, max: 1 } }, /below its maximum/],
    [{ ...RISING, stopAtAnswer: 6 }, /would never stop/],
    [{ ...RISING, stopAtAnswer: 1 }, /after one trial/],
    [{ stopAtAnswer: 2 }, /Only a rating/],
    [{ ...RISING, stopAtAnswer: 5, values: [40, 99] }, /ceiling/],
  ])('is refused before the run: %#', async (fields, problem) => {
    expect((await checked(fields)).problems).toMatch(problem);
  });

  it('warns of a stop only if the values do not come in order', async () => {
    expect(await checked({ ...RISING, stopAtAnswer: 5 })).toMatchObject({ problems: '', warnings: '' });
    for (const change of [{ valueOrder: 'shuffled' }, { values: [40, 70, 50] }, { values: [70, 60, 50] }]) {
      expect((await checked({ ...RISING, stopAtAnswer: 5, ...change })).warnings).toMatch(
        /do not come in order/,
      );
    }
  });

  it('plays the target after the reference', async () => {
    const [alone, paired] = [await rehearse(RISING), await rehearse({ ...RISING, reference: 'b' })];
    const target = alone.samplesOf(alone.trials[0]);
    expect(target).toHaveLength(480);
    expect(paired.samplesOf(paired.trials[0]).slice(960)).toEqual(target);
  });

  it('stops 1,000 simulated listeners where their noise says, and never goes on after the top rating', () => {
    const values = Array.from({ length: 21 }, (_, i) => 40 + 2 * i);
    const experiment = experimentOf({ ...RISING, values, stopAtAnswer: 5 });
    const answerer = simulatedListener({ midpoint: 50, spread: 2 });
    const lengths = Array.from({ length: 1000 }, (_, seed) => {
      const sequence = new TrialSequence(experiment, seed);
      for (let plan; (plan = sequence.next());) sequence.applyAnswer(plan, answerer(plan, sequence));
      const ratings = sequence.tracks[0].answered.map(({ response }) => response);
      expect(ratings.slice(0, -1)).not.toContain(5);
      return ratings.length;
    });
    // The top rating begins at 7/8 of the scale, which is 7.5 spreads above the midpoint, at 65.
    let [reaches, expected] = [1, 0];
    for (const value of values) {
      expected += reaches;
      reaches *= 1 / (1 + Math.exp((value - 65) / 2));
    }
    expect(Math.abs(mean(lengths)! - expected)).toBeLessThan(0.15);
  });

  it('describes its scale and its stop, and no threshold', () => {
    const text = experimentMethods(experimentOf({ ...RISING, stopAtAnswer: 5 }), []);
    expect(text).toMatch(
      /5 categories, numbered from 1: “Very soft”.*in this order.*after a rating of 5 or more/,
    );
    expect(text).not.toMatch(/threshold|silence/);
  });
});
