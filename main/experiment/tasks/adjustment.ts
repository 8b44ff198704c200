import type { Measure } from '../../../shared/api/results';
import { conditionsOf, type Condition } from '../../../shared/model/experiments/experiment';
import { Task, type Interval, type TrialDraw } from './task';

/** The number of each answer, in the order of the listener's buttons. */
export const ADJUSTMENTS = { muchLess: 1, less: 2, again: 3, more: 4, muchMore: 5, accept: 6 } as const;

/** The reference, if there is one, and then the target. The listener moves the value, or accepts it. */
export class Adjustment extends Task {
  override readonly takesEarlyResponse = true;
  readonly defaultInstructions = 'Adjust the last sound as often as you like, and then accept it.';
  readonly caption = 'The trial is played again after each adjustment.';
  readonly description =
    'The listener adjusted the target, which followed the reference if there was one, and heard the trial again after each step.';
  readonly exampleDraws = [{ target: this.intervals(conditionsOf(this.experiment)[0]).length }];

  draw(): TrialDraw {
    return this.exampleDraws[0];
  }

  intervals(condition: Condition): Interval[] {
    return this.referenceThenTarget(condition);
  }

  measures(): Measure[] {
    return [];
  }

  /** Only the procedure knows its steps, so it is asked first, by `answerTowards`. */
  simulatedResponse(): number {
    return ADJUSTMENTS.accept;
  }
}
