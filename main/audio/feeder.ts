import type { Addon, RingStatus } from './addon';
import type { BlockCommand, Report } from './protocol';

/** A sound starts once this much of it is here, so that a stall in the parent cannot starve it. */
export const PREFILL_S = 2;
/** Added to the card's own latency before a sound counts as sounded. */
const TAIL_MARGIN_MS = 15;
const PROGRESS_EVERY_MS = 50;
const MOST_UNDERFLOWS_LISTED = 1000;

interface Sound {
  id: number;
  waiting: BlockCommand[];
  receivedFrames: number;
  complete: boolean;
  /** The ring's position at the sound's first frame, once it has started. */
  origin?: number;
  stoppedAtFrame?: number;
  /** The stream's position when the callback took the last frame. */
  drainedAt?: number;
  underflowsSeen: number;
  underflowFrames: number[];
  recorded: Float32Array[];
  reportedMs: number;
}

/** Moves sounds, one after another, from the parent into the addon's ring, and says how each went. */
export class Feeder {
  private readonly sounds: Sound[] = [];
  private lastId = -1;
  private readonly latencyFrames: number;

  constructor(
    private readonly addon: Addon,
    private readonly stream: { sampleRateHz: number; latencyMs: number; recording: boolean },
    private readonly report: (report: Report) => void,
  ) {
    this.latencyFrames = Math.ceil((stream.latencyMs * stream.sampleRateHz) / 1000);
  }

  get busy(): boolean {
    return this.sounds.length > 0;
  }

  add(block: BlockCommand): void {
    if (block.id > this.lastId) {
      this.lastId = block.id;
      this.sounds.push({
        id: block.id,
        waiting: [],
        receivedFrames: 0,
        complete: false,
        underflowsSeen: 0,
        underflowFrames: [],
        recorded: [],
        reportedMs: -Infinity,
      });
    }
    const sound = this.sounds.find(({ id }) => id === block.id);
    if (!sound || sound.stoppedAtFrame !== undefined) return;
    sound.waiting.push(block);
    sound.receivedFrames += block.stereo.length / 2;
    sound.complete = block.last;
  }

  /** Fades out the sounds up to this one. */
  stop(upToId: number = Infinity): void {
    for (const sound of this.sounds) {
      if (sound.id > upToId || sound.stoppedAtFrame !== undefined) continue;
      sound.waiting = [];
      sound.stoppedAtFrame = sound.origin === undefined ? 0 : this.addon.ringStatus().played - sound.origin;
      if (sound.origin !== undefined && sound.drainedAt === undefined) this.addon.fadeOut();
    }
  }

  tick(): void {
    // A sound may start as soon as the one before has left the ring, while that one's tail still sounds.
    let ringFree = true;
    for (const sound of [...this.sounds]) {
      if (sound.origin === undefined && sound.stoppedAtFrame !== undefined) this.end(sound, 0);
      else {
        if (sound.origin === undefined && ringFree) this.startIfReady(sound);
        if (sound.origin !== undefined) this.advance(sound, sound.origin);
        ringFree &&= sound.drainedAt !== undefined;
      }
    }
  }

  private startIfReady(sound: Sound): void {
    if (!sound.complete && sound.receivedFrames < PREFILL_S * this.stream.sampleRateHz) return;
    const status = this.addon.ringStatus();
    sound.origin = status.written;
    sound.underflowsSeen = status.underflows;
    if (this.stream.recording) this.addon.setRecording(true);
  }

  private advance(sound: Sound, origin: number): void {
    for (let next = sound.waiting[0]; next && this.addon.writeRing(next.stereo, next.trigger, next.last);) {
      sound.waiting.shift();
      next = sound.waiting[0];
    }
    const status = this.addon.ringStatus();
    const takenFrames = sound.stoppedAtFrame ?? Math.min(sound.receivedFrames, status.played - origin);
    this.noteUnderflow(sound, status, Math.max(0, Math.min(takenFrames, status.underflowAt - origin)));
    if (this.stream.recording) this.collect(sound);
    const allWritten = sound.stoppedAtFrame !== undefined || (sound.complete && sound.waiting.length === 0);
    if (allWritten && !status.stopping && status.played === status.written)
      sound.drainedAt ??= status.streamFrames;
    const tailFrames = this.latencyFrames + (TAIL_MARGIN_MS * this.stream.sampleRateHz) / 1000;
    if (sound.drainedAt !== undefined && status.streamFrames - sound.drainedAt >= tailFrames) {
      this.end(sound, takenFrames);
    } else if (performance.now() - sound.reportedMs >= PROGRESS_EVERY_MS) {
      sound.reportedMs = performance.now();
      const frames = Math.max(0, takenFrames - this.latencyFrames);
      this.report({ type: 'progress', id: sound.id, frames, underflowFrames: sound.underflowFrames });
    }
  }

  private noteUnderflow(sound: Sound, status: RingStatus, frame: number): void {
    if (status.underflows === sound.underflowsSeen) return;
    sound.underflowsSeen = status.underflows;
    const { underflowFrames } = sound;
    if (underflowFrames.length < MOST_UNDERFLOWS_LISTED && underflowFrames.at(-1) !== frame)
      underflowFrames.push(frame);
  }

  private collect(sound: Sound): void {
    const room = new Float32Array(8192);
    for (let count; (count = this.addon.readRing(room)) > 0;) sound.recorded.push(room.slice(0, count));
  }

  private end(sound: Sound, frames: number): void {
    this.sounds.splice(this.sounds.indexOf(sound), 1);
    let recording: Float32Array | null = null;
    if (this.stream.recording) {
      this.addon.setRecording(false);
      this.collect(sound);
      recording = Float32Array.from(sound.recorded.flatMap((part) => [...part]));
    }
    const { id, underflowFrames } = sound;
    this.report({
      type: 'ended',
      id,
      stopped: sound.stoppedAtFrame !== undefined,
      frames,
      underflowFrames,
      recording,
    });
  }
}
