import type { CallbackEntry } from './callback-log';
import { PollDelay } from './poll-delay';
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
  /** Set if the DAC time is the time of a poll plus the length of a queue that falls in steps. */
  isPolled: boolean;
  /** Set if a mixer lies behind PortAudio's buffer. It can run dry while that buffer still holds sound. */
  hasMixer: boolean;
}

/** A lasting step of this size is a dropout. It is well under the 10 ms that must never be missed. */
const STEP_S = 0.004;
/** A poll that seems to be this late may instead follow a loss of 10 ms. */
const DOUBTFUL_DELAY_S = 0.0095;
/** A step counts as lasting after this time. Jitter alone is high for about half of its cycle at most. */
const LASTING_S = 1.5 * JITTER_CYCLE_S;
/** A step that may be either late polls or a loss counts as a loss after this time. */
const LONGEST_DOUBT_S = 1;
/** Behind a mixer, a DAC time this far past its usual jitter shows a stall, which can lose about as much sound. */
const LATE_DAC_TIME_S = 0.009;
/** Behind a mixer, a queue that is this much shorter than usual shows a stall. Jitter takes up to 10 ms off it. */
const SHORT_QUEUE_S = 0.012;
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
 * too, by 10 ms or more, but only for a moment. So the clock follows the lowest offsets. On a polled
 * stream the jitter can stay high for seconds, and `PollDelay` tells that from a loss.
 */
export class DacClock {
  /** Every dropout that showed before this frame of the stream has been returned by `add`. */
  checkedFrame = 0;
  private offsetS = Infinity;
  /** The buffers since the last one whose offset was low. */
  private late: LateBuffer[] = [];
  private stallIsReported = false;
  private previous: CallbackEntry | undefined;
  /** How late a buffer's DAC time is on this clock. */
  private readonly dacJitterS = new UsualPeak();
  /** How much less than the latency is queued at a call. */
  private readonly queueShortfallS = new UsualPeak();
  private readonly pollDelay: PollDelay | undefined;

  constructor(private readonly timing: StreamTiming) {
    this.pollDelay = timing.isPolled ? new PollDelay(timing.sampleRateHz) : undefined;
  }

  /** Returns when a frame of the stream leaves the card, on the addon's clock. */
  timeOfS(streamFrame: number): number {
    return this.offsetS + streamFrame / this.timing.sampleRateHz;
  }

  /** Takes each callback's entry in turn. Returns the dropouts that it proves, which may lie a second back. */
  add(entry: CallbackEntry): Dropout[] {
    const { sampleRateHz } = this.timing;
    const frame = entry.streamFrame;
    const expectedFrame = this.previous ? this.previous.streamFrame + this.previous.frames : 0;
    const offsetS = this.dacTimeS(entry) - frame / sampleRateHz;
    const prefilling = frame < PREFILL_S * sampleRateHz;
    this.pollDelay?.noteQueue(entry);
    if (prefilling) this.pollDelay?.restartAt(frame, offsetS);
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
    const lateS = (frame - (this.late.at(0)?.frame ?? frame)) / sampleRateHz;
    if (lateS < LASTING_S) return dropouts;
    const mayBeLatePolls = lateS < LONGEST_DOUBT_S && this.late.every((buffer) => this.isLatePoll(buffer));
    if (mayBeLatePolls) this.clearLatePolls();
    else dropouts.push(this.takeStep(frame));
    return dropouts;
  }

  private dacTimeS({ clockS, leadS }: CallbackEntry): number {
    const usable = this.timing.hasDacTime && leadS >= 0 && leadS < LONGEST_PLAUSIBLE_LEAD_S;
    return clockS + (usable ? leadS : this.timing.latencyMs / 1000);
  }

  /** True if no card can have lasted since the call before. */
  private followsLongGap({ clockS, leadS, frames }: CallbackEntry): boolean {
    const queuedS = this.timing.latencyMs / 1000 + frames / this.timing.sampleRateHz;
    const gapS = clockS - (this.previous?.clockS ?? clockS);
    const queueIsEmpty = this.timing.isPolled && leadS === 0;
    return gapS > SHORTEST_FATAL_GAP_S && (queueIsEmpty || gapS > 2 * queuedS);
  }

