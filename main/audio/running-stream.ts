import { describeDevice } from '../../shared/model/rigs/devices';
import { hostApiOf } from '../../shared/model/rigs/host-apis';
import { volumeProblem } from '../../shared/model/rigs/windows-volume';
import { Refusal } from '../../shared/util/refusal';
import type { Addon } from './addon';
import { openCard, startCard, type OpenCard } from './card';
import { CoreAudioWatch } from './core-audio-watch';
import { Feeder } from './feeder';
import type { BackgroundBlockCommand, BlockCommand, Report, Samples, StreamConfig } from './protocol';
import { readVolume, VolumeWatch } from './volume-watch';

const BUSY_TICK_MS = 2;
const IDLE_TICK_MS = 50;
const STALL_MS = 1500;
/** A fresh stream runs this long before it takes a sound, since many cards drop their first buffers. */
const WARM_UP_S = 0.2;

/** The audio process's one stream: starts it, keeps it fed, and watches the card and its volume. */
export class RunningStream {
  private readonly card: OpenCard;
  private readonly feeder: Feeder;
  private readonly volume: VolumeWatch;
  private readonly coreAudio: CoreAudioWatch;
  private preloaded: Samples[] = [];
  private warm = false;
  private timer: NodeJS.Timeout | undefined;
  private lastProgress: { frames: number; atMs: number };

  /** Opens and starts the card, or throws a refusal. It reports `opened` when it can take a sound. */
  constructor(
    private readonly addon: Addon,
    private readonly config: StreamConfig,
    private readonly report: (report: Report) => void,
  ) {
    this.card = openCard(addon, config);
    const { device, info } = this.card;
    const problem = volumeProblem(config.windowsVolume, info.windowsVolume);
    if (problem) throw new Refusal(problem);
    const { hasDacTime, isPolled, hasWindowsVolume, hiddenLatencyMs } = hostApiOf(device);
    const timing = {
      sampleRateHz: config.sampleRateHz,
      latencyMs: info.latencyMs,
      hasDacTime,
      isPolled,
      hasMixer: hasWindowsVolume && !config.exclusive,
    };
    const fedStream = { ...timing, hiddenLatencyMs, recording: config.input !== null };
    this.feeder = new Feeder(addon, fedStream, report);
    this.volume = new VolumeWatch(() => readVolume(addon, device, config), config.windowsVolume, report);
    this.coreAudio = new CoreAudioWatch(addon, config);
    startCard(addon, this.card, config);
    this.lastProgress = { frames: 0, atMs: performance.now() };
    this.tick();
  }

  get busy(): boolean {
    return this.feeder.busy;
  }

  add(block: BlockCommand): void {
    const isNewSound = this.feeder.add('foreground', block.id, block);
    this.tick(isNewSound);
  }

  /** Stores a sound for `playPreloaded`. Nothing of it reaches the addon before that. */
  preload(blocks: Samples[]): void {
    this.preloaded = blocks;
  }

  /** Queues the stored sound under this id. It stays stored, so that it can be played again. */
  playPreloaded(id: number): void {
    const lastIndex = this.preloaded.length - 1;
    for (const [index, samples] of this.preloaded.entries()) {
      this.feeder.add('foreground', id, { ...samples, last: index === lastIndex });
    }
    this.tick(true);
  }

  addBackground({ id, stereo }: BackgroundBlockCommand): void {
    const isNewSound = this.feeder.add('background', id, { stereo, trigger: null, last: false });
    this.tick(isNewSound);
  }

  /** Fades out the foreground sounds up to this one. */
  stop(upToId: number): void {
    this.feeder.stop('foreground', upToId);
    this.tick();
  }

  stopBackground(): void {
    this.feeder.stop('background');
    this.tick();
  }

  /** Fades out the foreground and the background. */
  stopAll(): void {
    this.feeder.stopAll();
    this.tick();
  }

  private tick(beforeNewSound: boolean = false): void {
    clearTimeout(this.timer);
    const cardProblem = this.coreAudio.problem(beforeNewSound);
    if (cardProblem) return this.fail(cardProblem);
    const { streamFrames } = this.addon.ringStatus();
    if (this.hasStalled(streamFrames)) {
      const message = `The sound card ${describeDevice(this.card.device)} stopped responding. Check its cable and power, then play again.`;
      return this.fail(message);
    }
    const problem = this.warm && this.volume.problem(beforeNewSound);
    if (problem) this.feeder.stopAll(problem);
    this.feeder.tick();
    if (!this.warm && streamFrames >= WARM_UP_S * this.config.sampleRateHz) {
      this.warm = true;
      this.report({ type: 'opened', ...this.card });
    }
    this.timer = setTimeout(() => this.tick(), this.warm && !this.busy ? IDLE_TICK_MS : BUSY_TICK_MS);
  }

  private fail(message: string): void {
    // The parent ends this process, but it may be busy, and the rings hold seconds of sound.
    this.feeder.stopAll();
    this.report({ type: 'failed', problem: { message } });
  }

  private hasStalled(streamFrames: number): boolean {
    if (streamFrames !== this.lastProgress.frames) {
      this.lastProgress = { frames: streamFrames, atMs: performance.now() };
    }
    return performance.now() - this.lastProgress.atMs > STALL_MS;
  }
}
