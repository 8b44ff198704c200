import type { TrialExperiment } from '../../../shared/model/experiment';
import { ForcedChoice } from './forced-choice';
import type { Task } from './task';

/** Returns an experiment's task. Forced choice is the only one, so a session does not name it. */
export function taskOf(experiment: TrialExperiment): Task {
  return new ForcedChoice(experiment);
}
