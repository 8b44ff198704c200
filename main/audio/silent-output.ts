import type { CheckedSound } from '../calibration/check/checked-sound';
import { monotonicMs } from './monotonic-clock';
import type { BackgroundObserver, OnProgress, Outcome, Output } from './playback';

const TICK_MS = 20;

/** Takes the time that a sound would, and makes none. */
export class SilentOutput implements Output {
  private interrupt: (() => void) | undefined;
  private endBackground: (() => void) | undefined;

  play(sound: CheckedSound, onProgress?: OnProgress): Promise<Outcome> {
    this.stop();
    const startMs = monotonicMs();
    const elapsedFrames = (): number =>
      Math.min(sound.frames, Math.round(((monotonicMs() - startMs) * sound.sampleRateHz) / 1000));
    return new Promise((resolve) => {
      const finish = (stopped: boolean): void => {
        clearInterval(timer);
        this.interrupt = undefined;
        resolve({ stopped, frames: elapsedFrames(), underflowFrames: [], startMs, recording: null });
      };
      const timer = setInterval(() => {
        if (elapsedFrames() === sound.frames) finish(false);
        else onProgress?.({ frames: elapsedFrames(), underflowFrames: [], startMs });
      }, TICK_MS);
      this.interrupt = () => finish(true);
    });
  }

  stop(): void {
    this.interrupt?.();
  }

  playBackground(_sound: CheckedSound, observer: BackgroundObserver): Promise<void> {
    this.stopBackground();
    return new Promise((resolve) => {
      this.endBackground = resolve;
      observer.onStart();
    });
  }

  stopBackground(): void {
    this.endBackground?.();
    this.endBackground = undefined;
  }

  async close(): Promise<void> {
    this.stop();
    this.stopBackground();
  }
}
