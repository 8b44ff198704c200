// What a step of processing is given, and what it returns.
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { Steps } from '../../../shared/util/pacing';
import type { Signal } from '../../dsp/signal';
import type { FileChannel } from '../file-channel';
import type { MeasuredPool } from '../items/pool-spectrum';
import type { OpenSoundFile } from '../generators/sound-file';

export interface StepContext {
  ear: Ear;
  sampleRateHz: number;
  freshSeed: number | undefined;
  openSoundFile: OpenSoundFile;
  /** Returns the part of a signal that is measured: all of it, or the start of an endless one. */
  measuredPart(signal: Signal): Signal;
  /** Returns the level and the spectrum of that part. They are computed when they are first read. */
  measure(signal: Signal): FileChannel;
  /** Like `measure`, for no more than the first few seconds. That is enough for a warning. */
  measureStart(signal: Signal): FileChannel;
  /** Returns a function that gives the result of a long calculation, which is run in advance if there is time. */
  later<T>(calculate: () => Steps<T>): () => T;
  /** Returns another stimulus of the session, in the ears that it plays in. */
  signalsOf(name: string): Signal[];
  /** Returns the items that stand for a corpus or a pick in a spectrum, or null for any other stimulus. */
  poolOf(name: string): MeasuredPool | null;
}

/** What a filter does at each frequency. */
export interface StepCurve {
  unit: 'dB' | 'ms';
  valueAt(frequencyHz: number): number;
}

/** Making it must take little time, since the length of a sound is often all that is wanted. */
export interface StepResult {
  output: Signal;
  /** Continues "It was …" in a Methods paragraph. */
  description: string;
  /** Set if the other ear would get another result from the same input. */
  dependsOnEar?: boolean;
  /** The measured direction that is used. */
  direction?: { azimuthDeg: number; elevationDeg: number };
  curve?(): StepCurve;
  warnings?(): string[];
}
