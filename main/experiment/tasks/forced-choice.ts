import type { Measure } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiments/experiment';
import { dPrime } from '../statistics/statistics';
import { ChoiceTask } from './choice-task';
import { dPrimeMeasure } from './detection-measures';
import type { Chooser, Interval, TrialDraw, TrialSet } from './task';

const ALTERNATIVES = new Intl.ListFormat('en-GB', { type: 'disjunction' });

/** Several intervals, one of which holds the target. The answer is that interval's number. */
export class ForcedChoice extends ChoiceTask {
  readonly defaultInstructions = `You will hear ${this.experiment.intervals} sounds. Choose the one that holds the target.`;
  readonly caption = `The target is in interval ${ALTERNATIVES.format(this.answers.map(String))}, at random.`;
  readonly exampleDraws = [{ target: this.answers[0] }];

  get description(): string {
    const { intervals, cues } = this.experiment;
    const task = `${intervals}-interval, ${this.answers.length}-alternative forced choice`;
    const cued =
      cues.length > 0
        ? ` The cue intervals (${cues.join(', ')}) always held the reference and could not be chosen.`
        : '';
    return `The task was a ${task}: the listener chose the interval that held the target, which was drawn at random.${cued}`;
  }

  override faults(condition: Condition): string[] {
    const { intervals, cues } = this.experiment;
    const faults = super.faults(condition);
    const missing = cues.find((cue) => cue > intervals);
    if (missing !== undefined) {
      faults.push(`Cue ${missing} is not one of the ${intervals} intervals. Remove that cue.`);
    }
    if (this.answers.length < 2) faults.push('The cues must leave at least two intervals to choose from.');
    return faults;
  }

  draw({ random }: Chooser): TrialDraw {
    return { target: this.answers[Math.floor(random() * this.answers.length)] };
  }

  intervals(condition: Condition, { target }: TrialDraw): Interval[] {
    const { intervals, cues } = this.experiment;
    return Array.from({ length: intervals }, (_, i) => {
      const interval = this.targetOrReference(condition, i + 1 === target);
      return cues.includes(i + 1) ? { ...interval, role: 'cue' } : interval;
    });
  }

  measures({ trials, isOneValue }: TrialSet): Measure[] {
    // Across several values, one d′ would mean nothing.
    if (!isOneValue) return [this.percentCorrect(trials)];
    const rightCount = trials.filter(({ correct }) => correct).length;
    const value = trials.length > 0 ? dPrime(rightCount, trials.length, this.answers.length) : null;
    return [this.percentCorrect(trials), dPrimeMeasure(value)];
  }
}
