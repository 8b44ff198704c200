// The measurements that a chain of steps needs before its first sample. Each one runs on first use, or in advance.
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { runAtOnce, runInterruptibly, subtaskOf, type Steps, type Work } from '../../../shared/util/pacing';
import { msToFrames } from '../../../shared/util/units';
import { withLength, type Signal } from '../../dsp/signal';
import { FileChannel } from '../file-channel';

export class Measurements {
  private readonly channels = new WeakMap<Signal, FileChannel>();
  /** In an order in which none needs a later one. */
  private readonly calculations: (() => Steps<unknown>)[] = [];

  constructor(
    private readonly sampleRateHz: number,
    /** How much of an endless signal is measured. */
    private readonly endlessFrames: number,
  ) {}

  measuredPart(signal: Signal): Signal {
    return signal.frames === Infinity ? withLength(signal, this.endlessFrames) : signal;
  }

  measure(signal: Signal): FileChannel {
    return cached(this.channels, signal, () => {
      const channel = this.channelOf(this.measuredPart(signal));
      this.calculations.push(() => channel.measuringLevel());
      return channel;
    });
  }

  measureStart(signal: Signal): FileChannel {
    const frames = Math.min(signal.frames, msToFrames(LIMITS.measuredSoundMs, this.sampleRateHz));
    return this.channelOf(withLength(signal, frames));
  }

  later<T>(calculate: () => Steps<T>): () => T {
    let known: { value: T } | undefined;
    function* once(): Steps<T> {
      known ??= { value: yield* calculate() };
      return known.value;
    }
    this.calculations.push(once);
    return () => runAtOnce(once());
  }

  /** Runs them all in small steps. Rejects if the work is cancelled. */
  async runAhead(work: Work): Promise<void> {
    for (const [i, calculation] of this.calculations.entries()) {
      await runInterruptibly(calculation(), subtaskOf(work, i, this.calculations.length));
    }
  }

  private channelOf(signal: Signal): FileChannel {
    return FileChannel.of(signal, this.sampleRateHz, this.sampleRateHz);
  }
}
