// Gets the arrays of a SOFA file from the thread that reads HDF5.
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { z } from 'zod';

/** The file's responses are held in memory, and this many take 256 MB. */
export const MOST_SOFA_VALUES = 2 ** 25;
const TIME_LIMIT_MS = 30_000;

const arraySchema = z.object({
  shape: z.array(z.int()),
  values: z.instanceof(Float64Array),
  type: z.string(),
});
const arraysSchema = z.object({
  convention: z.string(),
  responses: arraySchema.nullable(),
  sampleRates: arraySchema.nullable(),
  delays: arraySchema.nullable(),
  positions: arraySchema.nullable(),
});
export type SofaArray = z.infer<typeof arraySchema>;
export type SofaArrays = z.infer<typeof arraysSchema>;

function workerPath(): string {
  const folder = dirname(fileURLToPath(import.meta.url));
  // A thread cannot be counted on to load from inside app.asar.
  return join(folder.replace(/\bapp\.asar(?=[/\\])/, 'app.asar.unpacked'), 'sofa-worker.js');
}

/** Waits for the arrays, since sounds are made synchronously. Returns null if the bytes cannot be read as HDF5. */
export function readSofaArrays(bytes: Uint8Array): SofaArrays | null {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(workerPath(), {
    workerData: { bytes, port: port2, done, mostValues: MOST_SOFA_VALUES },
    transferList: [port2],
    execArgv: [],
    // HDF5 prints its errors, which would spoil the output of a command.
    stdout: true,
    stderr: true,
  });
  // A thread that fails gives no answer, which is reported below.
  worker.on('error', () => undefined);
  Atomics.wait(done, 0, 0, TIME_LIMIT_MS);
  const answer: unknown = receiveMessageOnPort(port1)?.message;
  port1.close();
  void worker.terminate();
  return arraysSchema.safeParse(answer).data ?? null;
}
