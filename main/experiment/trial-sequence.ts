import { conditionsOf, type Condition, type TrialExperiment } from '../../shared/model/experiment';
import type { ChoiceTrial, RunRecord } from '../../shared/model/run';
import { Refusal } from '../../shared/util/refusal';
import { roundOffFloatError } from '../../shared/util/units';
import { deriveSeed, seeded, shuffled, type Random } from '../dsp/random';
import { DRAW } from './draws';
import { ConstantTrack, StaircaseTrack, type Track } from './procedures/staircase';
import { expectedTrials } from './run-check/rules';

export type TrialPlan = Pick<
  ChoiceTrial,
  'index' | 'seed' | 'track' | 'practice' | 'value' | 'target' | 'roveDb'
>;
export type BreakKind = 'practice' | 'block' | 'rest';

/**
 * A forced-choice run as a state machine. Its state is a function of the seed and the records
 * applied to it, so a run resumes by applying its journal.
 */
export class TrialSequence {
  readonly conditions: Condition[];
  /** Repeat by repeat, and within a repeat condition by condition. */
  readonly tracks: Track[] = [];
  private readonly blocks: number[][] = [];
  private blockIndex = 0;
  private answered = 0;
  /** How often the present trial has sounded and gone unanswered. */
  private attempt = 0;
  private lastBlockIndex = 0;

  constructor(
    readonly experiment: TrialExperiment,
    private readonly seed: number,
  ) {
    this.conditions = conditionsOf(experiment);
    for (let repeat = 0; repeat < experiment.repeats; repeat++) {
      const ids = this.conditions.map(() => this.tracks.push(this.makeTrack(this.tracks.length)) - 1);
      const ordered = experiment.order === 'shuffled' ? shuffled(ids, seeded(seed, DRAW.order, repeat)) : ids;
      this.blocks.push(...(experiment.interleave ? [ids] : ordered.map((id) => [id])));
    }
  }

  get progress(): number {
    return (
      this.tracks.reduce((total, track) => total + (track.open ? track.progress : 1), 0) / this.tracks.length
    );
  }

  /**
   * The progress that the listener is shown. A track advances at its reversals, which would tell right
   * from wrong. So with feedback off this counts trials alone, and slows down as their expected number nears.
   */
  get listenerProgress(): number {
    const { experiment } = this;
    if (experiment.feedback || experiment.procedure === 'constant') return this.progress;
    if (this.tracks.every((track) => !track.open)) return 1;
    return Math.tanh((1.3 * this.answered) / expectedTrials(experiment));
  }

  /** The tracks of the block that was last answered in. */
  get latestBlock(): number[] {
    return this.blocks[this.lastBlockIndex];
  }

  conditionOf(track: number): Condition {
    return this.conditions[track % this.conditions.length];
  }

  repeatOf(track: number): number {
    return Math.floor(track / this.conditions.length) + 1;
  }

  /** The trial to present now, or null at the end. */
  next(): TrialPlan | null {
    const open = this.openTracks();
    if (open.length === 0) return null;
    const { intervals, roveDb, practiceTrials } = this.experiment;
    const index = this.answered;
    const practice = index < practiceTrials;
    // A repeated trial keeps its track and value, and draws the rest anew: the listener has heard it once.
    const choice = seeded(this.seed, practice ? DRAW.practice : DRAW.trial, index);
    const track = practice ? open[index % open.length] : this.pick(open, choice);
    const seed = deriveSeed(this.seed, DRAW.trial, index, this.attempt);
    const random = seeded(seed);
    return {
      index,
      seed,
      track,
      practice,
      value: practice ? this.practiceValue(track, choice) : this.tracks[track].value,
      target: 1 + Math.floor(random() * intervals),
      roveDb: Array.from({ length: intervals }, () =>
        roundOffFloatError(Math.round((random() - 0.5) * roveDb * 100) / 100),
      ),
    };
  }

  /** The break that is due before the next trial. */
  breakDue(): BreakKind | null {
    const { practiceTrials, breakBetweenBlocks, breakEveryTrials } = this.experiment;
    const scored = this.answered - practiceTrials;
    if (this.answered === 0 || this.attempt > 0 || scored < 0) return null;
    if (scored === 0) return 'practice';
    this.openTracks();
    if (breakBetweenBlocks && this.blockIndex !== this.lastBlockIndex) return 'block';
    return breakEveryTrials > 0 && scored % breakEveryTrials === 0 ? 'rest' : null;
  }

  apply(record: RunRecord): void {
    if (record.type !== 'trial' && record.type !== 'track-aborted') return;
    const track = this.tracks[record.track];
    if (!track) throw new Refusal(`The run names track ${record.track}, which its experiment does not have.`);
    if (record.type === 'track-aborted') track.abortReason = record.reason;
    else if (record.correct === null) this.attempt++;
    else {
      this.lastBlockIndex = this.blockIndex;
      if (!record.practice) track.record(record.value, record.correct);
      this.answered++;
      this.attempt = 0;
    }
  }

  private openTracks(): number[] {
    for (; this.blockIndex < this.blocks.length; this.blockIndex++) {
      const open = this.blocks[this.blockIndex].filter((id) => this.tracks[id].open);
      if (open.length > 0) return open;
    }
    return [];
  }

  /** Weighted by what is left of each track, so that interleaved tracks end at about the same time. */
  private pick(open: number[], random: Random): number {
    const weights = open.map((id) => 1 - this.tracks[id].progress);
    let remaining = random() * weights.reduce((total, weight) => total + weight);
    return open.find((_, i) => (remaining -= weights[i]) < 0) ?? open[0];
  }

  private practiceValue(track: number, random: Random): number | null {
    const { experiment } = this;
    if (experiment.procedure === 'staircase' || !experiment.vary) return this.tracks[track].value;
    return experiment.values[Math.floor(random() * experiment.values.length)];
  }

  private makeTrack(id: number): Track {
    const { experiment } = this;
    if (experiment.procedure === 'staircase') return new StaircaseTrack(experiment.staircase);
    return new ConstantTrack(experiment, () => seeded(this.seed, DRAW.values, id));
  }
}

export function replay(
  experiment: TrialExperiment,
  seed: number,
  records: readonly RunRecord[],
): TrialSequence {
  const run = new TrialSequence(experiment, seed);
  for (const record of records) run.apply(record);
  return run;
}
