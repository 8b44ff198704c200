// The other end of a BlockingWorker. It is JavaScript, so that a thread can start it from the source as well as from
// the bundle.
import { workerData } from 'node:worker_threads';

/**
 * Answers each request with what `answer` gives, or with null if that rejects.
 * @template Request
 * @param {(request: Request) => Promise<unknown>} answer
 */
export function answerRequests(answer) {
  /** @type {{ port: import('node:worker_threads').MessagePort, done: Int32Array }} */
  const { port, done } = workerData;
  port.on('message', async (/** @type {Request} */ request) => {
    port.postMessage(await answer(request).catch(() => null));
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
}
