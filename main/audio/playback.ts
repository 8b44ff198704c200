import type { CheckedSound } from '../calibration/safety';

export interface Progress {
  /** How much of the sound has left the card. Every dropout in that part is listed. */
  frames: number;
  /** Where in the sound each dropout so far has hit. */
  underflowFrames: number[];
  /** When the first frame leaves the card, by `monotonicMs`. Null if it never got there. */
  startMs: number | null;
}

export interface Outcome extends Progress {
  stopped: boolean;
  recording: Float32Array | null;
}

export type OnProgress = (progress: Progress) => void;

/** Somewhere that sounds go. `play` resolves when the last sample has sounded, or the fade has ended. */
export interface Output {
  play(sound: CheckedSound, onProgress?: OnProgress): Promise<Outcome>;
  stop(): void;
  close(): Promise<void>;
}

export const NOT_PLAYED: Outcome = {
  stopped: true,
  frames: 0,
  underflowFrames: [],
  startMs: null,
  recording: null,
};
