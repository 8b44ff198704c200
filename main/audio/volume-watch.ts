import { isDeepStrictEqual } from 'node:util';
import { volumeProblem, type WindowsVolume } from '../../shared/model/rigs/windows-volume';
import type { Addon } from './addon';
import type { ListedDevice } from './device-list';
import type { Report, StreamConfig } from './protocol';

const READ_EVERY_MS = 20;

/** Windows keeps its volumes as 32-bit floats, whose last digits would clutter a rig's file. */
function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}

/** Returns the card's Windows volume, or null where it has none or it cannot be read. */
export function readVolume(
  addon: Addon,
  { endpointId }: ListedDevice,
  { exclusive }: Pick<StreamConfig, 'exclusive'>,
): WindowsVolume | null {
  const volume = endpointId === null ? null : addon.windowsVolume(endpointId, !exclusive);
  if (!volume) return null;
  const { levelDb, muted, slider, channelsDb, programSlider } = volume;
  return {
    levelDb: rounded(levelDb),
    muted,
    ...(slider !== null && { sliderPercent: rounded(100 * slider) }),
    ...(channelsDb.length > 0 && { channelsDb: channelsDb.map(rounded) }),
    ...(programSlider !== null && { programPercent: rounded(100 * programSlider) }),
  };
}

/** Keeps reading an open card's Windows volume, and tells the parent when it changes. */
export class VolumeWatch {
  private volume: WindowsVolume | null | undefined;
  private readMs = -Infinity;

  constructor(
    private readonly read: () => WindowsVolume | null,
    private readonly calibrated: WindowsVolume | null,
    private readonly report: (report: Report) => void,
  ) {}

  /** Returns why nothing may sound now, or null. Unless `fresh` is set, the reading may be 20 ms old. */
  problem(fresh: boolean): string | null {
    if (fresh || performance.now() - this.readMs >= READ_EVERY_MS) {
      this.readMs = performance.now();
      const volume = this.read();
      if (!isDeepStrictEqual(volume, this.volume)) this.report({ type: 'volume', volume });
      this.volume = volume;
    }
    return volumeProblem(this.calibrated, this.volume ?? null);
  }
}
