import { median } from 'd3-array';
import type { Measure } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiments/experiment';
import { wordsOf } from '../../../shared/model/listener/listener-words';
import {
  buttonsOf,
  isOnStep,
  responseAtStep,
  stepCountOf,
  type ScaleForm,
} from '../../../shared/model/listener/responses';
import type { Random } from '../../../shared/util/random';
import { mean, sampleSd } from '../statistics/statistics';
import { Task, type Interval, type TrialDraw, type TrialSet } from './task';

const MOST_STEPS = 100_000;
/** The simulated listener's ratings rise from one end of the scale to the other over this many spreads. */
const SPREADS_PER_SCALE = 20;

/** The target, after the reference if there is one. The listener places it on a scale, and nothing is right or wrong. */
export class Rating extends Task {
  readonly defaultInstructions = 'Rate each sound on the scale. If you hear two, rate the second.';
  readonly caption = 'The listener rates the target.';
  readonly exampleDraws = [{}];
  /** A row of buttons is a scale from 1 in steps of 1. */
  private readonly scale: ScaleForm =
    this.form.kind === 'scale'
      ? this.form
      : {
          kind: 'scale',
          min: 1,
          max: buttonsOf(this.form).length,
          step: 1,
          labels: this.experiment.scale.labels,
        };

  get description(): string {
    const { min, max, step, labels } = this.scale;
    const words = labels.map((label) => `“${label}”`).join(', ');
    const slider = `a slider from ${min} to ${max} in steps of ${step}, which started with no mark${words && ` and had the labels ${words}`}`;
    const scale = this.form.kind === 'scale' ? slider : `${max} categories, numbered from 1: ${words}`;
    return `The listener heard the target, after the reference if there was one, and was asked “${wordsOf(this.experiment).rateIt}” The answer was given with ${scale}.`;
  }

  override faults(condition: Condition): string[] {
    const fault = this.form.kind === 'scale' ? this.sliderFault() : this.buttonsFault();
    return [...super.faults(condition), ...(fault ? [fault] : [])];
  }

  override warnings(condition: Condition): string[] {
    const { labels } = this.scale;
    const hasEqualButtons = this.form.kind === 'choice' && new Set(labels).size < labels.length;
    return [...super.warnings(condition), ...(hasEqualButtons ? ['Two buttons have the same label.'] : [])];
  }

  draw(): TrialDraw {
    return {};
  }

  intervals(condition: Condition): Interval[] {
    return this.referenceThenTarget(condition);
  }

  measures({ trials }: TrialSet): Measure[] {
    const ratings = trials.map(({ response }) => Number(response));
    return [
      { id: 'meanRating', label: 'Mean rating', unit: '', value: ratings.length > 0 ? mean(ratings) : null },
      { id: 'medianRating', label: 'Median rating', unit: '', value: median(ratings) ?? null },
      { id: 'ratingSd', label: 'SD of ratings', unit: '', value: sampleSd(ratings) },
    ];
  }

  /** The rating rises in a straight line, after logistic noise of one spread has been added to the value. */
  simulatedResponse(_: TrialDraw, strength: number, random: Random): number {
    const draw = random();
    const noise = Math.log(draw / (1 - draw));
    const share = 0.5 + (strength + noise) / SPREADS_PER_SCALE;
    return responseAtStep(this.scale, Math.round(share * stepCountOf(this.scale)));
  }

  private sliderFault(): string | null {
    const { min, max, step } = this.scale;
    if (min >= max) return 'The scale’s minimum must lie below its maximum.';
    if (stepCountOf(this.scale) > MOST_STEPS) {
      return `The scale has more than the limit of ${MOST_STEPS} steps. Use a larger step.`;
    }
    const fits = stepCountOf(this.scale) >= 1 && isOnStep(this.scale, max);
    return fits ? null : `Steps of ${step} do not take the scale from ${min} to ${max}.`;
  }

  private buttonsFault(): string | null {
    const { labels, min, max, step } = this.experiment.scale;
    if ((min ?? max ?? step) !== undefined) {
      return 'A scale with "min", "max" or "step" is a slider, and needs both "min" and "max".';
    }
    if (labels.length < 2) return 'A rating needs a scale: at least two labels, or a minimum and a maximum.';
    return labels.some((label) => label.trim() === '') ? 'Each button of the scale needs a label.' : null;
  }
}
