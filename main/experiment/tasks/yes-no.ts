import type { Measure } from '../../../shared/api/results';
import { type Condition } from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { formatNumber } from '../../../shared/util/units';
import { detectionMeasures } from '../statistics/detection';
import { ChoiceTask } from './choice-task';
import { asMeasures } from './detection-measures';
import type { Chooser, Interval, TrialDraw, TrialSet } from './task';

const YES = 1;
const NO = 2;
const SIGNAL_TRIAL: TrialDraw = { target: YES, catch: false };
const CATCH_TRIAL: TrialDraw = { target: NO, catch: true };
/** The simulated listener has this rate, and a fit assumes it if there are no catch trials. */
const ASSUMED_FALSE_ALARM_RATE = 0.02;

/** One interval, which holds the target or, in a catch trial, the reference. */
export class YesNo extends ChoiceTask {
  override readonly catchProportion =
    this.experiment.catchProportion ?? (PROCEDURES[this.experiment.procedure].isAdaptive ? 0 : 0.5);
  readonly defaultInstructions = 'After each light, say whether you heard the sound.';
  readonly exampleDraws = this.catchProportion > 0 ? [SIGNAL_TRIAL, CATCH_TRIAL] : [SIGNAL_TRIAL];
  private readonly catchPercent = formatNumber(100 * this.catchProportion, 1);

  override get guessRate(): number {
    return ASSUMED_FALSE_ALARM_RATE;
  }

  get caption(): string {
    if (this.catchProportion === 0) return 'Every trial plays the target.';
    return `${this.catchPercent} % of the trials are catch trials, which play the reference.`;
  }

  get description(): string {
    const catchTrials =
      this.catchProportion > 0
        ? `${this.catchPercent} % of the trials were catch trials, which held the reference and did not count towards a track.`
        : 'There were no catch trials.';
    return `Each trial had one interval, and the listener said whether it held the target. ${catchTrials}`;
  }

  override warnings(condition: Condition): string[] {
    const isReferenceUnused = this.catchProportion === 0 && this.referenceOf(condition) !== null;
    return isReferenceUnused
      ? ['The reference is never played, since there are no catch trials.']
      : super.warnings(condition);
  }

  draw(chooser: Chooser): TrialDraw {
    return chooser.isCatch(this.catchProportion) ? CATCH_TRIAL : SIGNAL_TRIAL;
  }

  intervals(condition: Condition, draw: TrialDraw): Interval[] {
    return [this.targetOrReference(condition, !draw.catch)];
  }

  measures({ trials, sharedCatchTrials = [] }: TrialSet): Measure[] {
    const detection = asMeasures(detectionMeasures([...trials, ...sharedCatchTrials], YES));
    // Hits alone say little if the false alarms are known.
    return this.catchProportion > 0
      ? [...detection, this.percentCorrect(trials)]
      : [this.percentCorrect(trials), ...detection];
  }
}
