// The thread that makes previews. See analysis-tasks.ts.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { problemOf } from '../../shared/refusal';
import type { Rig } from '../../shared/rig';
import { SessionFolder } from '../files/session-folder';
import { TASKS, type FromWorker, type ToWorker } from './analysis-tasks';

const PICTURE_FIRST_MS = 100;

let rig: Rig | null = null;
let drawing: Promise<unknown> = Promise.resolve();
const running = new Map<number, AbortController>();

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

async function perform({ id, task, request, folder }: Extract<ToWorker, { type: 'task' }>): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  const stage = { ...request.design, rig, openClip: new SessionFolder(folder.path, folder.base).openClip };
  try {
    // Let the messages behind this one in first: they may make it stale.
    await setImmediate();
    // The picture is what a typist waits for, so it goes first.
    if (task !== 'stimulus.preview')
      await Promise.race([setTimeout(PICTURE_FIRST_MS), setTimeout(2).then(() => drawing)]);
    controller.signal.throwIfAborted();
    const work = { signal: controller.signal, progress: (fraction: number) => send({ id, fraction }) };
    send({ id, result: await TASKS[task](stage, request as never, work) });
  } catch (error) {
    send({ id, problem: problemOf(error) });
  } finally {
    running.delete(id);
  }
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'rig') rig = message.rig;
  else if (message.type === 'cancel') running.get(message.id)?.abort();
  else if (message.task === 'stimulus.preview') drawing = perform(message);
  else void perform(message);
});
