import type { Request, Response } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rig';
import type { Work } from '../../../shared/util/pacing';
import { Refusal, type Problem } from '../../../shared/util/refusal';
import { taperChoices } from '../../analysis/taper-choices';
import { preflight } from '../../experiment/run-check/run-check';
import type { Stage } from '../../experiment/trial-sound';
import { Synthesizer } from '../../synthesis/synthesizer';
import { preview, verdict } from './previews';

export type TaskName = 'stimulus.preview' | 'stimulus.verdict' | 'stimulus.tapers' | 'experiment.check';
export type TaskResult<T extends TaskName> = NonNullable<Response<T>>;

export type ToWorker =
  | { type: 'rig'; rig: Rig | null }
  | { type: 'cancel'; id: number }
  | {
      type: 'task';
      id: number;
      task: TaskName;
      request: Request<TaskName>;
      folder: { path: string; base: string };
    };
export type FromWorker = { id: number } & ({ fraction: number } | { result: unknown } | { problem: Problem });

function synthesizerOf(stage: Stage): Synthesizer {
  return new Synthesizer(stage, stage.openClip);
}

/** The work that is done off the main thread, so that Stop never waits for a picture. */
export const TASKS: {
  [T in TaskName]: (stage: Stage, request: Request<T>, work: Work) => Promise<TaskResult<T>>;
} = {
  'stimulus.preview': (stage, request, work) => preview(synthesizerOf(stage), stage.rig, request, work),
  'stimulus.verdict': (stage, request, work) => verdict(synthesizerOf(stage), stage.rig, request, work),
  'stimulus.tapers': (stage, { name }, work) => {
    const stimulus = synthesizerOf(stage).find(name);
    if (stimulus.kind !== 'schroeder' || stimulus.edge === 'hard')
      throw new Refusal('This stimulus has no taper.');
    return taperChoices(stimulus, stage.sampleRateHz, work);
  },
  'experiment.check': (stage, { experiment }, work) => preflight(stage, experiment, work),
};
