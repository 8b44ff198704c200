// Sounds are made synchronously, but the libraries that read SOFA and FLAC files load asynchronously. Each runs in a
// thread of its own, whose answer is waited for.
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

const TIME_LIMIT_MS = 30_000;

/** The thread's file must call `answerRequests`. The thread does not keep the program running. */
export class BlockingWorker {
  private readonly channel = new MessageChannel();
  private readonly done = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;

  /** `fileName` lies beside the module whose URL is given. */
  constructor(moduleUrl: string, fileName: string) {
    // A thread cannot be counted on to load from inside app.asar.
    const folder = dirname(fileURLToPath(moduleUrl)).replace(/\bapp\.asar(?=[/\\])/, 'app.asar.unpacked');
    this.worker = new Worker(join(folder, fileName), {
      workerData: { port: this.channel.port2, done: this.done },
      transferList: [this.channel.port2],
      execArgv: [],
      // The libraries print their errors, which would spoil the output of a command.
      stdout: true,
      stderr: true,
    });
    // A thread that fails gives no answer, which `ask` reports.
    this.worker.on('error', () => undefined);
    this.worker.unref();
  }

  /** Returns the thread's answer, or null if it failed or took too long. It must then be closed. */
  ask(request: unknown): unknown {
    Atomics.store(this.done, 0, 0);
    this.channel.port1.postMessage(request);
    Atomics.wait(this.done, 0, 0, TIME_LIMIT_MS);
    return receiveMessageOnPort(this.channel.port1)?.message ?? null;
  }

  close(): void {
    this.channel.port1.close();
    void this.worker.terminate();
  }
}