  /** A mixer can catch up after it has lost sound, and then leaves no lasting step. This also learns the jitter. */
  private showsStall(entry: CallbackEntry): boolean {
    const dacTimeS = this.dacTimeS(entry);
    const lateS = dacTimeS - this.timeOfS(entry.streamFrame);
    const shortfallS = this.timing.latencyMs / 1000 - (dacTimeS - entry.clockS);
    const buffer = { frame: entry.streamFrame, offsetS: this.offsetS + lateS };
    const isLate = lateS - this.dacJitterS.value > LATE_DAC_TIME_S && !this.isLatePoll(buffer);
    const isShort = shortfallS - this.queueShortfallS.value > SHORT_QUEUE_S;
    const durationS = entry.frames / this.timing.sampleRateHz;
    this.dacJitterS.add(lateS, durationS);
    this.queueShortfallS.add(shortfallS, durationS);
    return this.timing.hasMixer && (isLate || isShort);
  }

  private isLatePoll({ frame, offsetS }: LateBuffer): boolean {
    return this.pollDelay?.explains(frame, offsetS) ?? false;
  }

  private mayFollowLoss({ frame, offsetS }: LateBuffer): boolean {
    return (this.pollDelay?.leastS(frame, offsetS) ?? 0) >= DOUBTFUL_DELAY_S;
  }

  /** A low offset shows that nothing was lost up to its buffer. */
  private clearLowBuffers(): void {
    const isLow = (buffer: LateBuffer): boolean => buffer.offsetS <= this.offsetS + STEP_S;
    const index = this.late.findLastIndex((buffer) => isLow(buffer) && !this.mayFollowLoss(buffer));
    if (index >= 0) this.clearBuffers(index + 1);
  }

  /** Moves the clock past a lasting step that late polls explain. What may as well be a loss stays late. */
  private clearLatePolls(): void {
    const index = this.late.findLastIndex((buffer) => !this.mayFollowLoss(buffer));
    if (index < 0) return;
    this.offsetS = Math.min(...this.late.map((buffer) => buffer.offsetS));
    this.clearBuffers(index + 1);
  }

  private clearBuffers(count: number): void {
    const cleared = this.late.splice(0, count);
    for (const { frame, offsetS } of cleared) this.pollDelay?.noteOffset(frame, offsetS);
    this.offsetS = Math.min(this.offsetS, cleared[count - 1].offsetS);
    this.checkedFrame = cleared[count - 1].frame;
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
    const firstStepIndex = this.late.findIndex(
      (buffer) => buffer.offsetS > jitterLimitS || buffer === lowest,
    );
    const fromFirstStep = this.late.slice(firstStepIndex);
    // A loss makes no jump if a poll's delay falls back at that moment. It shows when the delay has risen again.
    const firstUnexplained = this.late.find((buffer) => !this.isLatePoll(buffer)) ?? lowest;
    const dropout = {
      fromFrame: this.late[0].frame,
      toFrame: Math.max(firstUnexplained.frame, this.lastStepFrame(fromFirstStep)),
    };
    this.offsetS = lowest.offsetS;
    this.pollDelay?.restartAt(presentFrame, this.late[this.late.length - 1].offsetS);
    this.clearLowBuffers();
    return dropout;
  }

  /**
   * Takes the buffers from a step on, and returns the frame of the last step among them. Stalls come in
   * groups, and the clock moves past all of them at once. A later one may have hit a sound that the first missed.
   */
  private lastStepFrame(buffers: LateBuffer[]): number {
    let stepFrame = buffers[0].frame;
    let lowestS = buffers[0].offsetS;
    for (const { frame, offsetS } of buffers) {
      const isStep = offsetS > lowestS + this.dacJitterS.value + STEP_S;
      if (isStep) stepFrame = frame;
      lowestS = isStep ? offsetS : Math.min(lowestS, offsetS);
    }
    return stepFrame;
  }
}
