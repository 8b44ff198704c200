import { z } from 'zod';
import { formatNumber } from '../../util/units';

/** The volume controls that Windows applies to one output. */
export const windowsVolumeSchema = z.strictObject({
  levelDb: z.number(),
  muted: z.boolean(),
  /** The number beside the slider. It is used only in messages. */
  sliderPercent: z.number().optional(),
  /** The level of each channel, which the balance changes. */
  channelsDb: z.array(z.number()).optional(),
  /** Sweepbench's own slider in the Volume Mixer, 0 if muted. It does not act in exclusive mode. */
  programPercent: z.number().optional(),
});
export type WindowsVolume = z.infer<typeof windowsVolumeSchema>;

const TOLERANCE_DB = 0.05;
const TOLERANCE_PERCENT = 0.5;

function isNear(stored: number, present: number | undefined, tolerance: number): boolean {
  return present !== undefined && Math.abs(present - stored) <= tolerance;
}

function describeLevel({ levelDb, sliderPercent }: WindowsVolume): string {
  const decibels = `${formatNumber(levelDb, 1)} dB`;
  return sliderPercent === undefined ? decibels : `${formatNumber(sliderPercent, 0)} % (${decibels})`;
}

export function describeVolume(volume: WindowsVolume): string {
  return `${describeLevel(volume)}${volume.muted ? ', muted' : ''}`;
}

/** True if the level, the balance and the mute are the same. A program's own slider is left out. */
export function isSameLevel(stored: WindowsVolume, present: WindowsVolume): boolean {
  return differenceOf({ ...stored, programPercent: undefined }, present) === null;
}

function describeChannels(channelsDb: number[] = []): string {
  return channelsDb.map((levelDb) => `${formatNumber(levelDb, 1)} dB`).join(', ');
}

/** Says what has changed and how to undo it, in a sentence with no full stop. Null if nothing has. */
function differenceOf(stored: WindowsVolume, present: WindowsVolume): string | null {
  if (present.muted !== stored.muted) {
    return present.muted
      ? 'Windows has muted the card. Unmute it'
      : 'The card was muted in Windows when the rig was calibrated, and is not now. Mute it again';
  }
  if (!isNear(stored.levelDb, present.levelDb, TOLERANCE_DB)) {
    return `The Windows volume is ${describeLevel(present)}, and the rig was calibrated at ${describeLevel(stored)}. Set it back`;
  }
  const { channelsDb = [], programPercent } = stored;
  if (channelsDb.some((levelDb, i) => !isNear(levelDb, present.channelsDb?.[i], TOLERANCE_DB))) {
    return `The card’s balance in Windows has changed: the rig was calibrated with its channels at ${describeChannels(channelsDb)}. Set it back`;
  }
  if (programPercent !== undefined && !isNear(programPercent, present.programPercent, TOLERANCE_PERCENT)) {
    return `Sweepbench’s own slider in the Windows Volume Mixer has changed: the rig was calibrated at ${formatNumber(programPercent, 0)} %. Set it back`;
  }
  return null;
}

/**
 * Returns why a rig that was calibrated at the `stored` volume must not play, with the remedy, or null
 * if it may. `present` is null if the volume cannot be read.
 */
export function volumeProblem(stored: WindowsVolume | null, present: WindowsVolume | null): string | null {
  if (!stored) return null;
  if (!present) {
    return 'The Windows volume of the card cannot be read, so the calibration cannot be trusted. Check that the card is plugged in, and that the rig uses it under Windows WASAPI.';
  }
  const difference = differenceOf(stored, present);
  return difference && `${difference}, or clear the calibration on the Rig screen and calibrate again.`;
}
