// What the listener of an experiment can press.
import type { Experiment, TrialExperiment } from '../experiments/experiment';
import { wordsOf } from './listener-words';
import { buttonsOf, type AnswerButton, type ChoiceForm, type ResponseForm } from './responses';
import { TASKS } from '../tasks';

/** Returns the assigned key, and the usual ones unless they are assigned to something else. */
function keysOf({ keys }: Pick<Experiment, 'keys'>, purpose: string, usualKeys: string[]): string[] {
  const assigned = Object.values(keys);
  const free = usualKeys.filter((key) => !assigned.includes(key));
  return Object.hasOwn(keys, purpose) ? [keys[purpose], ...free] : free;
}

/** Returns the form of the task, with the experiment's words. Unless keys are assigned, they are the digits, and the gamepad's buttons in order. */
export function responseFormOf(experiment: TrialExperiment): ResponseForm {
  const form = TASKS[experiment.task].responseForm(experiment, wordsOf(experiment));
  return form.kind === 'choice' ? withKeys(form, experiment) : form;
}

/** Returns the buttons with the keys that are assigned to them, and their usual ones. */
export function withKeys(form: ChoiceForm, experiment: Pick<Experiment, 'keys'>): ChoiceForm {
  const buttons = form.buttons.map(({ answer, label, keys }, index) => {
    const digits = answer <= 9 ? [`Digit${answer}`, `Numpad${answer}`] : [];
    return {
      answer,
      label,
      keys: keysOf(experiment, String(answer), [...digits, ...keys, `Gamepad${index}`]),
    };
  });
  return { ...form, buttons };
}

export function answerButtons(experiment: TrialExperiment): AnswerButton[] {
  return buttonsOf(responseFormOf(experiment));
}

/** Returns the keys that go on after the instructions or a break. They may be answer keys too. */
export function continueKeys({ keys }: Pick<Experiment, 'keys'>): string[] {
  const usualKeys = ['Space', 'Enter', 'NumpadEnter', 'Gamepad0', 'Gamepad9'];
  return Object.hasOwn(keys, 'continue') ? [keys.continue, ...usualKeys] : usualKeys;
}
