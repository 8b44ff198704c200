import type { Measure } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiments/experiment';
import type { FitLimits } from '../statistics/logistic-likelihood';
import { ChoiceTask } from './choice-task';
import type { Chooser, Interval, TrialDraw, TrialSet } from './task';

/** The target and the reference in random order. No answer is right, and choosing the target counts as 1. */
export class Comparison extends ChoiceTask {
  readonly defaultInstructions = `You will hear two sounds. ${this.question}`;
  readonly caption = 'The target comes first or second, at random.';
  readonly description = `Each trial had the target and the reference in random order, and the listener was asked “${this.question}”`;
  readonly exampleDraws = [{ target: 1 }];

  override get guessRate(): number {
    return 0;
  }

  override faults(condition: Condition): string[] {
    return this.pairFaults(condition);
  }

  draw(chooser: Chooser): TrialDraw {
    return { target: 1 + chooser.balanced(2) };
  }

  intervals(condition: Condition, { target }: TrialDraw): Interval[] {
    return [1, 2].map((number) => this.targetOrReference(condition, number === target));
  }

  measures({ trials }: TrialSet): Measure[] {
    return [this.percentCorrect(trials, this.definition.score?.label)];
  }

  override fitLimits(): FitLimits {
    return { guess: 0, lapse: 0 };
  }
}
