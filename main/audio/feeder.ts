import { msToFrames } from '../../shared/util/units';
import type { Addon, RingStatus } from './addon';
import { readCallbackLog, type CallbackEntry } from './callback-log';
import { DacClock, type Dropout, type StreamTiming } from './dac-clock';
import { monotonicMs } from './monotonic-clock';
import type { Progress } from './playback';
import type { BlockCommand, Report } from './protocol';

/** A sound starts once this much of it is here, so that a stall in the parent causes no dropout. */
export const PREFILL_S = 2;
export const PROGRESS_EVERY_MS = 50;
/** One stall shows in several ways, so signs that lie this close together count as one dropout. */
export const SAME_DROPOUT_MS = 250;
const MOST_UNDERFLOWS_LISTED = 1000;

export interface FedStream extends StreamTiming {
  hiddenLatencyMs: number;
  recording: boolean;
}

interface Sound {
  id: number;
  waiting: BlockCommand[];
  receivedFrames: number;
  complete: boolean;
  /** The ring's position at the sound's first frame, once it has started. */
  origin?: number;
  /** The part of the stream that the callback has filled with this sound so far. */
  span?: { firstFrame: number; endFrame: number };
  /** When its first frame leaves the card, on the addon's clock. */
  startS?: number;
  stoppedAtFrame?: number;
  /** Why it was stopped, if that was not the parent's request. */
  refusal?: string;
  /** Set once the callback has taken its last frame. */
  drained: boolean;
  underflowFrames: number[];
  recorded: Float32Array[];
  reportedMs: number;
}

