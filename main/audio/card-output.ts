import type { CardInfo } from '../../shared/model/rigs/card-info';
import type { Device } from '../../shared/model/rigs/rig';
import { Refusal } from '../../shared/util/refusal';
import type { CheckedSound } from '../calibration/check/checked-sound';
import type { Block } from '../calibration/check/measure-levels';
import { BackgroundSender } from './background-sender';
import { BlockSender } from './block-sender';
import { NOT_PLAYED, type BackgroundObserver, type OnProgress, type Outcome, type Output } from './playback';
import type { Report, Samples, StreamConfig } from './protocol';
import { AudioProcess, type AudioPaths } from './supervisor';

interface Streaming {
  sender: BlockSender;
  /** Why the sound was cut short, if making it failed on the way or the card refused it. */
  error?: unknown;
  onProgress?: OnProgress;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

/** Returns a block as the card gets it: its trigger pulses have the rig's amplitude. */
function samplesForCard({ rig }: CheckedSound, { stereo, trigger }: Block): Samples {
  const amplitude = rig?.trigger?.amplitude ?? 0;
  return { stereo, trigger: trigger?.map((x) => x * amplitude) ?? null };
}

/** One open stream on one card. After a failure it cannot be used again, and a new one must be made. */
export class CardOutput implements Output {
  readonly opened: Promise<void>;
  device: Device | undefined;
  info: CardInfo | undefined;
  failure: Refusal | undefined;
  private readonly child: AudioProcess;
  private readonly streams = new Map<number, Streaming>();
  private readonly background = new BackgroundSender((command) => this.child.send(command));
  private readonly running = new Set<Promise<unknown>>();
  private preloaded: CheckedSound | undefined;
  private nextId = 0;
  private settleOpening!: { resolve(): void; reject(error: Refusal): void };

  constructor(
    paths: AudioPaths,
    readonly config: StreamConfig,
    private readonly onIdleFailure: (error: Refusal) => void,
  ) {
    this.opened = new Promise((resolve, reject) => (this.settleOpening = { resolve, reject }));
    this.child = new AudioProcess(
      paths,
      (report) => this.receive(report),
      (error) => this.fail(error),
    );
    this.child.send({ type: 'open', config });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Sends a short sound ahead, so that a later `play` of it starts sooner. It makes no sound. */
  preload(sound: CheckedSound): void {
    if (!this.info || !sound.kept || sound === this.preloaded) return;
    this.child.send({ type: 'preload', blocks: sound.kept.map((block) => samplesForCard(sound, block)) });
    this.preloaded = sound;
  }

  /** Stops the sound before, and plays this one. Rejects if the card fails, or the sound cannot be made. */
  play(sound: CheckedSound, onProgress?: OnProgress): Promise<Outcome> {
    this.stop();
    const outcome = new Promise<Outcome>((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const id = this.nextId;
      this.nextId += 1;
      const sender = new BlockSender(
        sound,
        (block, last) => this.child.send({ type: 'block', id, ...samplesForCard(sound, block), last }),
        (error) => {
          stream.error = error;
          this.stopOne(id, stream);
        },
      );
      const stream: Streaming = { sender, onProgress, resolve, reject };
      this.streams.set(id, stream);
      if (sound === this.preloaded) {
        sender.sentFrames = sound.frames;
        this.child.send({ type: 'play-preloaded', id });
      } else {
        sender.advance(0);
      }
    });
    this.keepUntilSettled(outcome);
    return outcome;
  }

  stop(): void {
    for (const [id, stream] of this.streams) this.stopOne(id, stream);
  }

  /** Replaces the background. Rejects if the card fails or is closed under it, or the sound cannot be made. */
  playBackground(sound: CheckedSound, observer: BackgroundObserver): Promise<void> {
    const ended = this.background.play(sound, observer);
    this.keepUntilSettled(ended);
    return ended;
  }

  stopBackground(): void {
    this.background.stop();
  }

  /** Fades out, and resolves when the audio process has ended and the card is free. */
  async close(): Promise<void> {
    this.stop();
    this.background.close();
    await Promise.all(this.running);
    this.child.end();
    this.settleOpening.resolve();
    await this.child.exited;
  }

  private keepUntilSettled(playing: Promise<unknown>): void {
    const settled = playing.catch(() => undefined);
    this.running.add(settled);
    void settled.then(() => this.running.delete(settled));
  }

  private stopOne(id: number, stream: Streaming): void {
    if (stream.sender.isStopped) return;
    stream.sender.stop();
    if (stream.sender.sentFrames > 0) this.child.send({ type: 'stop', id });
    else this.settle(id, stream, NOT_PLAYED);
  }

  private settle(id: number, stream: Streaming, outcome: Outcome): void {
    stream.sender.stop();
    this.streams.delete(id);
    if (stream.error) stream.reject(stream.error);
    else stream.resolve(outcome);
  }

  private receive(report: Report): void {
    if (report.type === 'opened') {
      this.device = report.device;
      this.info = report.info;
      this.settleOpening.resolve();
    }
    if (report.type === 'volume' && this.info) this.info = { ...this.info, windowsVolume: report.volume };
    this.background.receive(report);
    const stream = 'id' in report ? this.streams.get(report.id) : undefined;
    if (stream && report.type === 'ended') {
      if (report.refusal !== null) stream.error ??= new Refusal(report.refusal);
      this.settle(report.id, stream, report);
    }
    if (stream && report.type === 'progress') {
      stream.onProgress?.(report);
      stream.sender.advance(report.frames);
    }
  }

  private fail(error: Refusal): void {
    this.failure = error;
    if (this.device && this.streams.size === 0 && !this.background.busy) this.onIdleFailure(error);
    this.settleOpening.reject(error);
    for (const stream of this.streams.values()) {
      stream.sender.stop();
      stream.reject(error);
    }
    this.streams.clear();
    this.background.fail(error);
  }
}
