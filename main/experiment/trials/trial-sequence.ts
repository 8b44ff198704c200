import {
  conditionsOf,
  type Condition,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import type { ListenerResponse } from '../../../shared/model/listener/responses';
import { responseOf, type ChoiceTrial, type RunRecord } from '../../../shared/model/run';
import { cached } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { roundOffFloatError } from '../../../shared/util/units';
import { deriveSeed, seededRandom, shuffled, type Random } from '../../../shared/util/random';
import { inWilliamsOrder } from '../../../shared/util/williams';
import { proceduresOf } from '../procedures';
import type { Procedure } from '../procedures/procedure';
import type { Track } from '../procedures/track';
import { SEED_KEYS } from '../seed-keys';
import { mean } from '../statistics/statistics';
import { taskOf } from '../tasks';
import { isAllRight, type AnsweredTrial, type Task, type TrialDraw } from '../tasks/task';
import { Formulas } from '../variables/formulas';
import { catchTrialCount, independentChooser, TrackChooser } from './track-chooser';

export type TrialPlan = TrialDraw &
  Pick<ChoiceTrial, 'index' | 'seed' | 'track' | 'practice' | 'value' | 'roveDb' | 'numberInTrack'>;
export type BreakKind = 'practice' | 'block' | 'rest';

/** Returns the number of trials in one track, with its catch trials. It is a guess if the procedure is adaptive. */
export function trialsInTrack({ trialsPerTrack }: Procedure, task: Task): number {
  return trialsPerTrack + catchTrialCount(trialsPerTrack, task.catchProportion);
}

/** Returns the number of trials in a run, practice included. It is a guess if the procedure is adaptive. */
export function expectedTrials(experiment: TrialExperiment, task: Task, procedures: Procedure[]): number {
  const perTrack = procedures.map((procedure) => trialsInTrack(procedure, task));
  return experiment.practiceTrials + experiment.repeats * perTrack.reduce((total, count) => total + count);
}

/** Returns an offset from a range this wide, to a hundredth of a dB. */
export function drawRoveDb(rangeDb: number, random: Random): number {
  const offsetDb = (random() - 0.5) * rangeDb;
  return roundOffFloatError(Math.round(offsetDb * 100) / 100);
}

/**
 * The order of a run's trials, for any task and any procedure. Its state follows from the seed and the
 * records that were applied to it, so a run resumes by applying its journal.
 */
export class TrialSequence {
  readonly conditions: Condition[];
  /** Repeat by repeat, and within a repeat condition by condition. A track's id is its index here. */
  readonly tracks: Track[] = [];
  /** The indices of the trials at which a track reversed. */
  readonly reversalIndices = new Set<number>();
  /** The ids of the tracks that are run together, block by block. */
  private readonly blocks: number[][] = [];
  private readonly choosers = new Map<number, TrackChooser>();
  private readonly usesTrialNumber: boolean;
  private blockIndex = 0;
  private lastAnsweredBlockIndex = 0;
  private answeredCount = 0;
  /** How often the present trial has sounded and gone unanswered. */
  private attempt = 0;

  constructor(
    readonly experiment: TrialExperiment,
    readonly seed: number,
    readonly task: Task = taskOf(experiment),
    /** One for each condition. */
    readonly procedures: Procedure[] = proceduresOf(experiment, task),
    private readonly balanceRow: number = 0,
  ) {
    this.conditions = conditionsOf(experiment);
    this.usesTrialNumber = Formulas.of(experiment).any('usesTrialNumber');
    for (let repeat = 0; repeat < experiment.repeats; repeat++) this.addRepeat(repeat);
  }

  /** From 0 to 1, which is the end. */
  get progress(): number {
    return mean(this.tracks.map((track) => (track.open ? track.progress : 1)));
  }

  /**
   * The progress that the listener is shown. An adaptive track’s progress depends on the answers, and would
   * reveal which were right. So with feedback off, this counts only trials, and slows down near their
   * expected number. Progress would also reveal catch trials, which is why those are counted too.
   */
  get listenerProgress(): number {
    const { experiment, task, procedures } = this;
    const { isAdaptive } = PROCEDURES[experiment.procedure];
    const hasFeedback = experiment.feedback && task.hasRightAnswer;
    const revealsAnswers = (isAdaptive && task.score !== undefined) || task.catchProportion > 0;
    if (hasFeedback || !revealsAnswers) return this.progress;
    if (this.tracks.every((track) => !track.open)) return 1;
    const share = this.answeredCount / expectedTrials(experiment, task, procedures);
    return isAdaptive ? Math.tanh(1.3 * share) : share;
  }

  /** The ids of the tracks in the block that was last answered in. */
  get latestBlock(): number[] {
    return this.blocks[this.lastAnsweredBlockIndex];
  }

  conditionOf(trackId: number): Condition {
    return this.conditions[trackId % this.conditions.length];
  }

  procedureOf(trackId: number): Procedure {
    return this.procedures[trackId % this.conditions.length];
  }

  /** Returns the repeat that a track belongs to, counting from 1. */
  repeatOf(trackId: number): number {
    return Math.floor(trackId / this.conditions.length) + 1;
  }

  /** Returns one condition's tracks, repeat by repeat. */
  tracksOf(conditionIndex: number): Track[] {
    return this.tracks.filter((_, id) => id % this.conditions.length === conditionIndex);
  }

  /** Returns the trial to present now, or null at the end. It returns the same until a record is applied. */
  next(): TrialPlan | null {
    const openIds = this.advanceToOpenBlock();
    if (openIds.length === 0) return null;
    const index = this.answeredCount;
    const practice = index < this.experiment.practiceTrials;
    const random = seededRandom(this.seed, practice ? SEED_KEYS.practice : SEED_KEYS.trial, index);
    const track = practice ? openIds[index % openIds.length] : this.pickTrack(openIds, random);
    const trackValue = practice ? this.procedureOf(track).practiceValue(random) : this.tracks[track].value;
    // A repeated trial keeps its track and value, and draws the rest anew: the listener has heard it once.
    const seed = deriveSeed(this.seed, SEED_KEYS.trial, index, this.attempt);
    const trialRandom = seededRandom(seed);
    const chooser = practice ? independentChooser(trialRandom) : this.chooserOf(track).forTrial(trialRandom);
    const draw = this.task.draw(chooser);
    const value = draw.catch && !practice ? this.chooserOf(track).catchValue() : trackValue;
    const intervals = this.task.intervals(this.conditionOf(track), draw);
    const roveDb = intervals.map(() => drawRoveDb(this.experiment.roveDb, trialRandom));
    const plan = { index, seed, track, practice, value, ...draw, roveDb };
    return this.usesTrialNumber ? { ...plan, numberInTrack: this.tracks[track].answered.length + 1 } : plan;
  }

  /** Returns a guess at the trial after this one: it has its own seed, and the same track and value. */
  guessAfter(plan: TrialPlan): TrialPlan {
    const index = plan.index + 1;
    return { ...plan, index, seed: deriveSeed(this.seed, SEED_KEYS.trial, index, 0) };
  }

  /** Returns the break that is due before the next trial, or null. */
  breakDue(): BreakKind | null {
    const { practiceTrials, breakBetweenBlocks, breakEveryTrials } = this.experiment;
    const scoredCount = this.answeredCount - practiceTrials;
    if (this.answeredCount === 0 || this.attempt > 0 || scoredCount < 0) return null;
    if (scoredCount === 0) return 'practice';
    this.advanceToOpenBlock();
    if (breakBetweenBlocks && this.blockIndex !== this.lastAnsweredBlockIndex) return 'block';
    return breakEveryTrials > 0 && scoredCount % breakEveryTrials === 0 ? 'rest' : null;
  }

  /** Applies the next record of the journal. Refuses one that names a track that the experiment lacks. */
  apply(record: RunRecord): void {
    if (record.type !== 'trial' && record.type !== 'track-aborted') return;
    const track = this.tracks[record.track];
    if (!track) throw new Refusal(`The run names track ${record.track}, which its experiment does not have.`);
    if (record.type === 'track-aborted') {
      track.abortReason = record.reason;
      return;
    }
    const response = responseOf(record);
    if (response === null) {
      this.attempt++;
    } else {
      this.requireKnownAnswers(record, response);
      this.applyAnswer(record, response, record.correct);
    }
  }

  /** Applies the response to a trial. */
  applyAnswer(
    plan: TrialPlan,
    response: ListenerResponse,
    correct: boolean | null = isAllRight(this.task.score?.(plan, response)),
  ): void {
    const { value, target, practice } = plan;
    const track = this.tracks[plan.track];
    // Replaying a journal never calls `next`, which would have moved on to this block.
    this.advanceToOpenBlock();
    this.lastAnsweredBlockIndex = this.blockIndex;
    const reversalCount = track.reversals.length;
    const trial: AnsweredTrial = { value, target, catch: plan.catch, response, correct };
    if (plan.expected) {
      const share = this.task.countsShares ? this.task.score?.(plan, response) : undefined;
      Object.assign(trial, { items: plan.items, expected: plan.expected, share });
    }
    if (!practice) track.respond(trial);
    if (track.reversals.length > reversalCount) this.reversalIndices.add(plan.index);
    this.answeredCount++;
    this.attempt = 0;
  }

  private requireKnownAnswers(trial: ChoiceTrial, response: ListenerResponse): void {
    if (this.task.canHave(trial, response)) return;
    throw new Refusal(`Trial ${trial.index + 1} of the run has an answer that its task does not have.`);
  }

  private chooserOf(trackId: number): TrackChooser {
    return cached(
      this.choosers,
      trackId,
      () =>
        new TrackChooser(
          this.tracks[trackId],
          this.procedureOf(trackId),
          deriveSeed(this.seed, SEED_KEYS.values, trackId),
        ),
    );
  }

  private addRepeat(repeat: number): void {
    const ids: number[] = [];
    for (let i = 0; i < this.conditions.length; i++) {
      const id = this.tracks.length;
      const track = this.procedures[i].makeTrack(() => seededRandom(this.seed, SEED_KEYS.values, id));
      this.tracks.push(track);
      ids.push(id);
    }
    if (this.experiment.interleave) {
      this.blocks.push(ids);
      return;
    }
    for (const id of this.inOrder(ids, repeat)) this.blocks.push([id]);
  }

  private inOrder(ids: number[], repeat: number): number[] {
    const { order } = this.experiment;
    if (order === 'balanced') return inWilliamsOrder(ids, this.balanceRow + repeat);
    return order === 'shuffled' ? shuffled(ids, seededRandom(this.seed, SEED_KEYS.order, repeat)) : ids;
  }

  /** Skips the blocks that have ended, and returns the ids of the open tracks in the next one. */
  private advanceToOpenBlock(): number[] {
    for (; this.blockIndex < this.blocks.length; this.blockIndex++) {
      const openIds = this.blocks[this.blockIndex].filter((id) => this.tracks[id].open);
      if (openIds.length > 0) return openIds;
    }
    return [];
  }

  /**
   * A track’s probability is proportional to its remaining share, so that interleaved tracks end at about the
   * same time.
   */
  private pickTrack(openIds: number[], random: Random): number {
    const weights = openIds.map((id) => 1 - this.tracks[id].progress);
    const totalWeight = weights.reduce((total, weight) => total + weight);
    let remaining = random() * totalWeight;
    for (const [i, id] of openIds.entries()) {
      remaining -= weights[i];
      if (remaining < 0) return id;
    }
    return openIds[0];
  }
}
