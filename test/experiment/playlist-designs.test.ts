import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { PlaylistItems } from '../../main/experiment/playlists/playlist-items';
import { orderFault } from '../../main/experiment/playlists/playlist-order';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { trialRows } from '../../main/formats/trial-rows';
import { tone } from '../support/project';
import { checked, contextOf, countsOf, experimentOf, pip, PIPS, rehearse } from '../support/rehearsals';
import { bursts, component, db, largest } from '../support/signal';

const playlist = (fields: object) => ({ procedure: 'playlist', stimuli: ['a', 'b'], gapMs: 50, ...fields });
const HUM = tone({ name: 'hum', frequencyHz: 200, levelDb: 50 });
const levelOfHum = (levelDb: number) => ({
  name: `${levelDb}`,
  set: [{ stimulus: 'hum', field: 'levelDb', value: levelDb }],
});

function namesOf(fields: object, seed = 1) {
  const items = new PlaylistItems(experimentOf(playlist(fields)), seed, contextOf(PIPS));
  return Array.from({ length: items.length }, (_, i) => items.at(i).stimulus);
}

describe('the order of a playlist', () => {
  it('keeps all spaced stimuli apart, whatever their counts, and warns if one is left out', async () => {
    const fields = {
      stimuli: [],
      counts: { a: 80, b: 12, c: 8 },
      minBetween: 3,
      order: 'shuffled',
      repeats: 4,
    };
    const places = namesOf({ ...fields, spaced: ['b', 'c'] }).flatMap((name, i) => (name === 'a' ? [] : i));
    expect(places).toHaveLength(80);
    expect(Math.min(...places.slice(1).map((place, i) => place - places[i]))).toBe(4);
    expect((await checked(playlist(fields), [...PIPS, pip('c')])).warnings).toContain('"b" is rare too');
  });

  it('never repeats a stimulus, also between repeats, or else is refused', () => {
    const designs = fc.record({
      counts: fc.record({
        a: fc.integer({ min: 1, max: 9 }),
        b: fc.integer({ min: 1, max: 6 }),
        c: fc.integer({ min: 1, max: 3 }),
      }),
      repeats: fc.integer({ min: 1, max: 40 }),
      minBetween: fc.integer({ min: 0, max: 2 }),
      order: fc.constantFrom('shuffled', 'fixed'),
    });
    let allowedCount = 0;
    const property = fc.property(designs, fc.nat(), (design, seed) => {
      const fields = { ...design, stimuli: [], noRepeats: true };
      const counts = Object.values(design.counts);
      const fault = orderFault(experimentOf(playlist(fields)));
      const isPossible =
        2 * Math.max(...counts) <= counts[0] + counts[1] + counts[2] + Number(design.repeats === 1);
      if (design.minBetween === 0 && design.order === 'shuffled') expect(fault === null).toBe(isPossible);
      if (fault !== null) return;
      allowedCount++;
      const names = namesOf(fields, seed);
      expect(names.filter((name, i) => name === names[i - 1])).toEqual([]);
      expect(names.filter((name) => name === 'a')).toHaveLength(counts[0] * design.repeats);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
    expect(allowedCount).toBeGreaterThan(60);
  });

  it('is the same from any place, as after a resume', () => {
    const fields = { stimuli: ['a', 'b', 'c'], order: 'shuffled', repeats: 100, noRepeats: true };
    const items = new PlaylistItems(experimentOf(playlist(fields)), 1, contextOf(PIPS));
    expect([297, 298, 299].map((i) => items.at(i).stimulus)).toEqual(namesOf(fields).slice(-3));
  });
});

describe('a playlist', () => {
  it('codes the polarity in its pulses', () => {
    const fields = {
      repeats: 2,
      alternatePolarity: true,
      trigger: true,
      triggerMs: 1,
      triggerCodesPolarity: true,
    };
    const pulsesOf = (triggerCoding: string) => {
      const { trigger, frames } = new PlaylistPlan(
        contextOf(PIPS),
        experimentOf(playlist({ ...fields, triggerCoding })),
        1,
      ).segment(0);
      const samples = read(trigger!, 0, frames);
      return bursts(samples).map(({ start, end }) => [Math.round((end - start) / 48), samples[start]]);
    };
    expect(pulsesOf('length').map(([ms]) => ms)).toEqual([1, 3, 2, 4]);
    expect(pulsesOf('height').map(([, height]) => height)).toEqual([0.25, 0.75, 0.5, 1]);
  });

  it('plays each condition in each repeat, with the variables that it logs', async () => {
    const fields = playlist({
      stimuli: ['a'],
      repeats: 6,
      order: 'shuffled',
      variables: [
        { name: 'baseDb', formula: '0' },
        { name: 'roveDb', formula: 'uniform(-5, 5)' },
        { name: 'ms', formula: '40 + 10 * trial()' },
      ],
      set: [
        { stimulus: 'a', field: 'levelDb', formula: 'baseDb + roveDb' },
        { stimulus: 'a', field: 'durationMs', formula: 'ms' },
      ],
      conditions: [40, 70].map((value) => ({ name: `at ${value}`, set: [{ variable: 'baseDb', value }] })),
    });
    const { run, trials, samplesOf } = await rehearse(fields);
    const rows = trialRows(run);
    expect(Object.values(countsOf(rows.map((row) => row['+playlist_condition'])))).toEqual([6, 6]);
    for (const [i, row] of rows.entries()) {
      const samples = samplesOf(trials[i]);
      expect(db(largest(samples)) + 100).toBeCloseTo(
        Number(row['+playlist_condition'].slice(3)) + row.roveDb,
        2,
      );
      expect(samples).toHaveLength(48 * (50 + 10 * Math.floor(i / 2)));
      if (i > 0) expect(row.sample - rows[i - 1].sample).toBe(48 * (rows[i - 1].ms + 50));
    }
  });

  it('has its background in one stream for as long as that stays the same, and counts its dose', async () => {
    const fields = playlist({
      background: 'hum',
      gapMs: 200,
      conditions: [levelOfHum(50), { ...levelOfHum(50), name: 'again' }, levelOfHum(80)],
    });
    const plan = new PlaylistPlan(contextOf([...PIPS, HUM]), experimentOf(fields), 1);
    for (const [firstIndex, count, levelDb] of [
      [0, 4, 50],
      [4, 2, 80],
    ]) {
      const { card, frames, onsetFrames } = plan.segment(firstIndex);
      const samples = read(card.left, 0, frames);
      expect([onsetFrames.length, onsetFrames[0], samples.at(-1)]).toEqual([
        count,
        24_000,
        expect.closeTo(0, 9),
      ]);
      expect(db(component(samples.subarray(4800, 52_800), 200, 48_000).amplitude) + 100).toBeCloseTo(
        levelDb,
        1,
      );
    }
    const quiet = PIPS.map((each) => ({ ...each, levelDb: 0 }));
    const { trials } = await rehearse(fields, {}, [...quiet, HUM]);
    expect(trials.map(({ segment }) => segment)).toEqual([0, 0, 0, 0, 1, 1]);
    expect(trials[4].onsetS - trials[3].onsetS).toBeGreaterThanOrEqual(1);
    // 80 dB SPL at 200 Hz is 69.15 dB(A), and 85 dB(A) for eight hours is 100 %.
    const expectedPercent = (100 * 10 ** ((69.15 - 85) / 10) * plan.segment(4).frames) / 48_000 / 28_800;
    expect((trials[4].dosePercent.left + trials[5].dosePercent.left) / expectedPercent).toBeCloseTo(1, 1);
  });

  it.each([
    [
      { background: 'hum', conditions: [levelOfHum(50), levelOfHum(89.9)] },
      /Condition "89.9", stimulus "a".* ceiling/,
    ],
    [
      {
        variables: [{ name: 'x', formula: 'uniform(50, 99)' }],
        set: [{ stimulus: 'b', field: 'levelDb', formula: 'x' }],
      },
      /x = 99, stimulus "b".* ceiling/,
    ],
    [
      { background: 'hum', set: [{ stimulus: 'hum', field: 'levelDb', formula: 'trial()' }] },
      /sounds without a break/,
    ],
    [{ conditions: [{ name: 'one', target: 'a' }] }, /has no target/],
    [{ spaced: ['hum'], minBetween: 1 }, /does not play it/],
    [{ stimuli: ['a', 'b', 'a'], repeats: 2, noRepeats: true }, /"a" comes twice in a row/],
  ])('is refused before the run: %j', async (fields, message) => {
    expect((await checked(playlist(fields), [...PIPS, HUM])).problems).toMatch(message);
  });
});
