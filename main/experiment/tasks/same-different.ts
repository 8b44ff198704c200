import type { Measure } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiments/experiment';
import { detectionMeasures, sameDifferentDPrime } from '../statistics/detection';
import { ChoiceTask } from './choice-task';
import { asMeasures } from './detection-measures';
import type { Chooser, Interval, TrialDraw, TrialSet } from './task';

const SAME = 1;
const DIFFERENT = 2;
const PAIRS: TrialDraw[] = [
  { pair: 'AB', target: DIFFERENT },
  { pair: 'BA', target: DIFFERENT },
  { pair: 'AA', target: SAME },
  { pair: 'BB', target: SAME },
];

/** Two intervals, each of which holds the reference (A) or the target (B). */
export class SameDifferent extends ChoiceTask {
  override readonly balancedKinds = PAIRS.length;
  readonly defaultInstructions = 'You will hear two sounds. Say whether they are the same or different.';
  readonly caption = 'The four pairs of reference and target come equally often.';
  readonly description =
    'Each trial had two intervals, and the listener said whether they were the same or different. The four pairs of ' +
    'reference and target came equally often. d′ was computed by the independent-observation model.';
  readonly exampleDraws = PAIRS;

  override faults(condition: Condition): string[] {
    return this.pairFaults(condition);
  }

  draw(chooser: Chooser): TrialDraw {
    return PAIRS[chooser.balanced(PAIRS.length)];
  }

  intervals(condition: Condition, { pair = 'AB' }: TrialDraw): Interval[] {
    return [...pair].map((letter) => this.targetOrReference(condition, letter === 'B'));
  }

  measures({ trials }: TrialSet): Measure[] {
    const { dPrime: zDifference, ...rates } = detectionMeasures(trials, DIFFERENT);
    const dPrime = zDifference === null ? null : sameDifferentDPrime(zDifference);
    return [...asMeasures({ ...rates, dPrime }), this.percentCorrect(trials)];
  }
}
