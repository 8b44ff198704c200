import { simulatedListener } from '../../main/experiment/simulation/simulated-listener';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentSchema, type TrialExperiment } from '../../shared/model/experiments/experiment';
import { staircaseSchema } from '../../shared/model/experiments/procedure-rules';
import { WORKED } from './project';
import { openSoundFile, parsedRig, parsedSession } from './sounds';

export const rulesOf = (rest: object) => staircaseSchema.parse({ ...WORKED.experiment.staircase, ...rest });
export const experimentOf = (rest: object) =>
  experimentSchema.parse({ ...WORKED.experiment, ...rest }) as TrialExperiment;
export const renderContextOf = (stimuli: object[], rig = parsedRig()) => ({
  ...parsedSession(stimuli),
  rig,
  openSoundFile,
});

export function simulate(experiment: TrialExperiment, seed: number, listener = { midpoint: 40, spread: 4 }) {
  const run = new TrialSequence(experiment, seed);
  const plans = [];
  for (let plan; (plan = run.next());) {
    plans.push({ ...plan, after: run.breakDue() });
    const answer = simulatedListener(listener)(plan, run);
    run.apply({ type: 'trial', ...plan, answer, correct: answer === plan.target } as never);
  }
  return { run, plans };
}
