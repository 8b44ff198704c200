import type { ConstantStimuli, StaircaseRules } from '../../shared/experiment';
import { lazy } from '../../shared/lazy';
import { tidy } from '../../shared/units';
import { shuffled, type Random } from '../synthesis/random';
import { geometricMean, mean, sampleSd } from './statistics';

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
    const values = this.reversals
      .slice(-this.rules.reversals[this.rules.reversals.length - 1])
      .map((at) => Number(this.values[at]));
    return {
      threshold: tidy(this.rules.stepType === 'add' ? mean(values) : geometricMean(values)),
      sd: sampleSd(values),
    };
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
    const wanted = tidy(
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
