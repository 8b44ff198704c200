// A short track does not quite reach the point that theory gives for an endless one: its start, lucky guesses and unequal
// steps all move it. So this runs a study's rules once more, with none of the product's procedures.
import { seededRandom } from '../../shared/util/random';
import { mean } from './measures';

export interface Listener {
  midpoint: number;
  /** It is negative if higher values are harder. */
  spread: number;
  /** The share that is right by guessing. */
  chance: number;
}

export const shareRight = ({ midpoint, spread, chance }: Listener, value: number) =>
  chance + (1 - chance) / (1 + Math.exp((midpoint - value) / spread));

/** A 2-down 1-up track in two stages, whose threshold is the mean of the second stage's reversals. */
export interface TwoStages {
  start: number;
  limits: [number, number];
  /** The steps towards harder, as amounts to subtract or as divisors. */
  steps: [number, number];
  multiplies?: boolean;
  upFactor?: number;
  reversals: [number, number];
}

function thresholdOf(rules: TwoStages, isRight: (value: number) => boolean) {
  const { start, limits, steps, multiplies, upFactor = 1, reversals } = rules;
  const turns: number[] = [];
  let [value, wasHarder] = [start, undefined as boolean | undefined];
  while (turns.length < reversals[0] + reversals[1]) {
    const isHarder = isRight(value) && isRight(value);
    if (wasHarder === !isHarder) turns.push(value);
    wasHarder = isHarder;
    const step = steps[turns.length < reversals[0] ? 0 : 1];
    const count = isHarder ? -1 : upFactor;
    value = Math.min(
      limits[1],
      Math.max(limits[0], multiplies ? value * step ** count : value + step * count),
    );
  }
  const last = turns.slice(reversals[0]);
  return multiplies ? Math.exp(mean(last.map(Math.log))) : mean(last);
}

/** Returns the percentage that the listener gets right at the mean threshold of 10,000 tracks. */
export function percentOfPlainTracks(rules: TwoStages, listener: Listener) {
  const random = seededRandom(1);
  const isRight = (value: number) => random() < shareRight(listener, value);
  const thresholds = Array.from({ length: 10_000 }, () => thresholdOf(rules, isRight));
  return 100 * shareRight(listener, mean(thresholds));
}
