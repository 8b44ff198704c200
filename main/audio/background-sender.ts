import { Refusal } from '../../shared/util/refusal';
import type { CheckedSound } from '../calibration/check/checked-sound';
import { BlockSender } from './block-sender';
import type { BackgroundObserver } from './playback';
import type { BackgroundProgress, Command, Report } from './protocol';

interface Sending {
  id: number;
  sender: BlockSender;
  started: boolean;
  dropouts: number;
  /** Why it was cut short, if that was not the caller's request. */
  error?: unknown;
  observer: BackgroundObserver;
  resolve(): void;
  reject(error: unknown): void;
}

/** Keeps one audio process supplied with a background, and tells the caller what that process reports. */
export class BackgroundSender {
  /** The latest background, and any earlier ones that still fade. */
  private readonly sendings = new Map<number, Sending>();
  private nextId = 0;
  private unusable: Refusal | undefined;

  constructor(private readonly send: (command: Command) => void) {}

  get busy(): boolean {
    return this.sendings.size > 0;
  }

  /** Replaces the background. Resolves after its fade. Rejects if the card fails, or a block is refused. */
  play(sound: CheckedSound, observer: BackgroundObserver): Promise<void> {
    this.stop();
    return new Promise((resolve, reject) => {
      if (this.unusable) return reject(this.unusable);
      const id = this.nextId;
      const sender = new BlockSender(
        sound,
        ({ stereo }) => this.send({ type: 'background-block', id, stereo }),
        (error) => this.stopOne(sending, error),
      );
      const sending: Sending = { id, sender, started: false, dropouts: 0, observer, resolve, reject };
      this.nextId += 1;
      this.sendings.set(sending.id, sending);
      this.advance(sending, { id: sending.id, frames: 0, dropouts: 0 });
    });
  }

  stop(): void {
    for (const sending of this.sendings.values()) this.stopOne(sending);
  }

  /** Takes no more backgrounds. One that has not been stopped is faded, and rejects, since nobody asked for its end. */
  close(): void {
    this.unusable ??= new Refusal(
      'The background was stopped, because the sound card was needed with other settings. Start it again.',
    );
    for (const sending of this.sendings.values()) this.stopOne(sending, this.unusable);
  }

  /** Rejects every background at once, and any later one. */
  fail(error: Refusal): void {
    this.unusable = error;
    for (const sending of this.sendings.values()) {
      sending.sender.stop();
      sending.reject(error);
    }
    this.sendings.clear();
  }

  /** Takes any report of the audio process, and acts on those about a background. */
  receive(report: Report): void {
    if (report.type !== 'background-progress' && report.type !== 'background-ended') return;
    const sending = this.sendings.get(report.id);
    if (!sending) return;
    if (report.type === 'background-progress') return this.advance(sending, report);
    sending.sender.stop();
    if (report.refusal !== null) sending.error ??= new Refusal(report.refusal);
    this.advance(sending, report);
    this.settle(sending);
  }

  private advance(sending: Sending, progress: BackgroundProgress): void {
    try {
      this.notify(sending, progress);
      sending.sender.advance(progress.frames);
    } catch (error) {
      this.stopOne(sending, error);
    }
  }

  private notify(sending: Sending, { frames, dropouts }: BackgroundProgress): void {
    if (frames > 0 && !sending.started && !sending.sender.isStopped) {
      sending.started = true;
      sending.observer.onStart();
    }
    while (sending.dropouts < dropouts) {
      sending.dropouts += 1;
      sending.observer.onDropout();
    }
  }

  private stopOne(sending: Sending, error?: unknown): void {
    if (sending.sender.isStopped) return;
    sending.sender.stop();
    sending.error = error;
    if (sending.sender.sentFrames > 0) this.send({ type: 'background-stop' });
    else this.settle(sending);
  }

  private settle(sending: Sending): void {
    this.sendings.delete(sending.id);
    if (sending.error) sending.reject(sending.error);
    else sending.resolve();
  }
}
