// The runs of a study mostly have one design and one rig, which take longer to validate than all the trials.
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import type { Fields } from '../../shared/model/file-kinds';
import { restOfHeaderSchema, runHeaderSchema, type RunHeader } from '../../shared/model/run';

const MOST_DESIGNS = 8;
const validParts = new LRUCache<string, Pick<RunHeader, 'experiment' | 'stimuli' | 'rig'>>({
  max: MOST_DESIGNS,
});

/** Validates the first line of a journal. Headers with an equal experiment, stimuli and rig share those objects. */
export function parseHeader(data: Fields): z.ZodSafeParseResult<RunHeader> {
  const key = JSON.stringify([data.version, data.experiment, data.stimuli, data.rig]);
  const known = validParts.get(key);
  const rest = known && restOfHeaderSchema.safeParse(data).data;
  if (rest) return { success: true, data: { ...rest, ...known } };
  const result = runHeaderSchema.safeParse(data);
  if (result.success) {
    const { experiment, stimuli, rig } = result.data;
    validParts.set(key, { experiment, stimuli, rig });
  }
  return result;
}
