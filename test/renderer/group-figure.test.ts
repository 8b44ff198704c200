import { describe, expect, it } from 'vitest';
import type { Figure } from '../../renderer/results/figure';
import { defaultArrangement, type Arrangement } from '../../renderer/results/group/factors';
import { groupFigure } from '../../renderer/results/group/group-figure';
import { groupData } from '../../renderer/results/group/observations';
import type { RunSummary } from '../../shared/api/results';
import { resultOf, summaryOf } from '../support/run-summaries';

function figureOf(runs: RunSummary[], arrangement?: Arrangement): Figure {
  const data = groupData(runs[0], runs);
  return groupFigure(runs[0], data, arrangement ?? defaultArrangement(data.observations));
}

const tracesOf = ({ spec }: Figure, style: string) => spec.traces.filter((trace) => trace.style === style);
const runOf = (participant: string, thresholds: (number | null)[], rest: Partial<RunSummary> = {}) =>
  summaryOf(
    participant,
    thresholds.map((threshold, c) => resultOf(threshold, { c })),
    rest,
  );

describe('the group’s mean', () => {
  it('averages each participant’s runs first', () => {
    // A's mean is 20, so the group's is 30 and not 25. The standard error of two values is half their distance.
    const figure = figureOf([runOf('A', [10]), runOf('A', [20]), runOf('A', [30]), runOf('B', [40])]);
    expect(tracesOf(figure, 'individual').map(({ name, y }) => [name, y])).toEqual([
      ['A', [20]],
      ['B', [40]],
    ]);
    expect(tracesOf(figure, 'mean')[0].y).toEqual([30]);
    expect(tracesOf(figure, 'errorBars')[0].y).toEqual([20, 40, NaN]);
    expect(figure.rows.map((row) => row.slice(4, -2))).toEqual([
      ['c', 'series', 'participant', 'n', 'value', 'standard_error', 'low', 'high'],
      [0, 'participant', 'A', 3, 20, null, null, null],
      [0, 'participant', 'B', 1, 40, null, null, null],
      [0, 'mean', null, 2, 30, 10, 20, 40],
    ]);
  });

  it('is geometric, on a log axis, if thresholds are compared by their ratios', () => {
    // A's geometric mean is 2. With B's 8 that gives 4, and a factor of 2 either way.
    const log = { isLogarithmic: true };
    const figure = figureOf([
      runOf('A', [1], log),
      runOf('A', [4], log),
      runOf('B', [8], log),
      runOf('C', [0], log),
    ]);
    expect(tracesOf(figure, 'mean')[0].y).toEqual([expect.closeTo(4)]);
    expect(tracesOf(figure, 'errorBars')[0].y).toEqual([expect.closeTo(2), expect.closeTo(8), NaN]);
    expect(figure.spec.y.log).toBe(true);
    expect(figure.notes).toEqual(['Left out: 1 threshold of zero or less.']);
  });

  it('has no error bar where there is one participant', () => {
    const figure = figureOf([runOf('A', [10, 20]), runOf('A', [14, 22]), runOf('B', [null, 23])]);
    expect(tracesOf(figure, 'errorBars')[0].x).toEqual([1, 1, 1]);
    expect(figure.notes).toContain('The points have 1 to 2 participants.');
  });

  it('leaves out what must not be averaged, and says so', () => {
    const figure = figureOf([
      runOf('A', [99], { excluded: true }),
      runOf('A', [10]),
      runOf('B', [99], { simulated: true }),
      runOf('C', [99], { unit: 'dB HL' }),
      runOf('D', [99], { procedure: 'quest' }),
      runOf('E', [99], { experimentId: 'another' }),
    ]);
    expect(tracesOf(figure, 'mean')[0].y).toEqual([10]);
    expect(figure.notes).toEqual([
      'Left out: 1 excluded run; 2 runs with another task, procedure, variable, unit or scale.',
    ]);
  });
});

