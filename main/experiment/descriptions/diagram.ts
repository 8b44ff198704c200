import type { Diagram } from '../../../shared/api/experiment-views';
import { framesToMs } from '../../../shared/util/units';
import type { Synthesizer } from '../../synthesis/synthesizer';

/** Returns the sources of a stimulus, each with its time and its ear, for the diagram of a trial. */
export function diagramParts(
  synthesizer: Synthesizer,
  name: string | null,
): Diagram['intervals'][number]['parts'] {
  const { sampleRateHz } = synthesizer;
  return (name === null ? [] : synthesizer.layers(name)).map(({ source, onsetFrame, gains }) => {
    let { ear } = source;
    if (gains.left === 0) ear = 'right';
    if (gains.right === 0) ear = 'left';
    return {
      name: source.name,
      onsetMs: framesToMs(onsetFrame, sampleRateHz),
      durationMs: framesToMs(synthesizer.generator(source).frames, sampleRateHz),
      ear,
    };
  });
}
