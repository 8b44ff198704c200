import { withRules } from '../../../shared/model/experiments/condition-rules';
import { conditionsOf, type TrialExperiment } from '../../../shared/model/experiments/experiment';
import { cached } from '../../../shared/util/lazy';
import type { Task } from '../tasks/task';
import { AdjustProcedure } from './adjust';
import { ConstantProcedure } from './constant';
import { HughsonWestlakeProcedure } from './hughson-westlake';
import type { Procedure } from './procedure';
import { ProportionalProcedure } from './proportional';
import { QuestProcedure } from './quest';
import { StaircaseProcedure } from './staircase';

/** The compiler refuses this function while a procedure is missing from it. */
function procedureOf(experiment: TrialExperiment, task: Task): Procedure {
  switch (experiment.procedure) {
    case 'constant':
      return new ConstantProcedure(experiment, task);
    case 'staircase':
      return new StaircaseProcedure(experiment, task);
    case 'quest':
      return new QuestProcedure(experiment, task);
    case 'hughson-westlake':
      return new HughsonWestlakeProcedure(experiment);
    case 'proportional':
      return new ProportionalProcedure(experiment);
    case 'adjust':
      return new AdjustProcedure(experiment);
  }
}

/**
 * Returns the procedure of each condition. Conditions with the same rules share one. Throws a Refusal if a
 * condition's rules are not valid.
 */
export function proceduresOf(experiment: TrialExperiment, task: Task): Procedure[] {
  const byRules = new Map<string, Procedure>();
  return conditionsOf(experiment).map((condition) =>
    cached(byRules, JSON.stringify(condition.rules), () =>
      procedureOf(withRules(experiment, condition), task),
    ),
  );
}
