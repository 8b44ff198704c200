import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { scratch } from '../support/project';
import { countsOf, pip, study } from '../support/rehearsals';
import { bursts, component, db } from '../support/signal';
import {
  digitOf,
  DIGITS,
  hzOfDigit,
  PLACES,
  REPORT_TRIPLETS,
  TONE_DIGITS,
  triplets,
  writeCorpus,
} from '../support/speech';

const { stimuli: TRIPLETS } = triplets();
const [CORPUS] = TRIPLETS;

async function drawsOf(pickFields: object, trialsPerValue: number, rest: object = {}) {
  const pick = { name: 'first', kind: 'pick', corpus: 'digits', ...pickFields };
  const experiment = {
    ...REPORT_TRIPLETS,
    target: 'first',
    ask: REPORT_TRIPLETS.ask.slice(0, 1),
    trialsPerValue,
    ...rest,
  };
  const { trials } = await (await study([CORPUS, pick], [experiment])).run();
  return Object.assign(
    trials.map(({ items }) => digitOf(items.first)),
    { trials },
  );
}

describe('a pick', () => {
  it('uses its whole pool before any item comes again', async () => {
    const drawn = await drawsOf({}, 30);
    const passes = [0, 10, 20].map((start) => drawn.slice(start, start + 10));
    for (const pass of passes) expect(pass.toSorted()).toEqual(DIGITS);
    expect(new Set(passes.map(String)).size).toBe(3);
  });

  it('follows the list, or draws freely and evenly', async () => {
    expect((await drawsOf({ draw: 'in-order' }, 13)).join('')).toBe('0123456789012');
    const free = await drawsOf({ draw: 'random' }, 400);
    expect(new Set(free.slice(0, 10)).size).toBeLessThan(10);
    // The binomial SD is 6.
    expect(Object.values(countsOf(free)).filter((count) => Math.abs(count - 40) < 20)).toHaveLength(10);
  });

  it('gives each condition its own list, also if the pick names none', async () => {
    const conditions = ['A', 'B'].map((value) => ({
      name: value,
      set: [{ stimulus: 'first', field: 'where.list', value }],
    }));
    for (const fields of [{}, { where: { list: 'A' } }]) {
      const { trials } = await drawsOf(fields, 5, { conditions, interleave: true });
      const listOf = (number: number) =>
        trials.filter(({ track }) => track === number).map(({ items }) => digitOf(items.first));
      expect([0, 1].map((number) => listOf(number).sort().join(''))).toEqual(['01234', '56789']);
    }
  });

  it('keeps to `unlike` in every trial, even where only one order is left', async () => {
    const { stimuli } = triplets({}, TONE_DIGITS.slice(0, 3));
    const onlyZero = stimuli.with(3, { ...stimuli[3], where: { digit: 0 } });
    const experiment = { ...REPORT_TRIPLETS, ask: REPORT_TRIPLETS.ask.slice(0, 2), trialsPerValue: 20 };
    const { trials } = await (await study(onlyZero, [experiment])).run();
    const said = trials.map(({ items }) => PLACES.map((place) => digitOf(items[place])).join(''));
    expect(countsOf(said)).toEqual({ 120: 10, 210: 10 });
  });

  it('draws from a list of stimuli for each interval, at its own level', async () => {
    const pips = [1000, 2000, 3000].map((frequencyHz) => pip(`${frequencyHz}`, { frequencyHz }));
    const pick = {
      name: 'any',
      kind: 'pick',
      stimuli: ['1000', '2000', '3000'],
      per: 'interval',
      levelDb: 50,
    };
    const experiment = {
      name: 'x',
      procedure: 'constant',
      target: 'any',
      reference: 'any',
      intervals: 3,
      gapMs: 10,
      trialsPerValue: 4,
    };
    const { trials, samplesOf } = await (await study([...pips, pick], [experiment])).run();
    for (const trial of trials) {
      expect(trial.items.any.toSorted()).toEqual(pick.stimuli);
      for (const [i, name] of trial.items.any.entries()) {
        const interval = samplesOf(trial).subarray(960 * i, 960 * i + 480);
        expect(db(component(interval, Number(name), 48_000).amplitude)).toBeCloseTo(-50, 2);
      }
    }
  });

  it('stands in a playlist and in a background', async () => {
    const experiment = {
      name: 'x',
      procedure: 'playlist',
      stimuli: ['first'],
      repeats: 10,
      gapMs: 20,
      background: 'hum',
    };
    const hum = { name: 'hum', kind: 'pick', stimuli: ['low', 'high'] };
    const stimuli = [...TRIPLETS, pip('low', { frequencyHz: 100 }), pip('high', { frequencyHz: 200 }), hum];
    const { folder, run } = await study(stimuli, [experiment]);
    const { trials, summary } = await run();
    expect(trials.map(({ items }) => digitOf(items.first)).sort()).toEqual(DIGITS);
    expect(new Set(trials.map(({ items }) => items.hum)).size).toBe(1);
    expect((await verifyRun(folder, summary.id)).differing).toEqual([]);
  });
});

