import type { ListenerView } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiment';
import type { ChoiceTrial } from '../../../shared/model/run';
import type { Presentation } from '../../calibration/presentation';
import type { Random } from '../../dsp/random';
import type { RenderContext } from '../render-context';

/** The random choices of one trial. They are logged, so that the trial can be rebuilt. */
export type TrialDraw = Pick<ChoiceTrial, 'target' | 'roveDb'>;

/** All that decides how a trial of one condition sounds. */
export type TrialSettings = TrialDraw & Pick<ChoiceTrial, 'seed' | 'value'>;

export interface TrialSound extends Presentation {
  /** When each answer button lights up, counted from the first sample. */
  lights: ListenerView['lights'];
}

/** What sounds in one trial, what the listener can answer, and how that is scored. It keeps no state. */
export interface Task {
  /** The number of possible answers, which count from 1. Chance is one over this. */
  readonly answerCount: number;
  /** What the listener reads if the experiment gives no instructions. */
  readonly defaultInstructions: string;
  /** The draw that makes a trial as loud as it can be. */
  readonly loudestDraw: TrialDraw;
  /** The lowest gain that a draw can give a sound. */
  readonly lowestGainDb: number;
  /** Returns the names of the stimuli that a condition's trials play. */
  stimuliPlayed(condition: Condition): string[];
  /** Returns a sentence for each setting of a condition that is probably a mistake. */
  warnings(condition: Condition): string[];
  /** Draws a trial. Stored runs resume by the order of its draws, so that must never change. */
  draw(random: Random): TrialDraw;
  /** Returns the whole trial as one sound. Refuses one that cannot be made. */
  sound(context: RenderContext, condition: Condition, settings: TrialSettings): TrialSound;
  isCorrect(draw: TrialDraw, answer: number): boolean;
  /** Returns a right or a wrong answer. `choice`, from 0 up to 1, picks among several wrong ones. */
  exampleAnswer(draw: TrialDraw, isRight: boolean, choice: number): number;
  dPrime(correct: number, trials: number): number;
}
