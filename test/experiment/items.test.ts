import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { taskOf } from '../../main/experiment/tasks';
import { trialRows } from '../../main/formats/trial-rows';
import { checked, contextOf, experimentOf, study } from '../support/rehearsals';
import {
  digitOf,
  LEVEL_OF_DIGITS,
  PLACES,
  REPORT_TRIPLETS,
  TONE_DIGITS,
  triplets,
  writeWord,
} from '../support/speech';

const { stimuli: TRIPLETS } = triplets();

describe('the task items', () => {
  it('logs the response and the score, and measures each position and each item', async () => {
    const { run } = await study(TRIPLETS, [{ ...REPORT_TRIPLETS, trialsPerValue: 4 }]);
    const { trials, result, run: stored } = await run({ responses: [3, 2, 0, 1] });
    expect(trials.map(({ score, correct }) => [score, correct])).toEqual(
      [3, 2, 0, 1].map((right) => [{ right, of: 3 }, right === 3]),
    );
    expect(trials[0].response).toEqual(PLACES.map((place) => digitOf(trials[0].items[place])));
    const measures = Object.fromEntries(result.measures.map(({ id, value }) => [id, value]));
    expect(measures).toMatchObject({
      percentCorrect: 25,
      percentPartsCorrect: 50,
      position1: 75,
      position2: 50,
      position3: 25,
    });
    const reports = trials.flatMap(({ items, response }) =>
      PLACES.map((place, i) => [items[place], response[i]]),
    );
    for (const [file] of reports) {
      const own = reports.filter(([each]) => each === file);
      const rightCount = own.filter(([, text]) => text === digitOf(file)).length;
      expect(measures[`item_${file}`]).toBeCloseTo((100 * rightCount) / own.length, 6);
    }
    const cells = Object.entries(trialRows(stored)[1]).map(([column, cell]) => [
      column.replace('+', ''),
      cell,
    ]);
    expect(Object.fromEntries(cells)).toMatchObject({
      item_second: trials[1].items.second,
      score_right: 2,
      score_of: 3,
    });
  });

  it.each([
    ['The boy fell.', 'the BOY, fell!', 3, 3],
    ['The boy fell.', 'fell boy', 2, 3],
    ['the cat and the dog', 'the cat', 2, 5],
    ['one two', 'one one one', 1, 2],
    ['It’s Straße', 'its STRASSE', 2, 2],
    ['caf\u00e9', 'cafe\u0301', 1, 1],
    ['caf\u00e9', 'cafe', 0, 1],
    ['well-known', 'well known', 2, 2],
    ['anything', '', 0, 1],
  ])('scores "%s" against the typed "%s"', (expected, typed, right, of) => {
    const task = taskOf(
      experimentOf({ ...REPORT_TRIPLETS, entry: 'typed', ask: REPORT_TRIPLETS.ask.slice(0, 1) }),
    );
    expect(task.score({ expected: [expected] }, [typed])).toEqual({ right, of });
  });

  it('refuses more right parts than there are', async () => {
    const { run } = await study(TRIPLETS, [REPORT_TRIPLETS]);
    await expect(run({ responses: [4] })).rejects.toThrow('from 0 up to 3');
  });
});

