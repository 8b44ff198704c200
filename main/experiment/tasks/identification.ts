import type { Condition } from '../../../shared/model/experiment';
import { detectionMeasures } from '../statistics/detection';
import {
  NO_MEASURES,
  Task,
  type Chooser,
  type Interval,
  type Measures,
  type Response,
  type TrialDraw,
} from './task';

/** One interval, which holds the stimulus of one of the experiment's choices. The answer is a choice's number. */
export class Identification extends Task {
  override readonly balancedKinds = this.answers.length;
  readonly defaultInstructions = 'You will hear one sound at a time. Choose its name.';
  readonly caption = `Each of the ${this.answers.length} choices is played equally often.`;
  readonly exampleDraws = this.answers.map((target) => ({ target }));

  get description(): string {
    const choices = this.experiment.choices.map(({ label, stimulus }) => `“${label}” (“${stimulus}”)`);
    return `Each trial had one interval, and the listener identified its sound as one of ${choices.join(', ')}. These came equally often.`;
  }

  override faults(): string[] {
    const labels = this.experiment.choices.map(({ label }) => label);
    if (labels.length < 2) return ['Identification needs at least two choices.'];
    return new Set(labels).size < labels.length ? ['Two choices have the same label. Rename one.'] : [];
  }

  override warnings({ name, target, reference }: Condition): string[] {
    const stimuli = this.experiment.choices.map(({ stimulus }) => stimulus);
    const warnings = new Set(stimuli).size < stimuli.length ? ['Two choices play the same stimulus.'] : [];
    if (target !== null || reference !== null) {
      warnings.push(
        `The target and the reference of "${name}" have no effect, since the choices are played.`,
      );
    }
    return warnings;
  }

  draw(chooser: Chooser): TrialDraw {
    return { target: 1 + chooser.balanced(this.answers.length) };
  }

  intervals(_: Condition, { target }: TrialDraw): Interval[] {
    return [{ role: 'item', stimulus: this.experiment.choices[target - 1].stimulus }];
  }

  measures(responses: readonly Response[], isOneValue: boolean): Measures {
    const labels = this.experiment.choices.map(({ label }) => label);
    const counts = labels.map(() => labels.map(() => 0));
    for (const { target, answer } of responses) counts[target - 1][Number(answer) - 1] += 1;
    const hasDPrime = isOneValue && labels.length === 2;
    const dPrime = hasDPrime ? detectionMeasures(responses, 1).dPrime : null;
    return { ...NO_MEASURES, dPrime, confusion: { labels, counts } };
  }
}
