import { least } from 'd3-array';
import type { Adjust } from '../../../shared/model/experiments/experiment';
import type { AdjustRules } from '../../../shared/model/experiments/procedure-rules';
import { roundOffFloatError } from '../../../shared/util/units';
import type { Random } from '../../../shared/util/random';
import { ADJUSTMENTS } from '../tasks/adjustment';
import { meanOfTracks, rangeFaults, type Estimate, type Procedure } from './procedure';
import { Track } from './track';

const TYPICAL_TRIALS = 10;

/** Returns the value after an answer, held within the limits. */
function valueAfter(value: number, answer: number, rules: AdjustRules): number {
  const { smallStep, largeStep, min, max } = rules;
  const changes = new Map<number, number>([
    [ADJUSTMENTS.muchLess, -largeStep],
    [ADJUSTMENTS.less, -smallStep],
    [ADJUSTMENTS.more, smallStep],
    [ADJUSTMENTS.muchMore, largeStep],
  ]);
  const exact = value + (changes.get(answer) ?? 0);
  const rounded = Math.abs(exact) < smallStep * 1e-9 ? 0 : roundOffFloatError(exact);
  return Math.min(max, Math.max(min, rounded));
}

class AdjustTrack extends Track {
  private isAccepted = false;

  constructor(
    private readonly rules: AdjustRules,
    private current: number,
  ) {
    super();
  }

  get value(): number {
    return this.current;
  }

  get progress(): number {
    return this.isAccepted ? 1 : 0;
  }

  override get estimate(): { threshold: number; sd: null } | null {
    return this.isAccepted ? { threshold: this.current, sd: null } : null;
  }

  override get doubts(): string[] {
    const isAtLimit = this.current === this.rules.min || this.current === this.rules.max;
    if (!this.isAccepted || !isAtLimit) return [];
    return [`The listener accepted the limit of ${this.current}, so the true match may be beyond it.`];
  }

  override record(value: number | null, correct: boolean): void {
    super.record(value, correct);
    const answer = Number(this.answered.at(-1)?.response);
    this.isAccepted = answer === ADJUSTMENTS.accept;
    this.current = valueAfter(Number(value), answer, this.rules);
  }
}

/** The method of adjustment: the listener moves the value, and the one that is accepted is the result. */
export class AdjustProcedure implements Procedure {
  readonly harder = 'lower';
  readonly isLogarithmic = false;
  readonly trialsPerTrack = TYPICAL_TRIALS;
  readonly trialsPerValue = null;
  readonly targetScore = 0.5;
  readonly valuesToCheck: number[];
  readonly thresholdRange: number[];
  private readonly rules: AdjustRules;

  constructor({ adjust: rules }: Adjust) {
    this.rules = rules;
    this.valuesToCheck = [rules.start, rules.min, rules.max];
    this.thresholdRange = [rules.min, rules.max];
  }

  describe(unit: string): string {
    const { start, startRange, min, max, smallStep, largeStep } = this.rules;
    const around = startRange > 0 ? `a random value within ${startRange / 2} of ` : '';
    return (
      `Each adjustment started at ${around}${start}${unit}, moved in steps of ${smallStep} or ${largeStep}${unit.replace(/^ dB.*/, ' dB')}, and stayed ` +
      `between ${min} and ${max}${unit}. Its result was the value that the listener accepted.`
    );
  }

  faults(): string[] {
    const { start, startRange, min, max, smallStep, largeStep } = this.rules;
    const faults = rangeFaults(this.rules);
    if (faults.length === 0 && (start - startRange / 2 < min || start + startRange / 2 > max)) {
      faults.push(
        `A range of ${startRange} around the start, ${start}, goes beyond the minimum or the maximum. Use a smaller range.`,
      );
    }
    if (largeStep < smallStep) faults.push('The large step must not be smaller than the small step.');
    return faults;
  }

  warnings(): string[] {
    return [];
  }

  /** A track starts a whole number of small steps from `start`, so that its values are round numbers. */
  makeTrack(makeRandom: () => Random): Track {
    const { start, startRange, smallStep } = this.rules;
    const mostSteps = Math.floor(roundOffFloatError(startRange / 2 / smallStep));
    const random = makeRandom();
    const stepCount = Math.floor(random() * (2 * mostSteps + 1)) - mostSteps;
    return new AdjustTrack(this.rules, roundOffFloatError(start + stepCount * smallStep));
  }

  practiceValue(): number {
    return this.rules.start;
  }

  estimate(tracks: Track[]): Estimate {
    return meanOfTracks(tracks);
  }

  answerTowards(value: number, wanted: number): number {
    const { accept, less, more, muchLess, muchMore } = ADJUSTMENTS;
    const distanceAfter = (answer: number): number =>
      Math.abs(valueAfter(value, answer, this.rules) - wanted);
    return least([accept, less, more, muchLess, muchMore], distanceAfter) ?? accept;
  }
}
