// Makes sounds that have no end.
import type { Source } from '../../shared/model/stimuli/stimulus';
import { msToFrames } from '../../shared/util/units';
import { gated, repeat, sum, type Signal } from '../dsp/signal';

/** A loop’s onset ramp is at least this long, so that switching between loops makes no click. */
export const LOOP_ONSET_MS = 10;

/** Repeats a signal without end, once every `periodFrames`, after an onset ramp. */
export function loopOf(signal: Signal, periodFrames: number, sampleRateHz: number): Signal {
  // `sum` gives zeros past the end of a signal that is shorter than the period.
  const { fill } = sum([{ content: signal, onsetFrame: 0, gain: 1 }]);
  return gated(repeat({ frames: periodFrames, fill }), Infinity, msToFrames(LOOP_ONSET_MS, sampleRateHz));
}

/** Repeats one source without end. It gets an onset ramp only if its own is too short for a loop. */
export function repeatedSource(pass: Signal, { rampMs }: Source, sampleRateHz: number): Signal {
  if (rampMs < LOOP_ONSET_MS) return loopOf(pass, pass.frames, sampleRateHz);
  return { frames: Infinity, fill: repeat(pass) };
}
