// Gets the arrays of a SOFA file from the thread that reads HDF5.
import { z } from 'zod';
import { BlockingWorker } from '../blocking-worker';

/** The file's responses are held in memory, and this many take 256 MB. */
export const MOST_SOFA_VALUES = 2 ** 25;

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

/** Returns null if the bytes cannot be read as HDF5. */
export function readSofaArrays(bytes: Uint8Array): SofaArrays | null {
  const worker = new BlockingWorker(import.meta.url, 'sofa-worker.js');
  const answer = worker.ask({ bytes, mostValues: MOST_SOFA_VALUES });
  worker.close();
  return arraysSchema.safeParse(answer).data ?? null;
}