describe('the sound of a trial', () => {
  it.each([
    ['keeps the levelling of a corpus', -20, (digit: number) => -40 - digit],
    ['scales each file by its own level if there is no reference', null, () => -40],
  ])('%s, and holds the items that are logged', async (_, referenceDbFs, expectedDbFs) => {
    const stimuli = TRIPLETS.with(0, { ...CORPUS, referenceDbFs });
    const { trials, samplesOf } = await (
      await study(stimuli, [{ ...REPORT_TRIPLETS, trialsPerValue: 4 }])
    ).run();
    for (const trial of trials) {
      const samples = samplesOf(trial);
      let start = 0;
      for (const digit of PLACES.map((place) => Number(digitOf(trial.items[place])))) {
        const word = samples.subarray(start, start + 4800 + 480 * digit);
        expect(db(component(word, hzOfDigit(digit), 48_000).amplitude)).toBeCloseTo(expectedDbFs(digit), 3);
        start += word.length + 2400;
      }
      expect(samples).toHaveLength(start - 2400);
    }
  });

  it('has a noise that lasts until its tail after the words', async () => {
    const noise = { name: 'noise', kind: 'noise', spectrum: 'white', levelDb: 50, durationMs: 50, rampMs: 5 };
    const parts = [
      { stimulus: 'noise', tailMs: 200 },
      { stimulus: 'triplet', onsetMs: 300 },
    ];
    const experiment = { ...REPORT_TRIPLETS, target: 'in noise', trialsPerValue: 3 };
    const { trials, samplesOf } = await (
      await study([...TRIPLETS, noise, { name: 'in noise', kind: 'mix', parts }], [experiment])
    ).run();
    for (const trial of trials) {
      const wordsMs = PLACES.reduce(
        (total, place) => total + 100 + 10 * Number(digitOf(trial.items[place])),
        100,
      );
      expect(bursts(samplesOf(trial), 10)).toEqual([
        { start: expect.closeTo(0, -1), end: expect.closeTo(48 * (500 + wordsMs), -1) },
      ]);
    }
  });

  it('takes a long masker from a random place, which is logged', async () => {
    // A tone of 1 Hz tells the time by its phase.
    const folder = scratch();
    writeCorpus(folder, [{ file: 'long.wav', hz: 1, ms: 4000, labels: { any: 'x' } }]);
    const long = {
      name: 'long',
      kind: 'file',
      path: join(folder, 'long.wav'),
      referenceDbFs: -20,
      levelDb: 60,
      rampMs: 5,
    };
    const parts = [
      { stimulus: 'long', tailMs: 0 },
      { stimulus: 'first', onsetMs: 100 },
    ];
    const experiment = {
      ...REPORT_TRIPLETS,
      target: 'masked',
      ask: REPORT_TRIPLETS.ask.slice(0, 1),
      trialsPerValue: 5,
    };
    const { trials, samplesOf } = await (
      await study([...TRIPLETS, long, { name: 'masked', kind: 'mix', parts }], [experiment])
    ).run();
    expect(new Set(trials.map(({ stretchStartsMs }) => stretchStartsMs.long)).size).toBe(5);
    for (const trial of trials) {
      const timeS = (trial.stretchStartsMs.long + 50) / 1000;
      expect(samplesOf(trial)[2400]).toBeCloseTo(0.01 * Math.sin(2 * Math.PI * timeS), 6);
    }
  });
});

describe('a stored run with a corpus', () => {
  it('resumes with the same items, and is rebuilt, after the corpus has gone', async () => {
    const { stimuli, folder: recordings } = triplets();
    const { run, resume, folder, path } = await study(stimuli, [{ ...REPORT_TRIPLETS, trialsPerValue: 14 }]);
    const whole = await run({ answers: '1'.repeat(14) });
    const begun = await run({ answers: '11111', participant: 'Q' });
    expect(begun.trials).toHaveLength(5);
    rmSync(recordings, { recursive: true });
    const resumed = await resume(begun.summary.id, '1'.repeat(9));
    const essence = ({ trials }) => trials.map(({ items, hash }) => [items, hash]);
    expect(essence(resumed)).toEqual(essence(whole));
    expect(await verifyRun(folder, begun.summary.id)).toMatchObject({ differing: [], checked: 14 });
    // Two runs hold each recording once, and one table.
    const copies = readdirSync(join(`${path}-data`, 'sounds')).map((name) => name.split('.').at(-1));
    expect(Object.values(countsOf(copies)).sort()).toEqual([1, 10]);
    expect(JSON.stringify(whole.run.header)).not.toContain('7.wav');
  });

  it('draws other items with another seed', async () => {
    const { run } = await study(TRIPLETS, [{ ...REPORT_TRIPLETS, trialsPerValue: 3 }]);
    const orders = [];
    for (const seed of range(3))
      orders.push(JSON.stringify((await run({ seed })).trials.map(({ items }) => items)));
    expect(new Set(orders).size).toBe(3);
  });
});
