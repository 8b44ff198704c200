import type { CheckedSound } from '../calibration/check/checked-sound';

/** How far the audio process is kept ahead: this process may stall for as long without a dropout. */
export const AHEAD_S = 6;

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

export interface BackgroundObserver {
  /** Called once, when the first sample has left the card. It is not called after a Stop. */
  onStart(): void;
  /** Called once for each dropout while the background sounds. */
  onDropout(): void;
}

/** Somewhere that sounds go. `play` resolves when the last sample has sounded, or the fade has ended. */
export interface Output {
  play(sound: CheckedSound, onProgress?: OnProgress): Promise<Outcome>;
  /** Fades out the foreground only. */
  stop(): void;
  /** Replaces the background with this endless sound. Resolves when it has been stopped, and has faded. */
  playBackground(sound: CheckedSound, observer: BackgroundObserver): Promise<void>;
  stopBackground(): void;
  close(): Promise<void>;
}

export const NOT_PLAYED: Outcome = {
  stopped: true,
  frames: 0,
  underflowFrames: [],
  startMs: null,
  recording: null,
};
