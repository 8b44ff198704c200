import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { runTypeOf } from '../../main/experiment/run-types';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { contextOf, countsOf, pip, PIPS } from '../support/rehearsals';
import { bursts } from '../support/signal';

describe('an oddball playlist', () => {
  const stimuli = [...PIPS, pip('c')];
  const playlistOf = (rest: object) =>
    experimentSchema.parse({ name: 'odd', procedure: 'playlist', order: 'shuffled', gapMs: 20, ...rest });
  function sequenceOf(rest: object, seed = 1) {
    const plan = new PlaylistPlan(contextOf(stimuli), playlistOf(rest), seed);
    return Array.from({ length: plan.items.length }, (_, i) => plan.items.at(i).stimulus).join('');
  }

  it.each([
    [{ a: 85, b: 15 }, 3],
    [{ a: 80, b: 10, c: 10 }, 4],
  ])('keeps the counts %j in every repeat, and %d others between the rarest', (counts, minBetween) => {
    const sequences = [1, 2, 3, 4, 5].map((seed) => sequenceOf({ counts, minBetween, repeats: 4 }, seed));
    expect(new Set(sequences).size).toBe(5);
    for (const sequence of sequences) {
      for (const repeat of sequence.match(/.{100}/g)) expect(countsOf([...repeat])).toEqual(counts);
      const between = sequence.split(/[bc]/).slice(1, -1);
      expect(Math.min(...between.map((others) => others.length))).toBe(minBetween);
    }
  });

  it('spreads them evenly in a fixed order, and refuses a spacing that cannot be kept', () => {
    expect(sequenceOf({ stimuli: ['a', 'b'], counts: { a: 6, b: 2 }, order: 'fixed' })).toBe('aaabaaab');
    expect(sequenceOf({ counts: { a: 4, b: 3 }, minBetween: 2 })).toBe('baabaab');
    const tooDense = playlistOf({ counts: { a: 4, b: 3 }, minBetween: 2, repeats: 2 });
    expect(runTypeOf(tooDense).faults([])).toEqual([expect.stringMatching(/needs 6 others, and it has 4/)]);
  });

  it.each([
    ['length', { a: [96, 1], b: [192, 1] }],
    ['height', { a: [96, 0.5], b: [96, 1] }],
  ])('tells the stimuli apart by the %s of their triggers', (triggerCoding, expected) => {
    const plan = new PlaylistPlan(
      contextOf(stimuli),
      playlistOf({ counts: { a: 8, b: 2 }, trigger: true, triggerMs: 2, triggerCoding }),
      1,
    );
    const { trigger, frames } = plan.segment(0);
    const samples = read(trigger, 0, frames);
    const items = Array.from({ length: 10 }, (_, i) => plan.items.at(i));
    expect(bursts(samples).map(({ start, end }) => [start, end - start, samples[start]])).toEqual(
      items.map(({ stimulus }, i) => [1440 * i, ...expected[stimulus]]),
    );
    expect(items.map(({ triggerCode }) => triggerCode)).toEqual(
      items.map(({ stimulus }) => (stimulus === 'a' ? 1 : 2)),
    );
  });
});
