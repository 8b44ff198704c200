import { msToFrames } from '../../shared/util/units';
import type { Addon, RingStatus } from './addon';
import type { CallbackEntry } from './callback-log';
import { DacClock, type Dropout } from './dac-clock';
import { PREFILL_S, PROGRESS_EVERY_MS, SAME_DROPOUT_MS, type FedStream } from './feeder';
import type { BackgroundBlockCommand, BackgroundProgress, Report } from './protocol';

interface Background {
  id: number;
  waiting: Float32Array[];
  receivedFrames: number;
  /** Set once its first block is in the ring. */
  started: boolean;
  stopped: boolean;
  /** Why it was stopped, if that was not the parent's request. */
  refusal: string | null;
  /** Set once the callback has taken the last frame of its fade. */
  drained: boolean;
  takenFrames: number;
  /** The part of the stream that the callback has added it to so far. */
  span?: { firstFrame: number; endFrame: number };
  /** Whether the ring had too little for the latest buffer. */
  isDry: boolean;
  dropouts: number;
  lastDropoutFrame: number;
  reportedMs: number;
}

/** Moves backgrounds, one after another, from the parent into the addon's second ring, and says how each goes. */
export class BackgroundFeeder {
  private readonly backgrounds: Background[] = [];
  private lastId = -1;
  private readonly clock: DacClock;
  /** How far the callback runs ahead of the card, at most. */
  private readonly queuedFrames: number;

  constructor(
    private readonly addon: Addon,
    private readonly stream: FedStream,
    private readonly report: (report: Report) => void,
  ) {
    this.clock = new DacClock(stream);
    this.queuedFrames = msToFrames(stream.latencyMs + stream.hiddenLatencyMs, stream.sampleRateHz);
  }

  get busy(): boolean {
    return this.backgrounds.length > 0;
  }

  /** Queues a block. Returns true if it is the first of its background. */
  add(block: BackgroundBlockCommand): boolean {
    const isFirst = block.id > this.lastId;
    if (isFirst) {
      this.lastId = block.id;
      this.backgrounds.push({
        id: block.id,
        waiting: [],
        receivedFrames: 0,
        started: false,
        stopped: false,
        refusal: null,
        drained: false,
        takenFrames: 0,
        isDry: false,
        dropouts: 0,
        lastDropoutFrame: -Infinity,
        reportedMs: -Infinity,
      });
    }
    const background = this.backgrounds.find(({ id }) => id === block.id);
    if (background && !background.stopped) {
      background.waiting.push(block.stereo);
      background.receivedFrames += block.stereo.length / 2;
    }
    return isFirst;
  }

  /** Fades out every background. The parent is given `refusal` as the reason, if there is one. */
  stop(refusal: string | null = null): void {
    for (const background of this.backgrounds) {
      if (background.stopped) continue;
      background.stopped = true;
      background.refusal = refusal;
      background.waiting = [];
      if (background.started) this.addon.fadeOutBackground();
    }
  }

  /**
   * Fills the ring, and reports progress and ends. It must get every entry of the callback's log, also while
   * it is not `busy`. `status` must have been read after the latest `stop`, and before `entries`.
   */
  tick(status: RingStatus, entries: CallbackEntry[]): void {
    for (const entry of entries) this.note(entry);
    for (const background of [...this.backgrounds]) {
      if (background.stopped && !status.backgroundStopping) background.drained = true;
      this.reportOn(background);
    }
    const current = this.backgrounds.find(({ drained }) => !drained);
    if (current) this.write(current);
  }

  private note(entry: CallbackEntry): void {
    const current = this.backgrounds.find(({ started, drained }) => started && !drained);
    if (current) this.noteBuffer(current, entry);
    for (const dropout of this.clock.add(entry)) {
      for (const background of this.backgrounds) this.noteDropout(background, dropout);
    }
  }

  private noteBuffer(background: Background, { streamFrame, frames, backgroundFrames }: CallbackEntry): void {
    // A ring that stays dry is one dropout, however long that lasts.
    if (background.isDry) background.lastDropoutFrame = streamFrame;
    if (backgroundFrames > 0) {
      const firstFrame = background.span?.firstFrame ?? streamFrame;
      background.span = { firstFrame, endFrame: streamFrame + backgroundFrames };
      background.takenFrames += backgroundFrames;
    }
    background.isDry = background.span !== undefined && !background.stopped && backgroundFrames < frames;
  }

  private noteDropout(background: Background, { fromFrame, toFrame }: Dropout): void {
    const { span } = background;
    if (!span || toFrame < span.firstFrame) return;
    if (background.drained && fromFrame - this.queuedFrames >= span.endFrame) return;
    const sameFrames = msToFrames(SAME_DROPOUT_MS, this.stream.sampleRateHz);
    if (fromFrame - background.lastDropoutFrame < sameFrames) return;
    background.lastDropoutFrame = fromFrame;
    background.dropouts += 1;
    background.reportedMs = -Infinity;
  }

  private write(background: Background): void {
    const { waiting, receivedFrames } = background;
    if (receivedFrames < PREFILL_S * this.stream.sampleRateHz) return;
    while (waiting.length > 0 && this.addon.writeBackground(waiting[0])) {
      waiting.shift();
      background.started = true;
    }
  }

  private reportOn(background: Background): void {
    const { id, span, dropouts, refusal } = background;
    const soundedFrame = this.clock.checkedFrame - this.queuedFrames;
    const soundedFrames = span ? Math.max(0, soundedFrame - span.firstFrame) : 0;
    const frames = Math.min(background.takenFrames, soundedFrames);
    const progress: BackgroundProgress = { id, frames, dropouts };
    if (background.drained && (!span || soundedFrame >= span.endFrame)) {
      this.backgrounds.splice(this.backgrounds.indexOf(background), 1);
      return this.report({ type: 'background-ended', ...progress, refusal });
    }
    if (frames === 0 || performance.now() - background.reportedMs < PROGRESS_EVERY_MS) return;
    background.reportedMs = performance.now();
    this.report({ type: 'background-progress', ...progress });
  }
}
