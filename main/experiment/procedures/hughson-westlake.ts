import type { HughsonWestlake } from '../../../shared/model/experiments/experiment';
import type { HughsonWestlakeRules } from '../../../shared/model/experiments/procedure-rules';
import { cached } from '../../../shared/util/lazy';
import { roundOffFloatError } from '../../../shared/util/units';
import { mayBeInDb } from '../variables/varied-quantity';
import { meanOfTracks, rangeFaults, type Estimate, type Procedure } from './procedure';
import { Track } from './track';

const YESES_NEEDED = 2;
/** The track ends with no threshold after this many noes in a row at the highest level. */
const NOES_AT_HIGHEST = 2;
const TYPICAL_TRIALS = 11;

/** Returns the lowest and the highest level that whole steps from the start can reach within the limits. */
function reachableDb({ start, min, max, stepUp }: HughsonWestlakeRules): [number, number] {
  const wholeStepsDb = (distanceDb: number): number =>
    stepUp * Math.floor(roundOffFloatError(distanceDb / stepUp));
  return [
    roundOffFloatError(start - wholeStepsDb(start - min)),
    roundOffFloatError(start + wholeStepsDb(max - start)),
  ];
}

class HughsonWestlakeTrack extends Track {
  private levelDb: number;
  private readonly lowestDb: number;
  private readonly highestDb: number;
  private hasHeard = false;
  /** Whether the present level was reached by a small step up. */
  private isAscent = false;
  private readonly ascents = new Map<number, { count: number; yeses: number }>();
  /** In a row. */
  private noesAtHighest = 0;
  private hasHeardHighest = false;
  private thresholdDb: number | null = null;

  constructor(private readonly rules: HughsonWestlakeRules) {
    super();
    this.levelDb = rules.start;
    [this.lowestDb, this.highestDb] = reachableDb(rules);
  }

  get value(): number {
    return this.levelDb;
  }

  get progress(): number {
    if (this.thresholdDb !== null) return 1;
    return Math.min(0.95, this.values.length / TYPICAL_TRIALS);
  }

  override get estimate(): { threshold: number; sd: null } | null {
    return this.thresholdDb === null ? null : { threshold: this.thresholdDb, sd: null };
  }

  override get noResponseAt(): number | null {
    return this.noesAtHighest >= NOES_AT_HIGHEST && !this.hasHeardHighest ? this.highestDb : null;
  }

  override get doubts(): string[] {
    if (this.thresholdDb !== this.lowestDb) return [];
    return [
      `The listener responded at the lowest level, ${this.lowestDb}, so the true threshold may be below it.`,
    ];
  }

  override record(value: number | null, isYes: boolean): void {
    super.record(value, isYes);
    // The lowest level cannot be reached from below, so every trial at it counts.
    if (this.isAscent || this.levelDb === this.lowestDb) this.countAscent(isYes);
    if (this.thresholdDb !== null) return;
    this.noesAtHighest = !isYes && this.levelDb === this.highestDb ? this.noesAtHighest + 1 : 0;
    this.hasHeardHighest ||= isYes && this.levelDb === this.highestDb;
    if (this.noesAtHighest >= NOES_AT_HIGHEST) {
      this.abortReason = this.hasHeardHighest
        ? `The listener responded at the highest level, ${this.highestDb}, but then missed it twice in a row. The threshold may lie near it.`
        : `There was no response at the highest level, ${this.highestDb}.`;
    } else if (this.values.length >= this.rules.maxTrials) {
      this.abortReason = `The track had not ended after ${this.rules.maxTrials} trials.`;
    }
    this.move(isYes);
  }

  private countAscent(isYes: boolean): void {
    const tally = cached(this.ascents, this.levelDb, () => ({ count: 0, yeses: 0 }));
    tally.count += 1;
    if (isYes) tally.yeses += 1;
    if (tally.yeses >= YESES_NEEDED && 2 * tally.yeses >= tally.count) this.thresholdDb = this.levelDb;
  }

  private move(isYes: boolean): void {
    this.hasHeard ||= isYes;
    this.isAscent = !isYes && this.hasHeard;
    const { stepDown, stepUp, searchStep } = this.rules;
    const upDb = this.hasHeard ? stepUp : searchStep;
    const nextDb = roundOffFloatError(this.levelDb + (isYes ? -stepDown : upDb));
    this.levelDb = Math.min(this.highestDb, Math.max(this.lowestDb, nextDb));
  }
}

/** The audiometric method, usually with 10 dB down and 5 dB up. docs/procedures.md states the rules. */
export class HughsonWestlakeProcedure implements Procedure {
  readonly harder = 'lower';
  readonly isLogarithmic = false;
  readonly trialsPerTrack = TYPICAL_TRIALS;
  readonly trialsPerValue = null;
  readonly targetScore = 0.5;
  readonly valuesToCheck: number[];
  readonly thresholdRange: number[];
  private readonly rules: HughsonWestlakeRules;

  constructor(private readonly experiment: HughsonWestlake) {
    this.rules = experiment.hughsonWestlake;
    const { start, min, max } = this.rules;
    this.valuesToCheck = [start, min, max];
    this.thresholdRange = [start, min];
  }

  describe(unit: string): string {
    const { start, min, max, stepDown, stepUp, searchStep } = this.rules;
    return (
      `The modified Hughson-Westlake method started at ${start}${unit}, and stayed between ${min} and ${max}${unit}. The level ` +
      `fell by ${stepDown} dB after a yes. After a no it rose by ${searchStep} dB until the first yes, and by ${stepUp} dB from then on. The threshold ` +
      `was the first level with two yeses on ${stepUp} dB ascents that were at least half of its ascents.`
    );
  }

  faults(): string[] {
    const isLevel = mayBeInDb(this.experiment);
    const unitFaults = isLevel ? [] : ['Hughson-Westlake takes steps in dB, so it must vary a level.'];
    const { stepDown, stepUp, searchStep } = this.rules;
    const isWhole = (stepDb: number): boolean => Number.isInteger(roundOffFloatError(stepDb / stepUp));
    const returns = stepDown > stepUp && isWhole(stepDown) && isWhole(searchStep);
    const stepFaults = returns
      ? []
      : [
          `The other steps must be multiples of the step up, ${stepUp} dB, and the step down at least twice it. Otherwise the ascents do not meet the same levels again.`,
        ];
    return [...unitFaults, ...rangeFaults(this.rules), ...stepFaults];
  }

  warnings(): string[] {
    const [lowestDb, highestDb] = reachableDb(this.rules);
    if (lowestDb === this.rules.min && highestDb === this.rules.max) return [];
    return [
      `Steps of ${this.rules.stepUp} dB from the start reach only the levels from ${lowestDb} to ${highestDb}.`,
    ];
  }

  makeTrack(): Track {
    return new HughsonWestlakeTrack(this.rules);
  }

  practiceValue(): number {
    return this.rules.start;
  }

  estimate(tracks: Track[]): Estimate {
    return meanOfTracks(tracks);
  }
}
