import type { Measure } from '../../../shared/api/results';
import { buttonsOf, type ListenerResponse, type Score } from '../../../shared/model/listener/responses';
import type { Random } from '../../../shared/util/random';
import { logistic, type FitLimits } from '../statistics/logistic-likelihood';
import { LAPSE_RATE } from '../statistics/psychometric';
import { countWhere } from '../statistics/statistics';
import { Task, type AnsweredTrial, type TrialDraw } from './task';

/** A task in which the listener makes one choice, which counts as right if it is the draw's `target`. */
export abstract class ChoiceTask extends Task {
  /** The numbers of the answers that can be given. */
  readonly answers: number[] = buttonsOf(this.form).map(({ answer }) => answer);

  override get guessRate(): number {
    return 1 / this.answers.length;
  }

  override score({ target }: TrialDraw, answer: ListenerResponse): Score {
    return { right: Number(answer === target), of: 1 };
  }

  /** Returns an answer that is right or wrong. `choice`, from 0 up to 1, picks among several wrong ones. */
  exampleAnswer(draw: TrialDraw, isRight: boolean, choice: number): number {
    const target = Number(draw.target);
    if (isRight) return target;
    const { answers } = this;
    const skipped = Math.floor(choice * (answers.length - 1));
    return answers[(answers.indexOf(target) + 1 + skipped) % answers.length];
  }

  /** It is right with probability guess + (1 − guess) / (1 + exp(−strength)). */
  simulatedResponse(draw: TrialDraw, strength: number, random: Random): number {
    const pRight = draw.catch ? 1 - this.guessRate : logistic(strength, 0, 1, this.guessRate, 0);
    const isRight = random() < pRight;
    return this.exampleAnswer(draw, isRight, random());
  }

  /** With catch trials, the function starts at their share of wrong answers. */
  override fitLimits(trials: readonly AnsweredTrial[]): FitLimits {
    const catchTrials = trials.filter((trial) => trial.catch);
    if (catchTrials.length === 0) return { guess: this.guessRate, lapse: LAPSE_RATE };
    const falseAlarmRate = countWhere(catchTrials, ({ correct }) => !correct) / catchTrials.length;
    return { guess: Math.min(falseAlarmRate, 1 - LAPSE_RATE), lapse: LAPSE_RATE };
  }

  protected percentCorrect(trials: readonly AnsweredTrial[], label: string = 'Correct'): Measure {
    const rightCount = countWhere(trials, ({ correct }) => correct === true);
    return {
      id: 'percentCorrect',
      label,
      unit: '%',
      value: trials.length > 0 ? (100 * rightCount) / trials.length : null,
    };
  }
}
