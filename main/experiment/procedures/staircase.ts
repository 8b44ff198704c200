import { convergencePoint } from '../../../shared/model/convergence';
import type { Staircase } from '../../../shared/model/experiment';
import { staircaseSchema, type StaircaseRules } from '../../../shared/model/procedure-rules';
import { formatNumber, plural } from '../../../shared/util/units';
import { mean, sampleSd } from '../statistics/statistics';
import type { Task } from '../tasks/task';
import { rangeFaults, type Estimate, type Procedure } from './procedure';
import { easierStepWeight, meanOnScale, StaircaseTrack, totalReversals } from './staircase-track';
import type { Track } from './track';

/** A rough guess: a reversal takes a little over one run of right answers and one of wrong ones. */
function expectedTrials(rules: StaircaseRules): number {
  const trialsPerReversal = rules.targetProportion === null ? rules.down + rules.up : 2;
  return Math.round(trialsPerReversal * (3 + 1.1 * totalReversals(rules)));
}

/** A transformed (Levitt 1971) or weighted (Kaernbach 1991) up-down staircase. */
export class StaircaseProcedure implements Procedure {
  readonly harder: Procedure['harder'];
  readonly isLogarithmic: boolean;
  readonly trialsPerTrack: number;
  readonly trialsPerValue = null;
  readonly targetScore: number;
  readonly valuesToCheck: number[];
  readonly thresholdRange: number[];
  private readonly rules: StaircaseRules;

  constructor(
    { staircase: rules }: Staircase,
    private readonly task: Task,
  ) {
    this.rules = rules;
    this.harder = rules.harder;
    this.isLogarithmic = rules.stepType === 'multiply';
    this.trialsPerTrack = expectedTrials(rules);
    this.targetScore = convergencePoint(rules);
    this.valuesToCheck = [rules.start, rules.min, rules.max];
    this.thresholdRange = [rules.start, rules.harder === 'lower' ? rules.min : rules.max];
  }

  describe(unit: string): string {
    const { start, min, max, steps, reversals, down, up, targetProportion } = this.rules;
    const rule =
      targetProportion === null
        ? `${down}-down ${up}-up staircase (Levitt 1971)`
        : 'weighted up-down staircase (Kaernbach 1991)';
    const stepTexts = steps.map((step, i) => {
      const size = this.isLogarithmic ? `a factor of ${step}` : `${step}${unit.replace(/^ dB.*/, ' dB')}`;
      return `${size} for ${reversals[i]} reversals`;
    });
    const weight = formatNumber(easierStepWeight(this.rules), 2);
    return [
      `A ${rule} tracked the ${this.targetPercent} % point.`,
      `It started at ${start}${unit}, and stayed between ${min} and ${max}${unit}.`,
      `The step was ${stepTexts.join(', and then ')}.`,
      targetProportion === null ? [] : `An easier move took ${weight} steps.`,
      `The threshold was the ${this.isLogarithmic ? 'geometric ' : ''}mean of the last ${reversals.at(-1)} reversals.`,
    ]
      .flat()
      .join(' ');
  }

  faults(): string[] {
    const { min, steps, reversals } = this.rules;
    const faults: string[] = [];
    if (steps.length !== reversals.length) {
      faults.push(
        `The staircase has ${plural(steps.length, 'step')} and ${plural(reversals.length, 'count')} of reversals. Give one count for each step.`,
      );
    }
    faults.push(...rangeFaults(this.rules));
    if (this.isLogarithmic && min <= 0) faults.push('A track that multiplies needs a minimum above 0.');
    if (this.isLogarithmic && steps.some((step) => step <= 1)) {
      faults.push('Steps that multiply must be factors above 1.');
    }
    return faults;
  }

  warnings(): string[] {
    return [...this.largeStepWarnings(), ...this.unusedRuleWarnings(), ...this.targetWarnings()];
  }

  makeTrack(): Track {
    return new StaircaseTrack(this.rules);
  }

  practiceValue(): number {
    return this.rules.start;
  }

  estimate(tracks: Track[]): Estimate {
    const estimates = tracks.flatMap((track) => track.estimate ?? []);
    const thresholds = estimates.map(({ threshold }) => threshold);
    const variances = estimates.flatMap(({ sd }) => (sd === null ? [] : sd ** 2));
    const thresholdSd = sampleSd(thresholds);
    return {
      threshold: meanOnScale(thresholds, this.rules),
      sd: estimates.length === 1 ? estimates[0].sd : thresholdSd,
      reversalSd: variances.length > 0 ? Math.sqrt(mean(variances)) : null,
      thresholdSd,
      reason: null,
    };
  }

  private get targetPercent(): string {
    return formatNumber(100 * this.targetScore, 1);
  }

  private targetWarnings(): string[] {
    if (this.targetScore < this.task.guessRate + 1e-6) {
      return [
        `This track converges on ${this.targetPercent} % correct, which guessing alone reaches. Ask for more right answers in a row.`,
      ];
    }
    if (this.task.hasRightAnswer || this.targetPercent === '50') return [];
    return [
      `This track finds where the target is chosen in ${this.targetPercent} % of the trials. ` +
        'For the point of equality, use 1-down 1-up.',
    ];
  }

  private largeStepWarnings(): string[] {
    const { steps, min, max, start } = this.rules;
    const weight = Math.max(1, easierStepWeight(this.rules));
    const step = this.isLogarithmic ? Math.max(...steps) ** weight : Math.max(...steps) * weight;
    const shareOfRange = this.isLogarithmic ? Math.log(step) / Math.log(max / min) : step / (max - min);
    if (shareOfRange <= 0.5) return [];
    const problem = `spans most of the range from ${min} to ${max}, so the track will often reach its limits.`;
    if (!this.isLogarithmic) {
      return [`One step of ${formatNumber(step, 3)} ${problem} Use smaller steps, or wider limits.`];
    }
    return [
      `One step, a factor of ${formatNumber(step, 3)}, ${problem} A factor acts on the value itself (${start}), ` +
        'not on its difference from the reference. Use steps that add, or smaller factors.',
    ];
  }

  private unusedRuleWarnings(): string[] {
    const { down, up, targetProportion } = this.rules;
    const defaults = staircaseSchema.parse({ ...this.rules, down: undefined, up: undefined });
    const hasOwnRule = up !== defaults.up || (down !== defaults.down && down !== 1);
    if (targetProportion === null || !hasOwnRule) return [];
    return [`A weighted track moves after every answer, so ${down}-down ${up}-up has no effect.`];
  }
}
