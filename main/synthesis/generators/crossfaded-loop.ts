import { Refusal } from '../../../shared/util/refusal';
import { msToFrames } from '../../../shared/util/units';
import { read, repeat, type Fill, type Signal } from '../../dsp/signal';

const CROSSFADE_MS = 50;

/**
 * Repeats a file's channel without end. Each pass begins 50 ms before the last one ends, and the two are
 * crossfaded with a sine and a cosine, whose squares sum to 1. Throws a Refusal if two crossfades do not fit.
 */
export function crossfadedLoop(signal: Signal, sampleRateHz: number): Signal {
  const fadeFrames = msToFrames(CROSSFADE_MS, sampleRateHz);
  if (signal.frames < 2 * fadeFrames) {
    throw new Refusal(
      `The file is too short to be repeated with a crossfade. Use one of ${2 * CROSSFADE_MS} ms or more.`,
      { field: 'path' },
    );
  }
  const periodFrames = signal.frames - fadeFrames;
  const ending = read(signal, periodFrames, fadeFrames);
  const laterPass: Fill = (out, start) => {
    signal.fill(out, start);
    const fadeEnd = Math.min(fadeFrames, start + out.length);
    for (let frame = start; frame < fadeEnd; frame++) {
      const angleRad = ((Math.PI / 2) * (frame + 0.5)) / fadeFrames;
      out[frame - start] = out[frame - start] * Math.sin(angleRad) + ending[frame] * Math.cos(angleRad);
    }
  };
  const laterPasses = repeat({ frames: periodFrames, fill: laterPass });
  return {
    frames: Infinity,
    fill(out, start) {
      laterPasses(out, start);
      // Nothing comes before the first pass, so it begins as the file does.
      if (start < fadeFrames) signal.fill(out.subarray(0, fadeFrames - start), start);
    },
  };
}
