import type { Condition } from '../../../shared/model/experiment';
import { NO_MEASURES, Task, type Interval, type Measures, type TrialDraw } from './task';

/** The number of each answer, in the order of the listener's buttons. */
export const ADJUSTMENTS = { muchLess: 1, less: 2, again: 3, more: 4, muchMore: 5, accept: 6 } as const;

/** The reference, if there is one, and then the target. The listener moves the value, or accepts it. */
export class Adjustment extends Task {
  override readonly hasRightAnswer = false;
  override readonly isScored = false;
  readonly defaultInstructions = 'Adjust the last sound as often as you like, and then accept it.';
  readonly caption = 'The trial is played again after each adjustment.';
  readonly description =
    'The listener adjusted the target, which followed the reference if there was one, and heard the trial again after each step.';
  private readonly hasReference = [this.experiment, ...this.experiment.conditions].some(
    ({ reference }) => reference !== null,
  );
  readonly exampleDraws = [{ target: this.hasReference ? 2 : 1 }];

  override get guessRate(): number {
    return 0;
  }

  draw(): TrialDraw {
    return this.exampleDraws[0];
  }

  intervals(condition: Condition): Interval[] {
    const areTargets = this.hasReference ? [false, true] : [true];
    return areTargets.map((isTarget) => this.targetOrReference(condition, isTarget));
  }

  measures(): Measures {
    return NO_MEASURES;
  }
}
