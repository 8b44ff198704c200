// The thread that makes previews. See preview-tasks.ts.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import type { Rig } from '../../../shared/model/rigs/rig';
import { problemOf } from '../../../shared/util/refusal';
import { SessionFolder } from '../../storage/session-folder';
import { TASKS, type FromWorker, type ToWorker } from './preview-tasks';

/** A user who types waits for the plots, so the level check starts this much later. */
const PICTURE_FIRST_MS = 60;

let rig: Rig | null = null;
const running = new Map<number, AbortController>();

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

async function perform({
  id,
  task,
  request,
  participantValues,
  folder,
}: Extract<ToWorker, { type: 'task' }>): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  const renderContext = {
    ...request.design,
    rig,
    ...participantValues,
    openSoundFile: new SessionFolder(folder.path, folder.base).openSoundFile,
  };
  try {
    // Newer messages are read first, since they may cancel this task.
    await (task === 'stimulus.verdict' ? setTimeout(PICTURE_FIRST_MS) : setImmediate());
    controller.signal.throwIfAborted();
    const work = { signal: controller.signal, progress: (fraction: number) => send({ id, fraction }) };
    const result = await TASKS[task](renderContext, request as never, work);
    send({ id, result });
  } catch (error) {
    send({ id, problem: problemOf(error) });
  } finally {
    running.delete(id);
  }
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'rig') rig = message.rig;
  else if (message.type === 'cancel') running.get(message.id)?.abort();
  else void perform(message);
});
