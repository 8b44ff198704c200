import type { CallbackEntry } from './callback-log';
import { JITTER_CYCLE_S, UsualPeak } from './usual-peak';

/** A break in the stream, which showed between these two frames of it. */
export interface Dropout {
  fromFrame: number;
  toFrame: number;
}

export interface StreamTiming {
  sampleRateHz: number;
  /** The output latency that PortAudio reports. */
  latencyMs: number;
  /** If false, the time of the call plus the latency stands in for PortAudio's DAC time. */
  hasDacTime: boolean;
  /** Set if a mixer lies behind PortAudio's buffer. It can run dry while that buffer still holds sound. */
  hasMixer: boolean;
}

/** A lasting step of this size is a dropout. It is well under the 10 ms that must never be missed. */
const STEP_S = 0.004;
/** A step counts as lasting after this time. Jitter alone is high for about half of its cycle at most. */
const LASTING_S = 1.5 * JITTER_CYCLE_S;
/** Behind a mixer, a buffer that is this much later than the usual jitter allows shows a stall. */
const STALL_S = 0.012;
/** The offset may creep up this fast. A card drifts by far less, but a sound server corrects its estimate. */
const MOST_DRIFT = 0.004;
/** The first buffers are filled before the card starts, so their times say nothing. */
const PREFILL_S = 0.1;
const LONGEST_PLAUSIBLE_LEAD_S = 2;
const SHORTEST_FATAL_GAP_S = 0.03;

interface LateBuffer {
  frame: number;
  offsetS: number;
}

/**
 * Follows when the stream's frames leave the card, and finds its dropouts.
 *
 * A buffer's offset is its DAC time less the duration of all the frames before it. While nothing is lost
 * the offset is steady, and a dropout raises it for good by the time that was lost. Jitter raises it
 * too, by 10 ms or more, but only for a moment. So the clock follows the lowest offsets.
 */
export class DacClock {
  /** Every dropout that showed before this frame of the stream has been returned by `add`. */
  checkedFrame = 0;
  private offsetS = Infinity;
  /** The buffers since the last one whose offset was low. */
  private late: LateBuffer[] = [];
  private stallIsReported = false;
  private previous: CallbackEntry | undefined;
  /** Both count from a buffer's time on this clock: how late its DAC time is, and how late its call. */
  private readonly dacJitterS = new UsualPeak();
  private readonly callJitterS = new UsualPeak();

  constructor(private readonly timing: StreamTiming) {}

  /** Returns when a frame of the stream leaves the card, on the addon's clock. */
  timeOfS(streamFrame: number): number {
    return this.offsetS + streamFrame / this.timing.sampleRateHz;
  }

  /** Takes each callback's entry in turn. Returns the dropouts that it proves, which may lie 255 ms back. */
  add(entry: CallbackEntry): Dropout[] {
    const { sampleRateHz } = this.timing;
    const frame = entry.streamFrame;
    const expectedFrame = this.previous ? this.previous.streamFrame + this.previous.frames : 0;
    const offsetS = this.dacTimeS(entry) - frame / sampleRateHz;
    const prefilling = frame < PREFILL_S * sampleRateHz;
    if (prefilling) this.offsetS = offsetS;
    else this.offsetS += (MOST_DRIFT * entry.frames) / sampleRateHz;

    const dropouts: Dropout[] = [];
    const stalled = !prefilling && this.showsStall(entry);
    // After a step every buffer looks late, until the clock has moved. Only the first is the stall.
    const newlyStalled = stalled && !this.stallIsReported;
    this.stallIsReported ||= stalled;
    const entriesAreMissing = frame !== expectedFrame;
    if (entry.flagged || newlyStalled || entriesAreMissing || this.followsLongGap(entry)) {
      dropouts.push({ fromFrame: expectedFrame, toFrame: frame });
    }
    this.previous = entry;

    this.late.push({ frame, offsetS });
    this.clearLowBuffers();
    if (this.late.length > 0 && frame - this.late[0].frame >= LASTING_S * sampleRateHz) {
      dropouts.push(this.takeStep(frame));
    }
    return dropouts;
  }

  private dacTimeS({ clockS, leadS }: CallbackEntry): number {
    const usable = this.timing.hasDacTime && leadS >= 0 && leadS < LONGEST_PLAUSIBLE_LEAD_S;
    return clockS + (usable ? leadS : this.timing.latencyMs / 1000);
  }

  /** True if no card can have lasted since the call before. */
  private followsLongGap({ clockS, frames }: CallbackEntry): boolean {
    const queuedS = this.timing.latencyMs / 1000 + frames / this.timing.sampleRateHz;
    const gapS = clockS - (this.previous?.clockS ?? clockS);
    return gapS > Math.max(SHORTEST_FATAL_GAP_S, 2 * queuedS);
  }

  /** A mixer can catch up after it has lost sound, and then leaves no lasting step. This also learns the jitter. */
  private showsStall(entry: CallbackEntry): boolean {
    const dueS = this.timeOfS(entry.streamFrame);
    const dacLateS = this.dacTimeS(entry) - dueS;
    const callLateS = entry.clockS - dueS;
    const excessS = Math.max(dacLateS - this.dacJitterS.value, callLateS - this.callJitterS.value);
    const durationS = entry.frames / this.timing.sampleRateHz;
    this.dacJitterS.add(dacLateS, durationS);
    this.callJitterS.add(callLateS, durationS);
    return this.timing.hasMixer && excessS > STALL_S;
  }

  /** A low offset shows that nothing was lost up to its buffer. */
  private clearLowBuffers(): void {
    const index = this.late.findLastIndex((buffer) => buffer.offsetS <= this.offsetS + STEP_S);
    if (index < 0) return;
    this.offsetS = Math.min(this.offsetS, this.late[index].offsetS);
    this.checkedFrame = this.late[index].frame;
    this.late = this.late.slice(index + 1);
    this.stallIsReported = false;
  }

  /** Moves the clock to the lowest offset of the last cycle, and returns where the step lay. */
  private takeStep(presentFrame: number): Dropout {
    // The first of the late buffers can be jitter from before the step.
    const cycleStartFrame = presentFrame - JITTER_CYCLE_S * this.timing.sampleRateHz;
    const lastCycle = this.late.filter((buffer) => buffer.frame >= cycleStartFrame);
    const lowest = lastCycle.reduce((low, buffer) => (buffer.offsetS < low.offsetS ? buffer : low));
    // The step came no later than the first offset that jitter cannot explain, or else the lowest.
    const jitterLimitS = this.offsetS + this.dacJitterS.value + STEP_S;
    const proof = this.late.find((buffer) => buffer.offsetS > jitterLimitS || buffer === lowest) ?? lowest;
    const dropout = { fromFrame: this.late[0].frame, toFrame: proof.frame };
    this.offsetS = lowest.offsetS;
    this.clearLowBuffers();
    return dropout;
  }
}
