import { isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
import { normalizedId } from '../../../shared/model/participant';
import { canGive, describeResponses } from '../../../shared/model/listener/responses';
import type { RunHeader } from '../../../shared/model/run';
import { Refusal } from '../../../shared/util/refusal';
import {
  partsListener,
  scriptedListener,
  type Answerer,
} from '../../experiment/simulation/simulated-listener';
import { taskOf } from '../../experiment/tasks';
import { ChoiceTask } from '../../experiment/tasks/choice-task';
import { Items } from '../../experiment/tasks/items';
import { findRun } from '../results/run-list';
import { readRun } from '../results/stored-runs';
import type { LoadedSession } from '../session/session-files';
import { requireResumable } from './run-readiness';
import { Runner, type RunEnvironment } from './runner';

export type RehearsalOutput = Pick<RunEnvironment, 'rig' | 'player' | 'isDoseConfirmed'>;

/** What is answered trial by trial, in place of the simulated listener. At most one of the two is given. */
export interface Script {
  /** True for a right answer. */
  answers?: boolean[];
  /** In the task items, how many parts are right. */
  responses?: number[];
}

export interface RehearsalSetup extends Pick<RunHeader, 'participant' | 'silent'>, Script {
  experiment: Experiment;
  seed?: number;
  /** The simulated listener, which answers if there is no script. */
  listener: NonNullable<RunHeader['listener']>;
}

/** Returns undefined if there is no script. Refuses one that the task cannot take. */
function scriptedAnswerer(
  experiment: Experiment,
  { answers, responses }: Script,
  firstIndex: number,
): Answerer | undefined {
  if (!answers && !responses) return undefined;
  if (isPlaylist(experiment)) {
    if (responses) throw new Refusal('A playlist takes no responses, so --responses cannot be used.');
    return () => null;
  }
  const task = taskOf(experiment);
  if (task instanceof Items) {
    const most = experiment.entry === 'buttons' ? experiment.ask.length : Infinity;
    const impossible = responses?.find((count) => !Number.isInteger(count) || count < 0 || count > most);
    if (impossible === undefined) return partsListener(task, responses ?? answers ?? [], firstIndex);
    const upTo = most < Infinity ? ` up to ${most}` : '';
    throw new Refusal(
      `--responses has ${impossible}, but here it takes the number of right parts, from 0${upTo}.`,
    );
  }
  if (responses) {
    const impossible = responses.find((response) => !canGive(task.form, response));
    if (impossible !== undefined) {
      throw new Refusal(
        `--responses has ${impossible}, but this experiment takes ${describeResponses(task.form)}.`,
      );
    }
    return ({ index }) => responses.at(index - firstIndex) ?? null;
  }
  if (!(task instanceof ChoiceTask)) {
    throw new Refusal(
      'In this task no answer is right or wrong, so --answers cannot be used. Give --midpoint or --responses.',
    );
  }
  return scriptedListener(task, answers ?? [], firstIndex);
}

/** Starts a simulated run that nobody attends. Throws a Refusal if the check before the run fails. */
export function beginRehearsal(
  { session, folder }: LoadedSession,
  { experiment, participant, silent, seed, listener, ...script }: RehearsalSetup,
  output: RehearsalOutput,
): Promise<Runner> {
  const answerer = scriptedAnswerer(experiment, script, 0);
  const setup = {
    design: session,
    experiment,
    sources: session,
    participant,
    simulated: true,
    silent,
    listener: answerer ? null : listener,
    seed,
  };
  return Runner.begin(setup, { ...output, folder, attended: false, answerer });
}

/**
 * Resumes a simulated run. The script is for the trials that are still to come. Throws a Refusal for a real
 * run, for the run of another participant than the given one, and if there is neither a script nor a simulated listener.
 */
export async function resumeRehearsal(
  { folder }: LoadedSession,
  { id: givenId, participant, ...script }: { id: string; participant?: string } & Script,
  output: RehearsalOutput,
): Promise<Runner> {
  // A copy of the run may have gone on further.
  const listed = await findRun(folder, givenId);
  const id = listed?.id ?? givenId;
  const { run, summary } = await readRun(folder, id);
  requireResumable(run.header);
  if (!run.header.simulated) {
    throw new Refusal('That is a real run, and cannot take simulated answers. Resume it in the window.');
  }
  const owner = (listed ?? summary).participant;
  if (participant !== undefined && normalizedId(participant) !== owner) {
    throw new Refusal(`That run belongs to "${owner}", and not to "${participant}".`);
  }
  const answerer = scriptedAnswerer(run.header.experiment, script, summary.trialCount);
  if (!answerer && !run.header.listener) {
    throw new Refusal('That run has no simulated listener. Give --answers or --responses.');
  }
  return Runner.resume(id, { ...output, folder, attended: false, answerer });
}
