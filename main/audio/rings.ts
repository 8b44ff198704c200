import type { Addon, RingStatus } from './addon';
import type { CallbackEntry } from './callback-log';
import type { Progress } from './playback';
import type { Report, Samples } from './protocol';

const MOST_UNDERFLOWS_LISTED = 1000;
const RECORDING_BATCH_FRAMES = 8192;

export type RingName = 'foreground' | 'background';

export interface RingBlock extends Samples {
  last: boolean;
}

export interface Ending {
  stopped: boolean;
  /** Why it was stopped, if that was not the parent's request. */
  refusal: string | null;
}

/** One of the addon's two queues of samples, and the reports about the sounds that pass through it. */
export interface Ring {
  /** Queues a whole block. Returns false if it does not fit yet. */
  write(block: RingBlock): boolean;
  fadeOut(): void;
  /** Whether the callback has finished with a sound that is written to its end, or was faded out. */
  isDrained(status: RingStatus): boolean;
  /** Returns how many frames of a buffer came from this ring. */
  framesIn(entry: CallbackEntry): number;
  progressReport(id: number, progress: Progress): Report;
  endReport(id: number, progress: Progress, ending: Ending): Report;
}

/** The ring of trials and other single sounds. If `records` is set, the input is recorded during each. */
export function foregroundRing(addon: Addon, records: boolean): Ring {
  const recorded: Float32Array[] = [];
  const collectRecording = (): void => {
    const batch = new Float32Array(RECORDING_BATCH_FRAMES);
    for (let frames = addon.readRing(batch); frames > 0; frames = addon.readRing(batch)) {
      recorded.push(batch.slice(0, frames));
    }
  };
  const endRecording = (): Float32Array => {
    addon.setRecording(false);
    collectRecording();
    const parts = recorded.splice(0);
    return Float32Array.from(parts.flatMap((part) => [...part]));
  };
  const shortened = (progress: Progress): Progress => ({
    ...progress,
    underflowFrames: progress.underflowFrames.slice(0, MOST_UNDERFLOWS_LISTED),
  });
  return {
    write({ stereo, trigger, last }) {
      if (records) addon.setRecording(true);
      return addon.writeRing(stereo, trigger, last);
    },
    fadeOut: () => addon.fadeOut(),
    isDrained: ({ stopping, played, written }) => !stopping && played === written,
    framesIn: (entry) => entry.takenFrames,
    progressReport(id, progress) {
      // The addon holds only a few seconds of the recording.
      if (records) collectRecording();
      return { type: 'progress', id, ...shortened(progress) };
    },
    endReport(id, progress, ending) {
      const recording = records ? endRecording() : null;
      return { type: 'ended', id, ...shortened(progress), ...ending, recording };
    },
  };
}

/** The ring of the endless sound that the callback adds to the foreground. */
export function backgroundRing(addon: Addon): Ring {
  return {
    write: ({ stereo }) => addon.writeBackground(stereo),
    fadeOut: () => addon.fadeOutBackground(),
    isDrained: (status) => !status.backgroundStopping,
    framesIn: (entry) => entry.backgroundFrames,
    progressReport: (id, { frames, underflowFrames }) => ({
      type: 'background-progress',
      id,
      frames,
      dropouts: underflowFrames.length,
    }),
    endReport: (id, { frames, underflowFrames }, { refusal }) => ({
      type: 'background-ended',
      id,
      frames,
      dropouts: underflowFrames.length,
      refusal,
    }),
  };
}
