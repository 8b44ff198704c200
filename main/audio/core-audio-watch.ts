// When a card is unplugged, Core Audio can move its stream to the default device. When a card's rate is changed, it
// resamples. The callbacks go on in both cases, and PortAudio reports neither.
import { describeDevice } from '../../shared/model/rigs/devices';
import { CORE_AUDIO } from '../../shared/model/rigs/host-apis';
import type { DeviceId } from '../../shared/model/rigs/rig';
import type { Addon } from './addon';
import type { StreamConfig } from './protocol';

const READ_EVERY_MS = 20;
/** A driver may give a whole rate with a rounding error. */
const RATE_TOLERANCE_HZ = 1;

/** Keeps asking Core Audio whether an open stream's card and microphone are still there, and at its rate. */
export class CoreAudioWatch {
  private found: string | null = null;
  private readMs = -Infinity;

  constructor(
    private readonly addon: Pick<Addon, 'coreAudioState'>,
    private readonly config: StreamConfig,
  ) {}

  /**
   * Returns why the stream can no longer be used, or null. It is always null under another host API. Unless
   * `fresh` is set, the reading may be 20 ms old. A problem stays once it has been found.
   */
  problem(fresh: boolean): string | null {
    const { device, input } = this.config;
    if (device.hostApi !== CORE_AUDIO) return null;
    if (fresh || performance.now() - this.readMs >= READ_EVERY_MS) {
      this.readMs = performance.now();
      this.found ??= this.problemOf(device, false);
      if (input) this.found ??= this.problemOf(input.device, true);
    }
    return this.found;
  }

  private problemOf(device: DeviceId, isInput: boolean): string | null {
    const { sampleRateHz, mayResample } = this.config;
    const { isGone, rateHz } = this.addon.coreAudioState(isInput);
    const subject = `The ${isInput ? 'microphone' : 'sound card'} ${describeDevice(device)}`;
    if (isGone) return `${subject} was disconnected. Check its cable and power, then play again.`;
    if (mayResample || rateHz === null) return null;
    if (Math.abs(rateHz - sampleRateHz) < RATE_TOLERANCE_HZ) return null;
    return (
      `${subject} was changed from ${sampleRateHz} to ${Math.round(rateHz)} Hz, so macOS would resample the sound. ` +
      'Close any other program that uses it, and check its clock source. Then play again.'
    );
  }
}
