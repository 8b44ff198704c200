import { expect, it } from 'vitest';
import { formFactorsOf } from '../../renderer/results/group/form-factors';
import { canSkip, experimentsThatNeed } from '../../renderer/study/run/skipping';
import { planOf } from '../../shared/model/study/orders';
import { parsedStudy, shortTest, TWO_VISITS } from '../support/studies';

it('names the experiments that need a step, and lets no consent be skipped', () => {
  const using = (name: string, formula: string) =>
    shortTest(name, { set: [{ stimulus: 'a', field: 'frequencyHz', formula }] });
  const design = parsedStudy(TWO_VISITS, [
    shortTest('quiet'),
    using('x', 'threshold("quiet")'),
    using('y', 'participant("age")'),
  ]);
  const steps = planOf(design, 0).map((step) => ({ ...step, state: 'todo' }));
  const firstSteps = steps.slice(0, 3);
  expect(firstSteps.map((step) => experimentsThatNeed(step, { steps }, design))).toEqual([['y'], ['x'], []]);
  expect(firstSteps.map((step) => canSkip(step, design))).toEqual([false, true, true]);
});

it('plots a run at the latest answer up to its visit, and never at a private one', () => {
  const answers = [
    { field: 'age', visitId: 'a', value: 30 },
    { field: 'email', visitId: 'a', value: 'x', isPrivate: true },
    { field: 'age', visitId: 'c', value: 31 },
  ];
  const steps = [...'abc'].map((visitId) => ({ visitId }));
  const factorsOf = formFactorsOf([{ id: 'P', simulated: false, answers, steps }]);
  const values = steps.map((step) =>
    factorsOf({ participant: 'P', simulated: false, step }).map(({ value }) => value),
  );
  expect(values).toEqual([[30], [30], [31]]);
});