describe('designs and doubts in the group’s plot', () => {
  const runs = [runOf('A', [10]), runOf('B', [20]), runOf('C', [60], { designHash: 'second' })];

  it('keeps a design apart until it is joined', () => {
    expect(tracesOf(figureOf(runs), 'mean')[0].y).toEqual([15]);
    expect(figureOf(runs).notes).toEqual(['Left out: 1 run with another design.']);
    const data = groupData(runs[0], runs, ['second']);
    const joined = groupFigure(runs[0], data, defaultArrangement(data.observations), ['It differs.']);
    expect([tracesOf(joined, 'mean')[0].y, joined.notes]).toEqual([[30], ['It differs.']]);
  });

  it('marks a flagged result, that of an aborted run, and each mean that holds one or lacks one', () => {
    const flagged = resultOf(30, { c: 0 }, { reason: 'It lies on a limit.' });
    const unheard = resultOf(null, { c: 1 }, { reason: 'No response.' });
    const figure = figureOf([
      runOf('A', [10, 11, 12, 13]),
      summaryOf('B', [flagged, unheard, resultOf(32, { c: 2 }), resultOf(33, { c: 3 })]),
      summaryOf('C', [resultOf(52, { c: 2 })], { status: 'aborted' }),
    ]);
    // B and C, and then the means at 0, 1 and 2.
    expect(tracesOf(figure, 'flags')).toMatchObject([{ x: [0, 2, 0, 1, 2], y: [30, 52, 20, 11, 32] }]);
    expect(figure.notes.slice(1)).toEqual([
      expect.stringContaining('a result in doubt'),
      '• B in “0”: It lies on a limit.',
      '• C in “2”: The run is aborted.',
      expect.stringContaining('lacks a result'),
      '• B in “1”: No response.',
    ]);
    const doubted = figure.rows.slice(1).filter((row) => row.at(-2) !== null);
    expect(doubted.map((row) => row.slice(4, 7).join())).toEqual([
      '0,participant,B',
      '0,mean,',
      '1,mean,',
      '2,participant,C',
      '2,mean,',
      '1,no result,B',
    ]);
  });

  it('draws the right ear red, whichever comes first', () => {
    const results = ['right', 'left'].flatMap((ear) => [500, 1000].map((hz) => resultOf(1, { hz, ear })));
    const means = tracesOf(figureOf([summaryOf('A', results)]), 'mean');
    expect(means.map(({ label, colour }) => `${label} ${colour}`)).toEqual(['right red', 'left blue']);
  });
});

describe('the factors', () => {
  const crossed = [2000, 1000].flatMap((hz) =>
    [1, -1, 0].map((c) => resultOf(hz / 100 + c, { hz, probeHz: 2 * hz, c })),
  );

  it('put the number with the most values on the axis, with a line for each value of the next', () => {
    const figure = figureOf([summaryOf('A', crossed)]);
    expect(figure.spec.legendTitle).toBe('hz');
    expect(tracesOf(figure, 'mean')).toMatchObject([
      { label: '1000', x: [-1, 0, 1], y: [9, 10, 11], unconnected: false },
      { label: '2000', x: [-1, 0, 1], y: [19, 20, 21], unconnected: false },
    ]);
    expect(figure.notes).toEqual([]);
  });

  it('can be averaged over, which the plot then says', () => {
    const figure = figureOf([summaryOf('A', crossed)], { x: 'c', lines: [] });
    expect(tracesOf(figure, 'mean')).toMatchObject([{ y: [14, 15, 16] }]);
    expect(figure.notes).toEqual(['Some points average different conditions.']);
  });

  it('are not averaged over unasked if there are three', () => {
    const results = [0, 1, 2].flatMap((c) =>
      ['left', 'right'].flatMap((ear) => [40, 60].map((db) => resultOf(db, { c, ear, db }))),
    );
    const labels = tracesOf(figureOf([summaryOf('A', results)]), 'mean').map(({ label }) => label);
    expect(labels.sort()).toEqual(['left, 40', 'left, 60', 'right, 40', 'right, 60']);
  });

  it('give unconnected points by condition if none is a number that is studied', () => {
    const results = [
      resultOf(1, { target: 'up', 'rules start': 40 }),
      resultOf(2, { target: 'down', 'rules start': 80 }),
    ];
    const figure = figureOf([summaryOf('A', results), summaryOf('B', results)]);
    expect(figure.spec.x.categories).toEqual(['up, 40', 'down, 80']);
    const joined = figure.spec.traces.filter(
      ({ style, unconnected }) => style !== 'errorBars' && !unconnected,
    );
    expect(joined).toEqual([]);
  });

  it('keep their axis if a pilot run did not have them', () => {
    const figure = figureOf([runOf('A', [10, 20]), summaryOf('pilot', [resultOf(5)])]);
    expect(tracesOf(figure, 'mean')).toMatchObject([{ x: [0, 1], y: [10, 20] }]);
    expect(figure.notes).toEqual(['Left out: 1 result without c.']);
  });

  it.each([
    [[250, 500, 1000, 4000], true],
    [[10, 20, 30, 40, 50], false],
    [[0, 1, 10, 100], false],
  ])('with the values %j have a log axis: %s', (values, isLog) => {
    const figure = figureOf([
      summaryOf(
        'A',
        values.map((x) => resultOf(1, { x })),
      ),
    ]);
    expect(Boolean(figure.spec.x.log)).toBe(isLog);
  });
});
