import { simulate } from '../../main/experiment/simulation/simulate';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { contextOf, experimentOf, LEVEL_OF_A, PIPS } from './rehearsals';
import { openSoundFile } from './sounds';

export const average = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

/** Runs one track, with `isRight` as the listener. */
export function follow(experiment, isRight: (value: number, index: number) => boolean, procedures?) {
  const sequence = new TrialSequence(experiment, 1, undefined, procedures);
  for (let plan; (plan = sequence.next());) {
    sequence.applyAnswer(plan, sequence.task.exampleAnswer(plan, isRight(plan.value, plan.index), 0));
  }
  return sequence.tracks[0];
}

export const simulated = (
  fields: object,
  listener = { midpoint: 40, spread: 2 },
  count = 1000,
  stimuli: object[] = PIPS,
) =>
  simulate(experimentOf({ vary: LEVEL_OF_A, ...fields }), contextOf(stimuli).stimuli, {
    listener,
    count,
    openSoundFile,
  });
