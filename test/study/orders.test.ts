import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readRuns } from '../../main/services/results/stored-runs';
import { trialsOf } from '../../shared/model/run';
import { peopleForFullBalance, planOf } from '../../shared/model/study/orders';
import { countsOf, PIPS, study } from '../support/rehearsals';
import { parsedStudy, savedStudy, shortTest, stepsOf } from '../support/studies';

const LETTERS = [...'abcdefgh'];
const balanced = (names: string) => ({ order: 'balanced', steps: stepsOf(...names) });
const oneVisit = (steps: object[], rest: object = {}) => ({ visits: [{ name: 'v', steps }], ...rest });

function ordersOf(steps: object[], count?: number, rest?: object) {
  const design = parsedStudy(
    oneVisit(steps, rest),
    LETTERS.map((name) => shortTest(name)),
  );
  return range(count ?? peopleForFullBalance(design)).map((row) =>
    planOf(design, row)
      .map(({ content }) => content)
      .join(''),
  );
}

/** Every item must come equally often in each place, and equally often after each other item. */
function expectBalance(orders: string[], itemCount: number) {
  const places = countsOf(orders.flatMap((order) => [...order].map((item, place) => item + place)));
  const neighbours = countsOf(
    orders.flatMap((order) => range(1, itemCount).map((i) => order.slice(i - 1, i + 1))),
  );
  const share = orders.length / itemCount;
  expect(Object.values(places)).toEqual(Array(itemCount ** 2).fill(share));
  expect(Object.values(neighbours)).toEqual(Array(itemCount * (itemCount - 1)).fill(share));
}

describe('the order of steps', () => {
  it.each([
    [2, 2],
    [3, 6],
    [4, 4],
    [5, 10],
    [6, 6],
    [7, 14],
    [8, 8],
  ])('balances %i steps over %i people', (count, people) => {
    const orders = ordersOf([balanced(LETTERS.slice(0, count).join(''))]);
    expect(orders).toHaveLength(people);
    expectBalance(orders, count);
  });

  it.each([
    ['ab', 'cd', 4],
    ['abcd', 'efgh', 16],
    ['abc', 'defg', 24],
  ])('crosses the groups %s and %s over %i people', (first, second, people) => {
    const orders = ordersOf([balanced(first), balanced(second)]);
    expect(new Set(orders).size).toBe(people);
    expectBalance(
      orders.map((order) => order.slice(0, first.length)),
      first.length,
    );
    expectBalance(
      orders.map((order) => order.slice(first.length)),
      second.length,
    );
  });

  it('keeps a nested group together, and crosses it with the one around it', () => {
    const steps = [{ order: 'balanced', steps: [{ steps: stepsOf('a', 'b') }, balanced('cd')] }];
    expect(ordersOf(steps).sort()).toEqual(['abcd', 'abdc', 'cdab', 'dcab']);
  });

  it('shuffles a group evenly, in a way that follows from the study’s seed', () => {
    const steps = [{ experiment: 'd' }, { order: 'shuffled', steps: stepsOf(...'abc') }];
    const counts = countsOf(ordersOf(steps, 600));
    expect(Object.keys(counts).sort()).toEqual(['dabc', 'dacb', 'dbac', 'dbca', 'dcab', 'dcba']);
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(70);
    expect(ordersOf(steps, 20)).toEqual(ordersOf(steps, 20, { seed: 1 }));
    expect(ordersOf(steps, 20)).not.toEqual(ordersOf(steps, 20, { seed: 2 }));
  });
});

describe('an experiment’s balanced conditions', () => {
  const fields = { name: 'x', order: 'balanced', conditions: [...'pqrs'].map((name) => ({ name })) };
  const ofTrials = { ...fields, procedure: 'constant', target: 'a', trialsPerValue: 1 };
  const ofPlaylist = { ...fields, procedure: 'playlist', stimuli: ['a'], gapMs: 5 };
  const orderIn = (run) =>
    trialsOf(run)
      .map((trial) => 'pqrs'[trial.track ?? trial.conditionIndex])
      .join('');

  it.each([ofTrials, ofPlaylist])(
    'take the next row for each person outside a study: $procedure',
    async (experiment) => {
      const lab = await study(PIPS, [experiment]);
      const orders = [];
      for (const participant of 'ABCD') orders.push(orderIn((await lab.run({ participant })).run));
      expectBalance(orders, 4);
    },
  );

  it('are crossed with the groups of a study', async () => {
    const lab = await savedStudy(oneVisit([balanced('xy')]), [ofTrials, shortTest('y')]);
    for (const id of 'ABCDEFGH') await lab.visit(id, {});
    const { runs } = await readRuns(lab.place.folder);
    const byPlace = [0, 1].map((place) =>
      runs.filter(({ summary }, i) => summary.experiment === 'x' && i % 2 === place),
    );
    for (const alike of byPlace)
      expectBalance(
        alike.map(({ run }) => orderIn(run)),
        4,
      );
  });
});
