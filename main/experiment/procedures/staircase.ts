import { convergencePoint } from '../../../shared/model/experiments/convergence';
import type { Staircase } from '../../../shared/model/experiments/experiment';
import type { StaircaseRules } from '../../../shared/model/experiments/procedure-rules';
import { formatNumber, plural } from '../../../shared/util/units';
import { mean, sampleSd } from '../statistics/statistics';
import type { Task } from '../tasks/task';
import { NO_ESTIMATE, rangeFaults, type Estimate, type Procedure } from './procedure';
import { easierStepWeight, meanOnScale, StaircaseTrack, totalReversals } from './staircase-track';
import type { Track } from './track';

/** A rough guess: a reversal takes a little over one run of right answers and one of wrong ones. */
function expectedTrials(rules: StaircaseRules): number {
  if (rules.trials !== null) return rules.trials;
  const trialsPerReversal = rules.targetProportion === null ? rules.down + rules.up : 2;
  return Math.round(trialsPerReversal * (3 + 1.1 * totalReversals(rules)));
}

/** Returns the number of trials that a track needs if it reverses at every move. */
function fewestTrials(rules: StaircaseRules): number {
  if (rules.trials !== null) return rules.trials;
  const moveCount = totalReversals(rules) + 1;
  if (rules.targetProportion !== null) return moveCount;
  return (
    Math.floor(moveCount / 2) * (rules.down + rules.up) + (moveCount % 2) * Math.min(rules.down, rules.up)
  );
}

function describeEstimate({ estimate, stepType, reversals, steps, trials }: StaircaseRules): string {
  const { of, skip, includeNext, statistic } = estimate;
  const average = statistic === 'mean' && stepType === 'multiply' ? 'geometric mean' : statistic;
  const next = includeNext ? ', and of the value that would have come next' : '';
  if (of === 'reversals' && trials === null) {
    return `The threshold was the ${average} of the last ${plural(Number(reversals.at(-1)) - skip, 'reversal')}${next}.`;
  }
  const source =
    of === 'trials'
      ? 'the values of all trials'
      : `the reversals${steps.length > 1 ? ' with the last step' : ''}`;
  return `The threshold was the ${average} of ${source}${skip > 0 ? ` after the first ${skip}` : ''}${next}.`;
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

  get hasFixedLength(): boolean {
    return this.rules.trials !== null;
  }

  describe(unit: string): string {
    const { start, min, max, steps, reversals, down, up, targetProportion, trials } = this.rules;
    const rule =
      targetProportion === null
        ? `${down}-down ${up}-up staircase (Levitt 1971)`
        : 'weighted up-down staircase (Kaernbach 1991)';
    const stepTexts = steps.map((step, i) => {
      const size = this.isLogarithmic ? `a factor of ${step}` : `${step}${unit.replace(/^ dB.*/, ' dB')}`;
      const isOpenEnded = trials !== null && i === steps.length - 1;
      return isOpenEnded ? size : `${size} for ${plural(reversals[i], 'reversal')}`;
    });
    const weight = formatNumber(easierStepWeight(this.rules), 2);
    return [
      `A ${rule} tracked the ${this.targetPercent} % point.`,
      `It started at ${start}${unit}, and stayed between ${min} and ${max}${unit}.`,
      `The step was ${stepTexts.join(', and then ')}.`,
      weight === '1' ? [] : `An easier move took ${weight} steps.`,
      trials === null ? [] : `The track ended after ${plural(trials, 'trial')}.`,
      describeEstimate(this.rules),
    ]
      .flat()
      .join(' ');
  }

  faults(): string[] {
    const { min, steps, reversals, trials } = this.rules;
    const faults: string[] = [];
    const endsLastStage = trials !== null && reversals.length === steps.length - 1;
    if (steps.length !== reversals.length && !endsLastStage) {
      faults.push(
        `The staircase has ${plural(steps.length, 'step')} and ${plural(reversals.length, 'count')} of reversals. Give one count for each step${trials === null ? '' : ' but the last'}.`,
      );
    }
    faults.push(...rangeFaults(this.rules));
    if (this.isLogarithmic && min <= 0) faults.push('A track that multiplies needs a minimum above 0.');
    if (this.isLogarithmic && steps.some((step) => step <= 1)) {
      faults.push('Steps that multiply must be factors above 1.');
    }
    return faults;
  }

  faultsOfNewRun(): string[] {
    const { maxTrials, targetProportion, down, up, upFactor, estimate, reversals, trials } = this.rules;
    const faults: string[] = [];
    if (fewestTrials(this.rules) > maxTrials) {
      faults.push(
        `The track needs at least ${fewestTrials(this.rules)} trials, but is aborted after ${maxTrials}. Raise the maximum number of trials.`,
      );
    }
    // A request that leaves `down` out has the usual 2.
    if (targetProportion !== null && (down > 2 || up > 1 || upFactor !== 1)) {
      faults.push(
        'A track with a target proportion is 1-down 1-up, and sets its own step towards easier. Remove the target proportion, or the other rule.',
      );
    }
    // Each reversal takes a move, and the first move is none.
    const earlierReversals = reversals.slice(0, this.rules.steps.length - 1).reduce((a, b) => a + b, 0);
    const neededTrials = earlierReversals + estimate.skip + 2;
    if (trials !== null && estimate.of === 'reversals' && trials < neededTrials) {
      faults.push(
        `The track ends after ${trials} trials, but needs at least ${neededTrials} to give a reversal for its threshold. Raise the number of trials.`,
      );
    }
    const available =
      estimate.of === 'trials' || trials !== null ? fewestTrials(this.rules) : reversals.at(-1);
    if (available !== undefined && estimate.skip >= available) {
      faults.push(
        `The threshold leaves out the first ${estimate.skip} ${estimate.of}, and the track may have no more. Leave out fewer.`,
      );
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
    if (estimates.length === 0) return NO_ESTIMATE;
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
    const { trials, steps, reversals } = this.rules;
    if (trials === null || reversals.length < steps.length) return [];
    return [`The track ends after ${plural(trials, 'trial')}, so the last count of reversals has no effect.`];
  }
}
