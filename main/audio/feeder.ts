import { msToFrames } from '../../shared/util/units';
import type { Addon, RingStatus } from './addon';
import { readCallbackLog } from './callback-log';
import { DacClock, type Dropout, type StreamTiming } from './dac-clock';
import { monotonicMs } from './monotonic-clock';
import type { Progress } from './playback';
import type { Report } from './protocol';
import { backgroundRing, foregroundRing, type Ring, type RingBlock, type RingName } from './rings';

/** A sound starts once this much of it is here, so that a stall in the parent causes no dropout. */
const PREFILL_S = 2;
const PROGRESS_EVERY_MS = 50;
/** One stall shows in several ways, so signs that lie this close together count as one dropout. */
const SAME_DROPOUT_MS = 250;

export interface FedStream extends StreamTiming {
  hiddenLatencyMs: number;
  recording: boolean;
}

interface Sound {
  id: number;
  ring: Ring;
  waiting: RingBlock[];
  receivedFrames: number;
  complete: boolean;
  /** Set once its first block is in the ring. */
  started: boolean;
  /** How much of it the callback has taken, not counting the fade after a stop. */
  takenFrames: number;
  /** The part of the stream that the callback has filled with this sound so far. */
  span?: { firstFrame: number; endFrame: number };
  /** When its first frame leaves the card, on the addon's clock. */
  startS?: number;
  stopped: boolean;
  refusal: string | null;
  /** Set once the callback has taken its last frame. */
  drained: boolean;
  underflowFrames: number[];
  reportedMs: number;
}

/** Moves sounds from the parent into the addon's rings, one after another in each, and says how each went. */
export class Feeder {
  private readonly rings: Record<RingName, Ring>;
  private readonly lastIds: Record<RingName, number> = { foreground: -1, background: -1 };
  private sounds: Sound[] = [];
  private readonly clock: DacClock;
  /** How far the callback runs ahead of the card, at most. A dropout can spoil this much before it shows. */
  private readonly queuedFrames: number;

  constructor(
    private readonly addon: Addon,
    private readonly stream: FedStream,
    private readonly report: (report: Report) => void,
  ) {
    this.rings = { foreground: foregroundRing(addon, stream.recording), background: backgroundRing(addon) };
    this.clock = new DacClock(stream);
    this.queuedFrames = msToFrames(stream.latencyMs + stream.hiddenLatencyMs, stream.sampleRateHz);
  }

  get busy(): boolean {
    return this.sounds.length > 0;
  }

  /** Queues a block of the sound with this id. Returns true if it is the first. */
  add(ringName: RingName, id: number, block: RingBlock): boolean {
    const ring = this.rings[ringName];
    const isFirst = id > this.lastIds[ringName];
    if (isFirst) {
      this.lastIds[ringName] = id;
      this.sounds.push({
        id,
        ring,
        waiting: [],
        receivedFrames: 0,
        complete: false,
        started: false,
        takenFrames: 0,
        stopped: false,
        refusal: null,
        drained: false,
        underflowFrames: [],
        reportedMs: -Infinity,
      });
    }
    const sound = this.sounds.find((each) => each.ring === ring && each.id === id);
    if (sound && !sound.stopped) {
      sound.waiting.push(block);
      sound.receivedFrames += block.stereo.length / 2;
      sound.complete = block.last;
    }
    return isFirst;
  }

  /** Fades out a ring's sounds, up to the one with this id. */
  stop(ringName: RingName, upToId: number = Infinity): void {
    const sounds = this.sounds.filter(({ ring, id }) => ring === this.rings[ringName] && id <= upToId);
    this.stopSounds(sounds, null);
  }

  /** Fades out every sound. The parent is given `refusal` as the reason, if there is one. */
  stopAll(refusal: string | null = null): void {
    this.stopSounds(this.sounds, refusal);
  }

  /** Fills the rings, and reports progress and ends. Call it every few milliseconds while `busy`. */
  tick(): void {
    // The status comes first, so that the log covers every frame that it counts.
    const status = this.addon.ringStatus();
    this.readLog();
    for (const sound of this.sounds) {
      if (sound.started) this.advance(sound, status);
      else if (sound.stopped) this.end(sound);
      else if (this.mayStart(sound)) this.write(sound);
    }
  }

