import { expect, it } from 'vitest';
import { audiogramFigure } from '../../renderer/results/audiogram';
import { conditionColumns } from '../../renderer/results/condition-columns';
import { confusionFigure } from '../../renderer/results/confusion-matrix';
import { trackSpec } from '../../renderer/results/result-plots';
import { resultOf, summaryOf } from '../support/run-summaries';

const toneResult = (ear: 'left' | 'right', frequencyHz: number, threshold: number | null) =>
  resultOf(
    threshold,
    {},
    { audiogram: { ear, frequencyHz, noResponseAtDb: threshold === null ? 90 : null } },
  );

it('draws an audiogram in its usual form, and does not join a missing response', () => {
  const results = [
    toneResult('right', 1000, 20),
    toneResult('right', 4000, 60),
    toneResult('right', 2000, null),
    toneResult('right', 1000, 15),
    toneResult('left', 500, 5),
  ];
  const { spec } = audiogramFigure(summaryOf('A', results))!;
  expect(spec.x.ticks).toEqual([125, 250, 500, 1000, 2000, 4000, 8000]);
  expect(spec.y).toMatchObject({ range: [-10, 120], reversed: true });
  expect(spec.aspect).toBeCloseTo(7 / 6.5);
  expect(spec.traces).toMatchObject([
    { style: 'bold', x: [1000, 2000, 4000], y: [15, NaN, 60] },
    { colour: 'red', marker: 'circle', x: [1000, 1000, 4000], y: [20, 15, 60], unconnected: true },
    { arrow: 'left', x: [2000], y: [90], unconnected: true },
    { style: 'bold' },
    { colour: 'blue', marker: 'crossRot', x: [500], y: [5] },
    { arrow: 'right', x: [] },
  ]);
});

it('marks a threshold in doubt on an audiogram, in its notes and in its data, and shows no d′', () => {
  const doubtful = {
    ...toneResult('left', 2000, 5),
    condition: '2 kHz',
    reason: 'Too many false alarms.',
    measures: [...resultOf(5).measures, { id: 'dPrime', label: 'd′', unit: '', value: 1 }],
  };
  const summary = summaryOf('A', [toneResult('left', 1000, 20), doubtful]);
  const { spec, notes, rows } = audiogramFigure(summary)!;
  expect(spec.traces.filter(({ style }) => style === 'flags')).toMatchObject([{ x: [2000], y: [5] }]);
  expect(notes).toEqual([expect.stringContaining('question mark'), '• 2 kHz: Too many false alarms.']);
  expect(rows.map((row) => row.at(-1))).toEqual(['doubt', null, 'Too many false alarms.']);
  expect(conditionColumns(summary).map(({ title }) => title)).not.toContain('d′');
});

it('widens an audiogram for a point outside it, and keeps 20 dB to the octave', () => {
  const { spec } = audiogramFigure(summaryOf('A', [toneResult('left', 12_500, -15)]))!;
  expect(spec.x.ticks?.at(-1)).toBe(16_000);
  expect(spec.y.range).toEqual([-20, 120]);
  expect(spec.aspect).toBeCloseTo(8 / 7);
});

it('gives a confusion matrix the percentages of each row', () => {
  const result = resultOf(
    null,
    {},
    {
      confusion: {
        labels: ['up', 'down'],
        counts: [
          [6, 2],
          [0, 0],
        ],
      },
    },
  );
  const { spec, rows } = confusionFigure(summaryOf('A', [result]), result)!;
  expect(spec.matrix?.[0]).toEqual([
    { shade: 0.75, text: '6', note: '75 %' },
    { shade: 0.25, text: '2', note: '25 %' },
  ]);
  expect(rows.slice(1).map((row) => row.slice(-5, -1))).toEqual([
    ['up', 'up', 6, 75],
    ['up', 'down', 2, 25],
    ['down', 'up', 0, null],
    ['down', 'down', 0, null],
  ]);
});

it('has a column for the main measure and for each that has a value, with a proportion in percent', () => {
  const measures = [
    { id: 'new', label: 'Any', unit: 'ms', value: null },
    { id: 'hitRate', label: 'Hit rate', unit: 'proportion', value: 0.8 },
    { id: 'dPrime', label: 'd′', unit: '', value: null },
  ];
  const result = resultOf(null, {}, { measures });
  const cells = conditionColumns(summaryOf('A', [result])).map(
    ({ title, textOf }) => `${title} ${textOf(result)}`,
  );
  expect(cells).toEqual(['Any (ms) –', 'Hit rate (%) 80', 'Trials 40']);
});

it('names the rings of any track that has some', () => {
  const summary = { ...summaryOf('A', []), procedure: 'proportional' };
  const track = { condition: 'a', repeat: 1, values: [0, -2, 0], correct: [1, 0, 1], threshold: null };
  expect(trackSpec(summary, [{ ...track, reversals: [1] }]).title).toContain('rings: reversals');
  expect(trackSpec(summary, [{ ...track, reversals: [] }]).title).not.toContain('rings');
});
