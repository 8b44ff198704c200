import type { TrialExperiment } from '../../../shared/model/experiment';
import { ConstantProcedure } from './constant';
import type { Procedure } from './procedure';
import { StaircaseProcedure } from './staircase';

/** Returns an experiment's procedure. The compiler refuses this function while a procedure is missing from it. */
export function procedureOf(experiment: TrialExperiment): Procedure {
  switch (experiment.procedure) {
    case 'constant':
      return new ConstantProcedure(experiment);
    case 'staircase':
      return new StaircaseProcedure(experiment);
  }
}
