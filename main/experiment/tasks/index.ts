import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
import type { TaskName } from '../../../shared/model/tasks';
import { Adjustment } from './adjustment';
import { Comparison } from './comparison';
import { ForcedChoice } from './forced-choice';
import { Identification } from './identification';
import { Items } from './items';
import { Rating } from './rating';
import { SameDifferent } from './same-different';
import type { Task } from './task';
import { YesNo } from './yes-no';

const TASK_CLASSES: Record<TaskName, new (experiment: TrialExperiment) => Task> = {
  'forced-choice': ForcedChoice,
  'yes-no': YesNo,
  'same-different': SameDifferent,
  identification: Identification,
  items: Items,
  comparison: Comparison,
  rating: Rating,
  adjustment: Adjustment,
};

export function taskOf(experiment: TrialExperiment): Task {
  return new TASK_CLASSES[experiment.task](experiment);
}
