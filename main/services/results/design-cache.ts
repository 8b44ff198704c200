import { LRUCache } from 'lru-cache';
import type { RunHeader } from '../../../shared/model/run';
import { cached } from '../../../shared/util/lazy';

const MOST_DESIGNS = 32;

/** Returns `compute` with a memory. Most runs of a study have one design, and comparing two is quicker than taking one apart. */
export function oncePerDesign<T extends NonNullable<unknown>>(
  compute: (header: RunHeader) => T,
): (header: RunHeader) => T {
  const byHeader = new WeakMap<RunHeader, T>();
  const byText = new LRUCache<string, T>({ max: MOST_DESIGNS });
  return (header) =>
    cached(byHeader, header, () => {
      const { sampleRateHz, stimuli, experiment, sounds, thresholds = [], formValues = [] } = header;
      const sources = thresholds.map((used) => [
        used.experiment,
        used.condition,
        used.experimentId,
        used.conditionId,
      ]);
      const fieldIds = formValues.map(({ fieldId }) => fieldId);
      const text = JSON.stringify([sampleRateHz, stimuli, experiment, sounds, sources, fieldIds]);
      const result = byText.get(text) ?? compute(header);
      byText.set(text, result);
      return result;
    });
}
