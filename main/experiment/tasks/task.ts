import type { ConditionResult, Measure } from '../../../shared/api/results';
import type { Condition, TrialExperiment } from '../../../shared/model/experiments/experiment';
import { responseFormOf } from '../../../shared/model/listener/listener-input';
import { wordKeysOf, wordsOf } from '../../../shared/model/listener/listener-words';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import {
  canGive,
  type ListenerResponse,
  type ResponseForm,
  type Score,
} from '../../../shared/model/listener/responses';
import type { ChoiceTrial } from '../../../shared/model/run';
import { TASKS } from '../../../shared/model/tasks';
import type { TaskDefinition } from '../../../shared/model/tasks/definition';
import type { Random } from '../../../shared/util/random';
import { Pools } from '../../synthesis/items/pools';
import type { FitLimits } from '../statistics/logistic-likelihood';
import type { AskFindings } from './ask-findings';

/** What a task chooses for one trial. It is logged, so that the trial can be rebuilt. */
export type TrialDraw = Pick<ChoiceTrial, 'target' | 'catch' | 'pair' | 'items' | 'expected'>;

/** A trial that got a response, as far as the results need it. */
export interface AnsweredTrial extends TrialDraw, Pick<ChoiceTrial, 'value' | 'correct'> {
  response: ListenerResponse;
  /** Set if the trial counts by the share of it that was right. */
  share?: Score;
}

/** The trials that a task's measures are about. */
export interface TrialSet {
  trials: readonly AnsweredTrial[];
  /** False if they pool several values of the variable. */
  isOneValue: boolean;
  /** Catch trials that belong to no one value, and so give the false alarms of each. */
  sharedCatchTrials?: readonly AnsweredTrial[];
}

/** Returns what is logged as `correct`. */
export function isAllRight(score: Score | undefined): boolean | null {
  return score ? score.right === score.of : null;
}

/** The random choices that a task can make for one trial. */
export interface Chooser {
  random: Random;
  /** Returns a number from 0 up to `count`. Within a track, each comes equally often. */
  balanced(count: number): number;
  /** True for this share of a track's trials. */
  isCatch(proportion: number): boolean;
}

export interface Interval {
  role: 'target' | 'reference' | 'cue' | 'item';
  /** Null for silence. */
  stimulus: string | null;
}

/** What sounds in one trial, what the listener can answer, and how that is scored. It keeps no state. */
export abstract class Task {
  readonly definition: TaskDefinition;
  readonly form: ResponseForm;
  /** The share of trials that are catch trials, which never move a track. */
  readonly catchProportion: number = 0;
  /** Whether a response during the sound is kept, and counts when the sound has ended. */
  readonly takesEarlyResponse: boolean = false;
  /** The number of kinds of trial that the task presents equally often, or 1 if it promises no such thing. */
  readonly balancedKinds: number = 1;
  /** What the listener reads if the experiment gives no instructions. */
  abstract readonly defaultInstructions: string;
  /** Describes a trial, for a Methods section. */
  abstract readonly description: string;
  /** Says what is random in a trial, under its diagram. */
  abstract readonly caption: string;
  /** Draws that between them play every stimulus of a condition. The first is shown as the example. */
  abstract readonly exampleDraws: TrialDraw[];

  constructor(protected readonly experiment: TrialExperiment) {
    this.definition = TASKS[experiment.task];
    this.form = responseFormOf(experiment);
  }

  /** Whether a response is right or wrong, so that feedback can be given. */
  get hasRightAnswer(): boolean {
    return this.definition.score?.hasRightAnswer ?? false;
  }

  /** Whether a trial counts by the share of it that was right, and not as right or wrong. */
  get countsShares(): boolean {
    return false;
  }

  /** What the listener is asked after the sound. */
  get question(): string {
    const [key] = wordKeysOf(this.experiment.task);
    return wordsOf(this.experiment)[key];
  }

  /** The mean score of a listener who cannot hear what is asked for. */
  get guessRate(): number {
    return 0;
  }