describe('the check before a speech test', () => {
  const check = (stimuli: object[], fields: object = {}) =>
    checked({ ...REPORT_TRIPLETS, ...fields }, stimuli);
  const withFirst = (fields: object) => TRIPLETS.with(1, { ...TRIPLETS[1], ...fields });

  it('passes a sound design', async () => {
    expect(await check(TRIPLETS)).toMatchObject({ problems: '', warnings: '' });
  });

  it.each([
    [{ where: { list: 'C' } }, /"first".*Its pool is empty. No item’s list is C. The values are: A, B/],
    [{ where: { lst: 'A' } }, /"first".*No item has the label "lst". The labels are: digit, list/],
    [{ where: { list: 'A', digit: 7 } }, /No item has the wanted list and digit together/],
    [{ corpus: null }, /"first".*Its pool is empty/],
    [{ corpus: 'triplet' }, /"triplet" is not a corpus|cycle/],
    [{ unlike: [{ pick: 'second', by: ['talker'] }] }, /No item has the label "talker"/],
  ])('names a pick with %j', async (fields, message) => {
    expect((await check(withFirst(fields))).problems).toMatch(message);
  });

  it('names a demand that cannot be met', async () => {
    const { stimuli } = triplets({}, TONE_DIGITS.slice(0, 2));
    expect((await check(stimuli)).problems).toMatch(
      /"third": No item of its pool can differ from "first" in "digit", and from "second"/,
    );
  });

  it('names files that are missing, broken or silent', async () => {
    const { stimuli, folder } = triplets();
    rmSync(join(folder, '3.wav'));
    writeFileSync(join(folder, '4.wav'), 'text');
    writeWord(folder, { ...TONE_DIGITS[5], dbFs: -Infinity });
    const { problems } = await check(stimuli);
    for (const part of ['3.wav is missing', '4.wav cannot be read', '5.wav is silent'])
      expect(problems).toContain(part);
  });

  it('shows its progress through a large corpus, and can be cancelled', async () => {
    const words = Array.from({ length: 400 }, (_, i) => ({ ...TONE_DIGITS[i % 10], file: `${i}.wav` }));
    const cancelling = new AbortController();
    const fractions: number[] = [];
    const onProgress = (fraction: number) => {
      fractions.push(fraction);
      cancelling.abort();
    };
    const checking = checkRun(contextOf(triplets({}, words).stimuli), experimentOf(REPORT_TRIPLETS), {
      signal: cancelling.signal,
      progress: onProgress,
    });
    await expect(checking).rejects.toThrow('aborted');
    expect(fractions[0]).toBeLessThan(0.9);
  });

  it('names the files that lack a label', async () => {
    const { stimuli } = triplets(
      {},
      TONE_DIGITS.with(6, { ...TONE_DIGITS[6], labels: { digit: '', list: 'B' } }),
    );
    expect((await check(stimuli)).problems).toContain('6.wav has no digit');
  });

  it('refuses mixed sample rates, or warns of them if they may be converted', async () => {
    const words = TONE_DIGITS.with(2, { ...TONE_DIGITS[2], rateHz: 16_000 });
    expect((await check(triplets({}, words).stimuli)).problems).toContain(
      'there are files at 16000 Hz (2.wav)',
    );
    expect(await check(triplets({ resample: true }, words).stimuli)).toMatchObject({
      problems: '',
      warnings: expect.stringContaining('16000 Hz (2.wav)'),
    });
  });

  it('warns of a reference that is far from the files', async () => {
    // The mean power of −20 to −29 dB is −23.6 dB.
    expect((await check(triplets({ referenceDbFs: -30 }).stimuli)).warnings).toMatch(
      /average -23.6 dBFS.*6.4 dB above the level/,
    );
    expect((await check(triplets({ referenceDbFs: -10 }).stimuli)).warnings).toContain(
      '13.6 dB below the level',
    );
  });

  it('warns of a noise that ends before the longest item', async () => {
    const warningsWith = async (durationMs: number, tailMs: number | null) => {
      const parts = [{ stimulus: 'noise', tailMs }, { stimulus: 'first' }];
      const stimuli = [
        ...TRIPLETS,
        { name: 'noise', kind: 'noise', levelDb: 50, durationMs },
        { name: 'both', kind: 'mix', parts },
      ];
      return (await check(stimuli, { target: 'both', ask: REPORT_TRIPLETS.ask.slice(0, 1) })).warnings;
    };
    // The words last 100 to 190 ms.
    expect(await warningsWith(150, null)).toContain('The noise "noise" ends before the speech does');
    expect([await warningsWith(190, null), await warningsWith(150, 0)]).toEqual(['', '']);
  });

  it('warns of sentences that come again', async () => {
    const { stimuli } = triplets(
      {},
      TONE_DIGITS.map((word) => ({ ...word, labels: { digit: `number ${word.labels.digit}` } })),
    );
    const warningsAt = async (trialsPerValue: number) =>
      (await check(stimuli, { entry: 'typed', trialsPerValue })).warnings;
    expect([await warningsAt(10), await warningsAt(11)]).toEqual([
      '',
      expect.stringContaining('10 sentences for 11 trials'),
    ]);
  });

  it('finds the one recording that passes the ceiling, wherever it stands', async () => {
    const fields = { vary: LEVEL_OF_DIGITS, values: [60, 80] };
    expect((await check(TRIPLETS, fields)).problems).toBe('');
    for (const place of [0, 5, 9]) {
      const { stimuli } = triplets({}, TONE_DIGITS.with(place, { ...TONE_DIGITS[place], dbFs: -8 }));
      expect((await check(stimuli, fields)).problems).toMatch(/92(\.0)? dB SPL.*ceiling/);
    }
  });

  it.each([
    [{ ask: [] }, 'Choose what the listener reports'],
    [{ target: 'first' }, '"first" does not play it in every trial'],
    [{ ask: [{ pick: 'first', label: 'word' }] }, 'No item has the label "word"'],
    [
      {
        scoring: 'each',
        procedure: 'staircase',
        vary: LEVEL_OF_DIGITS,
        staircase: { start: 60, min: 0, max: 70, steps: [2], reversals: [4] },
      },
      'cannot score each part',
    ],
  ])('refuses the task with %j', async (fields, message) => {
    expect((await check(TRIPLETS, fields)).problems).toContain(message);
  });
});
