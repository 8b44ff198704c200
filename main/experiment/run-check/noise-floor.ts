import type { RunCheckReport } from '../../../shared/api/results';
import { FORMAT_NAMES, noiseFloorDbFs, type SampleFormat } from '../../../shared/model/rigs/card-info';
import { hostApiOf } from '../../../shared/model/rigs/host-apis';
import type { Rig } from '../../../shared/model/rigs/rig';
import { formatNumber } from '../../../shared/util/units';

/** A sound counts as near the noise floor if it is less than this above it. */
const MARGIN_DB = 10;

/** Returns a warning if the quietest sound of a run comes near the noise floor of this format, or null. */
export function noiseFloorWarning(
  { quietest }: RunCheckReport,
  rig: Rig,
  format: SampleFormat,
): string | null {
  const fullScaleDbSpl = quietest ? rig[quietest.ear].fullScaleDbSpl : undefined;
  if (!quietest || fullScaleDbSpl === undefined) return null;
  const floorDbSpl = fullScaleDbSpl + noiseFloorDbFs(format);
  if (quietest.levelDbSpl >= floorDbSpl + MARGIN_DB) return null;
  const moreBits = hostApiOf(rig.device).hasWindowsVolume
    ? 'Use a 24-bit card under WASAPI'
    : 'Use a 24-bit card';
  const remedyStart = format === 'int16' ? `${moreBits}, or turn` : 'Turn';
  const remedy = `${remedyStart} the headphone amplifier down and calibrate again.`;
  return (
    `A sound can go down to ${formatNumber(quietest.levelDbSpl, 1)} dB SPL, and the card’s ${FORMAT_NAMES[format]} put the ` +
    `noise floor at ${formatNumber(floorDbSpl, 1)} dB SPL. The level stays right, but that noise may mask the sound. ${remedy}`
  );
}
