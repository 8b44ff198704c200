import type { Request, Response } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { ParticipantValues } from '../../../shared/model/run';
import type { Work } from '../../../shared/util/pacing';
import { Refusal, type Problem } from '../../../shared/util/refusal';
import { taperChoices } from '../../analysis/taper-choices';
import { outlineOf } from '../../experiment/descriptions/outline';
import type { RenderContext } from '../../experiment/render-context';
import { checkRun } from '../../experiment/run-check/run-check';
import { simulate } from '../../experiment/simulation/simulate';
import { Synthesizer } from '../../synthesis/synthesizer';
import { checkLevel } from './level-check';
import { poolViews } from './pool-views';
import { preview } from './previews';

export type TaskName =
  | 'stimulus.preview'
  | 'stimulus.verdict'
  | 'stimulus.tapers'
  | 'corpus.pools'
  | 'experiment.check'
  | 'experiment.outline'
  | 'experiment.simulate';
/** Leaves time to show the result within two seconds. */
const SIMULATION_TIME_LIMIT_MS = 1700;
export type TaskResult<T extends TaskName> = NonNullable<Response<T>>;

export type ToWorker =
  | { type: 'rig'; rig: Rig | null }
  | { type: 'cancel'; id: number }
  | {
      type: 'task';
      id: number;
      task: TaskName;
      request: Request<TaskName>;
      participantValues: ParticipantValues;
      folder: { path: string; base: string };
    };
export type FromWorker = { id: number } & ({ fraction: number } | { result: unknown } | { problem: Problem });

function synthesizerOf(renderContext: RenderContext): Synthesizer {
  return new Synthesizer(renderContext, renderContext.openSoundFile);
}

/** The work that is done off the main thread, so that Stop never waits for a picture. */
export const TASKS: {
  [T in TaskName]: (renderContext: RenderContext, request: Request<T>, work: Work) => Promise<TaskResult<T>>;
} = {
  'stimulus.preview': (renderContext, request, work) =>
    preview(synthesizerOf(renderContext), renderContext.rig, request, work),
  'stimulus.verdict': (renderContext, request, work) =>
    checkLevel(synthesizerOf(renderContext), renderContext.rig, request, work),
  'stimulus.tapers': (renderContext, { name }, work) => {
    const stimulus = synthesizerOf(renderContext).find(name);
    if (stimulus.kind !== 'schroeder' || stimulus.edge === 'hard') {
      throw new Refusal('This stimulus has no taper.');
    }
    return taperChoices(stimulus, renderContext.sampleRateHz, work);
  },
  'corpus.pools': (renderContext, _, work) => poolViews(renderContext, work),
  'experiment.check': (renderContext, { experiment }, work) => checkRun(renderContext, experiment, work),
  'experiment.outline': (renderContext, { experiment, condition, value }) =>
    Promise.resolve(outlineOf(renderContext, experiment, condition, value)),
  'experiment.simulate': ({ stimuli, openSoundFile }, { experiment, listener, count }, work) =>
    simulate(experiment, stimuli, {
      listener,
      count,
      openSoundFile,
      timeLimitMs: SIMULATION_TIME_LIMIT_MS,
      ...work,
    }),
};