/** Moves sounds, one after another, from the parent into the addon's ring, and says how each went. */
export class Feeder {
  private readonly sounds: Sound[] = [];
  private lastId = -1;
  private readonly clock: DacClock;
  /** How far the callback runs ahead of the card, at most. A dropout can spoil this much before it shows. */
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
    return this.sounds.length > 0;
  }

  /** Queues a block. Returns true if it is the first of its sound. */
  add(block: BlockCommand): boolean {
    const isFirst = block.id > this.lastId;
    if (isFirst) {
      this.lastId = block.id;
      this.sounds.push({
        id: block.id,
        waiting: [],
        receivedFrames: 0,
        complete: false,
        drained: false,
        underflowFrames: [],
        recorded: [],
        reportedMs: -Infinity,
      });
    }
    const sound = this.sounds.find(({ id }) => id === block.id);
    if (sound && sound.stoppedAtFrame === undefined) {
      sound.waiting.push(block);
      sound.receivedFrames += block.stereo.length / 2;
      sound.complete = block.last;
    }
    return isFirst;
  }

  /** Fades out the sounds up to this one. */
  stop(upToId: number = Infinity): void {
    for (const sound of this.sounds) {
      if (sound.id > upToId || sound.stoppedAtFrame !== undefined) continue;
      sound.waiting = [];
      sound.stoppedAtFrame = this.takenFrames(sound, this.addon.ringStatus());
      if (sound.origin !== undefined && !sound.drained) this.addon.fadeOut();
    }
  }

  /** Stops every sound, and gives the parent this reason. */
  refuse(reason: string): void {
    for (const sound of this.sounds) {
      if (sound.stoppedAtFrame === undefined) sound.refusal = reason;
    }
    this.stop();
  }

  /**
   * Fills the ring, and reports progress and ends. Call it every few milliseconds while `busy`. Returns the
   * entries that it took from the callback's log.
   */
  tick(): CallbackEntry[] {
    // The status comes first, so that the log covers every frame that it counts.
    const status = this.addon.ringStatus();
    const entries = readCallbackLog(this.addon);
    for (const entry of entries) this.note(entry);
    // A sound may start as soon as the one before has left the ring, while that one's tail still sounds.
    let ringFree = true;
    for (const sound of [...this.sounds]) {
      if (sound.origin !== undefined) this.advance(sound, status);
      else if (sound.stoppedAtFrame !== undefined) this.end(sound, 0);
      else if (ringFree) this.startIfReady(sound);
      ringFree &&= sound.drained || !this.sounds.includes(sound);
    }
    return entries;
  }

  private note(entry: CallbackEntry): void {
    const sound = this.sounds.findLast(({ origin }) => origin !== undefined && origin <= entry.ringFrame);
    if (sound?.origin !== undefined && entry.takenFrames > 0) {
      const firstFrame = sound.span?.firstFrame ?? entry.streamFrame - (entry.ringFrame - sound.origin);
      sound.span = { firstFrame, endFrame: entry.streamFrame + entry.takenFrames };
    }
    for (const dropout of this.clock.add(entry)) {
      for (const each of this.sounds) this.noteDropout(each, dropout);
    }
  }

  private noteDropout(sound: Sound, { fromFrame, toFrame }: Dropout): void {
    const { span, underflowFrames } = sound;
    if (!span || toFrame < span.firstFrame) return;
    if (sound.drained && fromFrame - this.queuedFrames >= span.endFrame) return;
    const frame = Math.max(0, Math.min(fromFrame, span.endFrame) - span.firstFrame);
    const sameFrames = msToFrames(SAME_DROPOUT_MS, this.stream.sampleRateHz);
    const last = underflowFrames.length - 1;
    if (last >= 0 && frame - underflowFrames[last] < sameFrames) {
      underflowFrames[last] = Math.min(underflowFrames[last], frame);
    } else if (underflowFrames.length < MOST_UNDERFLOWS_LISTED) {
      underflowFrames.push(frame);
    }
  }

  private startIfReady(sound: Sound): void {
    if (!sound.complete && sound.receivedFrames < PREFILL_S * this.stream.sampleRateHz) return;
    sound.origin = this.addon.ringStatus().written;
    if (this.stream.recording) this.addon.setRecording(true);
    this.write(sound);
  }

  private write({ waiting }: Sound): void {
    while (
      waiting.length > 0 &&
      this.addon.writeRing(waiting[0].stereo, waiting[0].trigger, waiting[0].last)
    ) {
      waiting.shift();
    }
  }

  private takenFrames({ origin, receivedFrames, stoppedAtFrame }: Sound, status: RingStatus): number {
    if (origin === undefined) return 0;
    return stoppedAtFrame ?? Math.min(receivedFrames, status.played - origin);
  }

  private advance(sound: Sound, status: RingStatus): void {
    // This is judged before writing more, since the status is from before that.
    const allWritten = sound.stoppedAtFrame !== undefined || (sound.complete && sound.waiting.length === 0);
    if (allWritten && !status.stopping && status.played === status.written) sound.drained = true;
    this.write(sound);
    if (this.stream.recording) this.collect(sound);
    const { span } = sound;
    const takenFrames = this.takenFrames(sound, status);
    if (!span) {
      if (sound.drained) this.end(sound, 0);
      return;
    }
    // A dropout moves the clock, and the sound's start must not move with it.
    if (sound.underflowFrames.length === 0 || sound.startS === undefined) {
      sound.startS = this.clock.timeOfS(span.firstFrame);
    }
    const soundedFrame = this.clock.checkedFrame - this.queuedFrames;
    if (sound.drained && soundedFrame >= span.endFrame) return this.end(sound, takenFrames);
    if (performance.now() - sound.reportedMs < PROGRESS_EVERY_MS) return;
    sound.reportedMs = performance.now();
    const frames = Math.max(0, Math.min(takenFrames, soundedFrame - span.firstFrame));
    this.report({ type: 'progress', id: sound.id, ...this.progressOf(sound, frames) });
  }

  private progressOf({ startS, underflowFrames }: Sound, frames: number): Progress {
    const startMs = startS === undefined ? null : monotonicMs() + 1000 * (startS - this.addon.clockS());
    return { frames, underflowFrames, startMs };
  }

  private collect(sound: Sound): void {
    const buffer = new Float32Array(8192);
    let frames = this.addon.readRing(buffer);
    while (frames > 0) {
      sound.recorded.push(buffer.slice(0, frames));
      frames = this.addon.readRing(buffer);
    }
  }

  private end(sound: Sound, frames: number): void {
    this.sounds.splice(this.sounds.indexOf(sound), 1);
    let recording: Float32Array | null = null;
    if (this.stream.recording) {
      this.addon.setRecording(false);
      this.collect(sound);
      recording = Float32Array.from(sound.recorded.flatMap((part) => [...part]));
    }
    this.report({
      type: 'ended',
      id: sound.id,
      ...this.progressOf(sound, frames),
      stopped: sound.stoppedAtFrame !== undefined,
      refusal: sound.refusal ?? null,
      recording,
    });
  }
}