  private stopSounds(sounds: Sound[], refusal: string | null): void {
    // What the callback has taken so far still counts as played.
    this.readLog();
    for (const sound of sounds.filter(({ stopped }) => !stopped)) {
      sound.stopped = true;
      sound.refusal = refusal;
      sound.waiting = [];
      if (sound.started && !sound.drained) sound.ring.fadeOut();
    }
  }

  private readLog(): void {
    const inRings = this.sounds.filter(({ started, drained }) => started && !drained);
    for (const entry of readCallbackLog(this.addon)) {
      for (const sound of inRings) this.noteTaken(sound, entry.streamFrame, sound.ring.framesIn(entry));
      for (const dropout of this.clock.add(entry)) {
        for (const sound of this.sounds) this.noteDropout(sound, dropout);
      }
    }
  }

  private noteTaken(sound: Sound, streamFrame: number, frames: number): void {
    if (frames === 0) return;
    sound.span = { firstFrame: sound.span?.firstFrame ?? streamFrame, endFrame: streamFrame + frames };
    if (!sound.stopped) sound.takenFrames += frames;
  }

  private noteDropout(sound: Sound, { fromFrame, toFrame }: Dropout): void {
    const { span, underflowFrames } = sound;
    if (!span || toFrame < span.firstFrame) return;
    if (sound.drained && fromFrame - this.queuedFrames >= span.endFrame) return;
    // The span does not grow while the ring is empty, so that is one dropout however long it lasts.
    const frame = Math.max(0, Math.min(fromFrame, span.endFrame) - span.firstFrame);
    const sameFrames = msToFrames(SAME_DROPOUT_MS, this.stream.sampleRateHz);
    const last = underflowFrames.length - 1;
    if (last >= 0 && frame - underflowFrames[last] < sameFrames) {
      underflowFrames[last] = Math.min(underflowFrames[last], frame);
    } else {
      underflowFrames.push(frame);
      sound.reportedMs = -Infinity;
    }
  }

  /**
   * A sound may start as soon as the one before has left the ring, while that one's tail still sounds. While
   * recording it must wait for the end of that one, which also ends the recording.
   */
  private mayStart(sound: Sound): boolean {
    const next = this.sounds.find(
      ({ ring, drained }) => ring === sound.ring && (!drained || this.stream.recording),
    );
    const isPrefilled = sound.complete || sound.receivedFrames >= PREFILL_S * this.stream.sampleRateHz;
    return next === sound && isPrefilled;
  }

  private write(sound: Sound): void {
    while (sound.waiting.length > 0 && sound.ring.write(sound.waiting[0])) {
      sound.waiting.shift();
      sound.started = true;
    }
  }

  private advance(sound: Sound, status: RingStatus): void {
    // This is judged before writing more, since the status is from before that.
    const allWritten = sound.stopped || (sound.complete && sound.waiting.length === 0);
    if (allWritten && sound.ring.isDrained(status)) sound.drained = true;
    this.write(sound);
    const { span } = sound;
    if (!span) {
      if (sound.drained) this.end(sound);
      return;
    }
    // A dropout moves the clock, and the sound's start must not move with it.
    if (sound.underflowFrames.length === 0 || sound.startS === undefined) {
      sound.startS = this.clock.timeOfS(span.firstFrame);
    }
    const soundedFrame = this.clock.checkedFrame - this.queuedFrames;
    if (sound.drained && soundedFrame >= span.endFrame) return this.end(sound);
    if (performance.now() - sound.reportedMs < PROGRESS_EVERY_MS) return;
    sound.reportedMs = performance.now();
    const frames = Math.max(0, Math.min(sound.takenFrames, soundedFrame - span.firstFrame));
    this.report(sound.ring.progressReport(sound.id, this.progressOf(sound, frames)));
  }

  private progressOf({ startS, underflowFrames }: Sound, frames: number): Progress {
    const startMs = startS === undefined ? null : monotonicMs() + 1000 * (startS - this.addon.clockS());
    return { frames, underflowFrames, startMs };
  }

  private end(sound: Sound): void {
    this.sounds = this.sounds.filter((each) => each !== sound);
    const { id, ring, takenFrames, stopped, refusal } = sound;
    this.report(ring.endReport(id, this.progressOf(sound, takenFrames), { stopped, refusal }));
  }
}
