import type { ConstantStimuli, StaircaseRules } from '../../../shared/model/experiment';
import { lazy } from '../../../shared/util/lazy';
import { formatNumber, roundOffFloatError } from '../../../shared/util/units';
import { shuffled, type Random } from '../../dsp/random';
import { geometricMean, mean, sampleSd } from '../statistics/statistics';

/** The trials of one condition in one repeat. */
export abstract class Track {
  readonly values: (number | null)[] = [];
  readonly correct: boolean[] = [];
  readonly reversals: number[] = [];
  abortReason: string | null = null;

  abstract get value(): number | null;
  /** From 0 to 1, which is finished. */
  abstract get progress(): number;

  get open(): boolean {
    return this.abortReason === null && this.progress < 1;
  }

  get finished(): boolean {
    return this.abortReason === null && this.progress >= 1;
  }

  /** What casts doubt on the track's result, in sentences. */
  get doubts(): string[] {
    return [];
  }

  /** `value` is the one that was presented. */
  record(value: number | null, correct: boolean): void {
    this.values.push(value);
    this.correct.push(correct);
  }
}

export class ConstantTrack extends Track {
  private readonly length: number;
  private readonly order: () => number[];

  constructor({ vary, values, trialsPerValue }: ConstantStimuli, random: () => Random) {
    super();
    const levels = vary ? values : [];
    this.length = Math.max(1, levels.length) * trialsPerValue;
    this.order = lazy(() =>
      shuffled(
        levels.flatMap((value) => Array<number>(trialsPerValue).fill(value)),
        random(),
      ),
    );
  }

  get value(): number | null {
    return this.order()[this.values.length] ?? null;
  }

  get progress(): number {
    return this.values.length / this.length;
  }
}

/** An up-down track. docs/experiments.md states the rules. */
export class StaircaseTrack extends Track {
  private current: number;
  /** Right answers in a row count up from 0, and wrong ones down. */
  private streak = 0;
  private lastMove: 'harder' | 'easier' | undefined;
  private pushes = 0;
  private readonly reversalsWanted: number;

  constructor(private readonly rules: StaircaseRules) {
    super();
    this.current = rules.start;
    this.reversalsWanted = rules.reversals.reduce((total, count) => total + count);
  }

  get value(): number {
    return this.current;
  }

  get progress(): number {
    return this.reversals.length / this.reversalsWanted;
  }

  /** The mean and SD of the last stage's reversals, once the track has finished. */
  get estimate(): { threshold: number; sd: number | null } | null {
    if (this.progress < 1) return null;
    const values = this.lastStageReversals;
    return {
      threshold: roundOffFloatError(this.rules.stepType === 'add' ? mean(values) : geometricMean(values)),
      sd: sampleSd(values),
    };
  }

  override get doubts(): string[] {
    const { min, max, maxReversalSd, reversals } = this.rules;
    const values = this.lastStageReversals;
    const doubts: string[] = [];
    for (const limit of [max, min]) {
      const count = values.filter((value) => value === limit).length;
      if (count === 0) continue;
      const which = `${count} of the ${values.length} reversals${reversals.length > 1 ? ' in the last stage' : ''}`;
      doubts.push(
        `${which} ${count === 1 ? 'lies' : 'lie'} on the limit of ${limit}, so the true threshold may be beyond it.`,
      );
    }
    const sd = this.estimate?.sd ?? 0;
    if (maxReversalSd !== null && sd > maxReversalSd) {
      doubts.push(
        `The reversals spread with an SD of ${formatNumber(sd, 2)}, more than the limit of ${maxReversalSd}.`,
      );
    }
    return doubts;
  }

  override record(value: number | null, correct: boolean): void {
    super.record(value, correct);
    const { targetProportion, down, up, maxTrials } = this.rules;
    this.streak = correct ? Math.max(0, this.streak) + 1 : Math.min(0, this.streak) - 1;
    if (targetProportion !== null || this.streak === down || this.streak === -up)
      this.move(correct ? 'harder' : 'easier');
    if (this.open && this.values.length >= maxTrials)
      this.abortReason = `The track had not ended after ${maxTrials} trials.`;
  }

  private get lastStageReversals(): number[] {
    const earlier = this.reversalsWanted - this.rules.reversals[this.rules.reversals.length - 1];
    return this.reversals.slice(earlier).map((at) => Number(this.values[at]));
  }

  private move(move: 'harder' | 'easier'): void {
    const { rules } = this;
    this.streak = 0;
    if (this.lastMove && move !== this.lastMove) this.reversals.push(this.values.length - 1);
    this.lastMove = move;
    if (this.progress >= 1) return;
    let counted = 0;
    const step =
      rules.steps[rules.reversals.findIndex((count) => this.reversals.length < (counted += count))];
    const p = rules.targetProportion;
    const weight = move === 'easier' && p !== null ? p / (1 - p) : 1;
    const signed = (move === 'harder') === (rules.harder === 'higher') ? weight : -weight;
    const wanted = roundOffFloatError(
      rules.stepType === 'add' ? this.current + signed * step : this.current * step ** signed,
    );
    const next = Math.min(rules.max, Math.max(rules.min, Math.abs(wanted) < 1e-12 ? 0 : wanted));
    this.pushes = next === this.current ? this.pushes + 1 : 0;
    this.current = next;
    if (this.pushes >= rules.maxPushes) {
      this.abortReason = `The track kept pushing at its ${signed > 0 ? 'upper' : 'lower'} limit of ${next}.`;
    }
  }
}
