import type { ConditionResult } from '../../../shared/api/results';
import type { Condition, TrialExperiment } from '../../../shared/model/experiment';
import type { ChoiceTrial } from '../../../shared/model/run';
import { answerButtons } from '../../../shared/model/tasks';
import type { Random } from '../../dsp/random';
import type { FitLimits } from '../statistics/logistic-likelihood';
import { LAPSE_RATE } from '../statistics/psychometric';

/** What a task chooses for one trial. It is logged, so that the trial can be rebuilt. */
export type TrialDraw = Pick<ChoiceTrial, 'target' | 'catch' | 'pair'>;

/** An answered trial, as far as the results need it. */
export type Response = TrialDraw & Pick<ChoiceTrial, 'value' | 'answer' | 'correct'>;

export type Measures = Pick<
  ConditionResult,
  'dPrime' | 'hitRate' | 'falseAlarmRate' | 'criterion' | 'confusion'
>;
export const NO_MEASURES: Measures = {
  dPrime: null,
  hitRate: null,
  falseAlarmRate: null,
  criterion: null,
  confusion: null,
};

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
  /** The numbers of the answers that can be given. */
  readonly answers: number[];
  /** The share of trials that are catch trials, which never move a track. */
  readonly catchProportion: number = 0;
  /** Whether an answer is right or wrong, so that feedback can be given. */
  readonly hasRightAnswer: boolean = true;
  /** Whether an answer counts as 1 or 0. */
  readonly isScored: boolean = true;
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
    this.answers = answerButtons(experiment).map(({ answer }) => answer);
  }

  /** The mean score of a listener who cannot hear what is asked for. */
  get guessRate(): number {
    return 1 / this.answers.length;
  }

  /** Draws a trial. Stored runs resume by the order of its draws, so that must never change. */
  abstract draw(chooser: Chooser): TrialDraw;

  /** Returns what each interval of a trial holds. Every trial has the same number of them. */
  abstract intervals(condition: Condition, draw: TrialDraw): Interval[];

  /** Returns the figures for these trials. `isOneValue` is false if they pool several values of the variable. */
  abstract measures(responses: readonly Response[], isOneValue: boolean): Measures;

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

  /** Returns true if the answer counts as 1, and null if the task scores nothing. */
  score({ target }: TrialDraw, answer: number): boolean | null {
    return this.isScored ? answer === target : null;
  }

  /** Returns an answer that counts as 1 or as 0. `choice`, from 0 up to 1, picks among several wrong ones. */
  exampleAnswer({ target }: TrialDraw, isRight: boolean, choice: number): number {
    if (isRight) return target;
    const { answers } = this;
    const skipped = Math.floor(choice * (answers.length - 1));
    return answers[(answers.indexOf(target) + 1 + skipped) % answers.length];
  }

  /** Returns the scores between which a psychometric function of these trials runs. With catch trials, it starts at their share of wrong answers. */
  fitLimits(responses: readonly Response[]): FitLimits {
    const catchTrials = responses.filter((response) => response.catch);
    if (catchTrials.length === 0) return { guess: this.guessRate, lapse: LAPSE_RATE };
    const falseAlarmRate = catchTrials.filter(({ correct }) => !correct).length / catchTrials.length;
    return { guess: Math.min(falseAlarmRate, 1 - LAPSE_RATE), lapse: LAPSE_RATE };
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

  /** For a task that compares two sounds: returns the faults of a condition that lacks either. */
  protected pairFaults(condition: Condition): string[] {
    const isComplete = this.targetOf(condition) !== null && this.referenceOf(condition) !== null;
    return isComplete ? [] : ['This task compares two sounds. Choose a target and a reference.'];
  }
}
