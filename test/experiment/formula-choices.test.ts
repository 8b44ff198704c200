import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { parseFormula } from '../../shared/model/formulas/formula';
import { renameInFormula } from '../../shared/model/formulas/formula-names';
import { checked, experimentOf, LEVEL_OF_A, PIPS, rehearse, study } from '../support/rehearsals';
import { levelDbFs } from '../support/signal';
import { problemIn } from '../support/sounds';

const valueOf = (text: string) => parseFormula(text).evaluate({} as never);
const setLevel = (formula: string, ...variables: object[]) => ({
  variables,
  set: [{ ...LEVEL_OF_A, formula }],
});

describe('if and lookup', () => {
  it.each([
    ['<', [1, 0, 0]],
    ['<=', [1, 1, 0]],
    ['>', [0, 0, 1]],
    ['>=', [0, 1, 1]],
    ['==', [0, 1, 0]],
    ['!=', [1, 0, 1]],
    ['~=', [1, 0, 1]],
    ['≤', [1, 1, 0]],
  ])('compare with %s', (sign, expected) => {
    expect([1, 2, 3].map((a) => valueOf(`if(${a} + 1 ${sign} 6 / 2, 1, 0)`))).toEqual(expected);
  });

  it('count from 1, and give no number past the list', () => {
    const positions = ['1', '0.3 / 0.1', '0', '4', '1.5'];
    expect(positions.map((i) => valueOf(`lookup(${i}, 10, 20, 30)`))).toEqual([10, 30, NaN, NaN, NaN]);
  });

  it('do not hide a comparison with no number, and ignore the branch that is not taken', () => {
    expect(valueOf('if(sqrt(-1) < 0, 1, 2)')).toBeNaN();
    expect(valueOf('if(0 > 0, 1 / 0, 2)')).toBe(2);
  });

  it.each([
    ['if(1 = 1, 2, 3)', 'with one of < <= > >= == and !='],
    ['if(1, 2, 3)', 'with one of'],
    ['2 * (1 < 2)', 'only at the start of if'],
    ['if(1 < 2 < 3, 1, 0)', 'and alone'],
    ['trial(1)', 'nothing in the brackets'],
  ])('say what is wrong with %s', (text, words) => {
    expect(problemIn(() => parseFormula(text)).message).toContain(words);
  });

  it('are checked between the ends of a draw', async () => {
    const { problems } = await checked(
      setLevel('if(abs(x - 0.25) < 0.05, 99, 40)', { name: 'x', formula: 'uniform(0, 1)' }),
    );
    expect(problems).toContain('ceiling');
  });

  it('leave earlier variables with those names working', async () => {
    const variables = ['if', 'lookup', 'trial'].map((name, i) => ({ name, formula: String(10 * (i + 1)) }));
    const { trials, samplesOf } = await rehearse(
      {
        task: 'yes-no',
        catchProportion: 0,
        ...setLevel('if(trial > 0, if + lookup + trial, 0)', ...variables),
      },
      { answers: '1' },
    );
    expect(levelDbFs(samplesOf(trials[0]))).toBeCloseTo(60 - 100, 1);
    expect(renameInFormula('if (if < 1, trial, trial())', new Map([['if', 'a']]).set('trial', 'b'))).toBe(
      'if (a < 1, b, trial())',
    );
  });
});

describe('trial()', () => {
  const FOUR = { task: 'yes-no', catchProportion: 0, trialsPerValue: 4 };

  it('counts each track from 1, also after an interruption', async () => {
    const conditions = [{ name: 'one' }, { name: 'two' }];
    const fields = { ...FOUR, conditions, ...setLevel('40 + 5 * trial()') };
    const lab = await study(PIPS, [experimentOf(fields)]);
    const first = await lab.run({ answers: '111' });
    const { trials, samplesOf } = await lab.resume(first.summary.id, '11111');
    for (const track of [0, 1]) {
      const levelsDb = trials
        .filter((each) => each.track === track)
        .map((each) => levelDbFs(samplesOf(each)));
      expect(levelsDb.map((db) => Math.round(db + 100))).toEqual([45, 50, 55, 60]);
    }
    expect(await verifyRun(lab.folder, first.summary.id)).toMatchObject({ checked: 8, differing: [] });
  });

  it('is checked for every trial before the run', async () => {
    const tooLoud = await checked({ ...FOUR, ...setLevel('lookup(trial(), 40, 40, 99, 40)') });
    expect(tooLoud.problems).toMatch(/trial 3.*ceiling/);
    const tooShort = await checked({ ...FOUR, ...setLevel('lookup(trial(), 40, 50, 60)') });
    expect(tooShort.problems).toContain('no finite number with trial() = 4');
  });
});
