import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Arrived } from '../../../shared/api/arrived';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { writeAtomic } from '../../disk/disk';
import { Synthesizer } from '../../synthesis/synthesizer';
import { Jobs } from '../jobs';
import { StimulusMeasurer } from '../rig/measure-stimulus';
import type { LoadedSession } from '../session/session-files';
import { Transport } from './transport';
import { withPlayer, type OutputChoice } from './with-player';

/** Measures one stimulus with no window. Aborting `signal` fades the sound out. Rejects with a Refusal then too. */
export function measureOnce(
  { design, folder }: LoadedSession,
  { name, ear }: { name: string; ear: Ear | null },
  output: OutputChoice & { rig: Rig },
  signal: AbortSignal,
): Promise<Arrived> {
  return withPlayer(output, (player) => {
    signal.throwIfAborted();
    const showNothing = (): void => undefined;
    const jobs = new Jobs(showNothing);
    const transport = new Transport(player, jobs, showNothing);
    signal.addEventListener('abort', () => {
      transport.stopAndDropWaiting();
      jobs.cancelAll();
    });
    const synthesizer = new Synthesizer(design, folder.openSoundFile);
    return new StimulusMeasurer(transport, player, jobs).measure(synthesizer, name, output.rig, ear);
  });
}

/**
 * Throws a Refusal if the recording could not be saved for lack of its folder, or if it would replace a file without
 * leave. That file may be a stimulus, or an earlier measurement.
 */
export function requireRecordingPath(path: string, mayReplace: boolean): void {
  if (!existsSync(dirname(path))) throw new Refusal(`There is no folder ${dirname(path)}.`);
  if (existsSync(path) && !mayReplace) {
    throw new Refusal(`${path} would be replaced. Choose another name, or add --force.`);
  }
}

export function saveRecording(path: string, { wav }: Arrived): Promise<void> {
  return writeAtomic(path, wav);
}