  /** Draws a trial. Stored runs resume by the order of its draws, so that must never change. */
  abstract draw(chooser: Chooser): TrialDraw;

  /** Returns what each interval of a trial holds. Every trial has the same number of them. */
  abstract intervals(condition: Condition, draw: TrialDraw): Interval[];

  /** Returns the numbers that sum up these trials, with the main one first. */
  abstract measures(set: TrialSet): Measure[];

  /**
   * Returns the response of a simulated listener. `strength` says how many of that listener's spreads the value lies
   * on the easy side of the midpoint. `form` is the one that a person would get.
   */
  abstract simulatedResponse(
    draw: TrialDraw,
    strength: number,
    random: Random,
    form: ResponseForm,
  ): ListenerResponse;

  /** Only in a task that gives a score: returns it. */
  score?(draw: TrialDraw, response: ListenerResponse): Score;

  /** Only if its scores rise with the value: returns the scores between which a psychometric function of these trials runs. */
  fitLimits?(trials: readonly AnsweredTrial[]): FitLimits;

  /** Only if the right answer is in the items that a trial has drawn: returns it, and the form that offers it. */
  aboutItems?(pools: Pools, items: DrawnItems | undefined): { expected: string[]; form: ResponseForm };

  /** Only in such a task: returns what is wrong, or doubtful, about the pools of a condition. */
  poolFindings?(pools: Pools, condition: Condition, trialCount: number): AskFindings;

  /** True if a logged trial of this task can have this draw and this response. */
  canHave({ target }: TrialDraw, response: ListenerResponse): boolean {
    const hasKnownTarget = !this.score || canGive(this.form, Number(target));
    return hasKnownTarget && canGive(this.form, response);
  }

  /** Only if what was played is one of the answers: counts how often each was taken for each. */
  confusion?(trials: readonly AnsweredTrial[]): ConditionResult['confusion'];

  /** Returns the names of the stimuli that a condition's trials play. */
  stimuliPlayed(condition: Condition): string[] {
    const intervals = this.exampleDraws.flatMap((draw) => this.intervals(condition, draw));
    const names = intervals.flatMap(({ stimulus }) => stimulus ?? []);
    const target = this.targetOf(condition);
    return [...new Set(target !== null && names.includes(target) ? [target, ...names] : names)];
  }

  /** Returns a sentence for each setting of a condition that prevents a run. */
  faults(condition: Condition): string[] {
    return this.targetOf(condition) === null ? ['Choose a target stimulus.'] : [];
  }

  /** Returns a sentence for each setting of a condition that is probably a mistake. */
  warnings(condition: Condition): string[] {
    if (this.targetOf(condition) !== this.referenceOf(condition)) return [];
    return [`In "${condition.name}" the target and the reference are the same stimulus.`];
  }

  protected targetOf(condition: Condition): string | null {
    return condition.target ?? this.experiment.target;
  }

  protected referenceOf(condition: Condition): string | null {
    return condition.reference ?? this.experiment.reference;
  }

  protected targetOrReference(condition: Condition, isTarget: boolean): Interval {
    if (isTarget) return { role: 'target', stimulus: this.targetOf(condition) };
    return { role: 'reference', stimulus: this.referenceOf(condition) };
  }

  /** For a task that plays the target after the reference, if the experiment has one. */
  protected referenceThenTarget(condition: Condition): Interval[] {
    const hasReference = [this.experiment, ...this.experiment.conditions].some(
      ({ reference }) => reference !== null,
    );
    const areTargets = hasReference ? [false, true] : [true];
    return areTargets.map((isTarget) => this.targetOrReference(condition, isTarget));
  }

  /** For a task that compares two sounds: returns the faults of a condition that lacks either. */
  protected pairFaults(condition: Condition): string[] {
    const isComplete = this.targetOf(condition) !== null && this.referenceOf(condition) !== null;
    return isComplete ? [] : ['This task compares two sounds. Choose a target and a reference.'];
  }
}
