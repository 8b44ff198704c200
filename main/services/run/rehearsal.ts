import { isPlaylist, type Experiment } from '../../../shared/model/experiment';
import { normalizedId } from '../../../shared/model/participant';
import type { RunHeader } from '../../../shared/model/run';
import { Refusal } from '../../../shared/util/refusal';
import { scriptedListener, type Answerer } from '../../experiment/simulation/simulated-listener';
import { taskOf } from '../../experiment/tasks';
import { ChoiceTask } from '../../experiment/tasks/choice-task';
import { findRun } from '../results/run-list';
import { readRun } from '../results/stored-runs';
import type { LoadedSession } from '../session/session-files';
import { Runner, type RunEnvironment } from './runner';

export type RehearsalOutput = Pick<RunEnvironment, 'rig' | 'player' | 'isDoseConfirmed'>;

export interface RehearsalSetup extends Pick<RunHeader, 'participant' | 'silent'> {
  experiment: Experiment;
  seed?: number;
  /** The simulated listener, which answers if there are no scripted answers. */
  listener: NonNullable<RunHeader['listener']>;
  /** True for a right answer, trial by trial. */
  answers?: boolean[];
}

function scriptedAnswerer(experiment: Experiment, answers: boolean[], firstIndex: number): Answerer {
  if (isPlaylist(experiment)) return () => null;
  const task = taskOf(experiment);
  if (!(task instanceof ChoiceTask)) {
    throw new Refusal(
      'In this task no answer is right or wrong, so --answers cannot be used. Give --midpoint.',
    );
  }
  return scriptedListener(task, answers, firstIndex);
}

/** Starts a simulated run that nobody attends. Throws a Refusal if the check before the run fails. */
export function beginRehearsal(
  { session, folder }: LoadedSession,
  { experiment, participant, silent, seed, listener, answers }: RehearsalSetup,
  output: RehearsalOutput,
): Promise<Runner> {
  const answerer = answers && scriptedAnswerer(experiment, answers, 0);
  const setup = {
    design: session,
    experiment,
    sources: session,
    participant,
    simulated: true,
    silent,
    listener: answers ? null : listener,
    seed,
  };
  return Runner.begin(setup, { ...output, folder, attended: false, answerer });
}

/**
 * Resumes a simulated run. `answers` are for the trials that are still to come. Throws a Refusal for a real
 * run, for the run of another participant than the given one, and if there are neither answers nor a simulated listener.
 */
export async function resumeRehearsal(
  { folder }: LoadedSession,
  { id: givenId, participant, answers }: { id: string; participant?: string; answers?: boolean[] },
  output: RehearsalOutput,
): Promise<Runner> {
  // A copy of the run may have gone on further.
  const listed = await findRun(folder, givenId);
  const id = listed?.id ?? givenId;
  const { run, summary } = await readRun(folder, id);
  if (!run.header.simulated) {
    throw new Refusal('That is a real run, and cannot take simulated answers. Resume it in the window.');
  }
  const owner = (listed ?? summary).participant;
  if (participant !== undefined && normalizedId(participant) !== owner) {
    throw new Refusal(`That run belongs to "${owner}", and not to "${participant}".`);
  }
  if (!answers && !run.header.listener) {
    throw new Refusal('That run has no simulated listener. Give --answers.');
  }
  const answerer = answers && scriptedAnswerer(run.header.experiment, answers, summary.trialCount);
  return Runner.resume(id, { ...output, folder, attended: false, answerer });
}
