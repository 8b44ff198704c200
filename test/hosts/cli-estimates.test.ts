// An estimate is right, or it is flagged.
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { caseText, copyOfCases } from '../support/cases';
import { readJson } from '../support/project';

const cases = copyOfCases();

async function run(name: string, ...options: string[]) {
  const { code, stdout, stderr } = await cases.run(name, 'e', '--json', '--seed', '1', ...options);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout).conditions[0], stderr };
}
const runAnswers = (name: string) => run(name, '--answers', caseText(`${name}.txt`));

describe('a result', { tags: 'long' }, () => {
  it.each([
    [
      'quest-beyond-values',
      ['--midpoint', '70', '--spread', '1'],
      /outside the values that could be played, 0 to 40/,
    ],
    ['quest-fine-grid', ['--answers', '1'.repeat(30)], /end of the thresholds’ grid, 0,/],
    ['quest-unitless', ['--midpoint', '0.8', '--spread', '0.02'], /Every trial had the value/],
    [
      'hw-heard-at-max',
      ['--answers', '00010000'],
      /responded at the highest level, 60, but then missed it twice/,
    ],
    ['track-between-samples', ['--answers', '111111011011'], /whole samples of 0.0208 ms/],
  ])('of %s is flagged', async (name, options, reason) => {
    expect((await run(name, ...options)).reason).toMatch(reason);
  });

  it.each([
    ['quest-unitless', /takes the values as dB/],
    ['track-between-samples', /0.001 cannot be played as it is asked/],
    ['weighted-two-down', /runs as 1-down 1-up/],
  ])('of %s is warned of before the run', async (name, warning) => {
    expect((await run(name, '--answers', '1111')).stderr).toMatch(warning);
  });

  it('is not flagged if QUEST+ finds a threshold within its values, on a fine grid too', async () => {
    for (const name of ['quest-beyond-values', 'quest-fine-grid']) {
      expect(await run(name, '--midpoint', '20', '--spread', '1')).toMatchObject({ reason: null });
    }
  });

  it('gives no d′ to a listener who always says yes', async () => {
    const { stdout } = await cases.run('dprime-one-answer', 'e', '--json', '--seed', '1');
    const answers = JSON.parse(stdout).trials.map((trial) => (trial.catch ? 0 : 1));
    expect(await run('dprime-one-answer', '--answers', answers.join(''))).toMatchObject({
      hitRate: 1,
      falseAlarmRate: 1,
      dPrime: 0,
    });
  });

  it('is printed with three significant digits', async () => {
    // The geometric mean of 0.002 and 0.004.
    expect((await cases.run('threshold-prints-zero', 'e', '--answers', '1111011')).stdout).toContain(
      ' 0.00283',
    );
  });

  it('that no track can reach is refused before the run', async () => {
    expect(await cases.run('too-few-trials', 'e')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/at least 31 trials/),
    });
  });

  it('is fitted beside one very easy value', async () => {
    expect((await runAnswers('fit-slope-cap')).threshold / 0.997).toBeCloseTo(1, 2);
  });

  it('lies midway if the answers are perfectly sorted, and says so', async () => {
    expect(await runAnswers('fit-step')).toMatchObject({
      threshold: -35,
      reason: expect.stringContaining('between -40 and -30'),
    });
  });

  it('is fitted over the logarithm on request, which a warning suggests for values that double', async () => {
    expect((await runAnswers('fit-log-values')).stderr).toContain('fitAxis');
    const path = cases.at('fit-log-values.sweepbench');
    const session = readJson(path);
    writeFileSync(
      path,
      JSON.stringify({
        ...session,
        version: 3,
        experiments: [{ ...session.experiments[0], fitAxis: 'log' }],
      }),
    );
    const { threshold, stderr } = await runAnswers('fit-log-values');
    expect([threshold, stderr.includes('fitAxis')]).toEqual([expect.closeTo(21.4, 1), false]);
  });
});
