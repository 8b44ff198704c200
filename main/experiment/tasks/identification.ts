import type { ConditionResult, Measure } from '../../../shared/api/results';
import type { Condition } from '../../../shared/model/experiments/experiment';
import { detectionMeasures } from '../statistics/detection';
import { ChoiceTask } from './choice-task';
import { dPrimeMeasure } from './detection-measures';
import type { AnsweredTrial, Chooser, Interval, TrialDraw, TrialSet } from './task';

/** One interval, which holds the stimulus of one of the experiment's choices. The answer is a choice's number. */
export class Identification extends ChoiceTask {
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
    return [{ role: 'item', stimulus: this.experiment.choices[Number(target) - 1].stimulus }];
  }

  measures({ trials, isOneValue }: TrialSet): Measure[] {
    const hasDPrime = isOneValue && this.answers.length === 2;
    return [
      this.percentCorrect(trials),
      ...(hasDPrime ? [dPrimeMeasure(detectionMeasures(trials, 1).dPrime)] : []),
    ];
  }

  override confusion(trials: readonly AnsweredTrial[]): ConditionResult['confusion'] {
    const labels = this.experiment.choices.map(({ label }) => label);
    const counts = labels.map(() => labels.map(() => 0));
    for (const { target, response } of trials) counts[Number(target) - 1][Number(response) - 1] += 1;
    return { labels, counts };
  }
}
