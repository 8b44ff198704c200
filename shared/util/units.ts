export const TWO_PI = 2 * Math.PI;

export function dbToGain(db: number): number {
  return 10 ** (db / 20);
}

export function gainToDb(gain: number): number {
  return 20 * Math.log10(gain);
}

export function powerToDb(power: number): number {
  return 10 * Math.log10(power);
}

/** Returns the nearest whole number of frames. */
export function msToFrames(ms: number, sampleRateHz: number): number {
  return Math.round((ms * sampleRateHz) / 1000);
}

export function framesToMs(frames: number, sampleRateHz: number): number {
  return (frames * 1000) / sampleRateHz;
}

export function degToRad(deg: number): number {
  return (deg * Math.PI) / 180;
}

export function radToDeg(rad: number): number {
  return (rad * 180) / Math.PI;
}

/** Rounds to 12 significant digits, so that 0.1 + 0.2 becomes 0.3. It also turns −0 into 0. */
export function roundOffFloatError(value: number): number {
  // Most values of a track are whole, and making a text of each would slow the replay of a large study.
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return value + 0;
  return Number(value.toPrecision(12)) + 0;
}

/** Formats a number with at most `decimals` places, and no trailing zeros. */
export function formatNumber(value: number, decimals: number = 1): string {
  return String(Number(value.toFixed(decimals)) + 0);
}

/** Like `formatNumber`, but a number near 0 gets the further places that it needs for three significant digits. */
export function formatPrecisely(value: number, decimals: number = 2): string {
  const isSmall = Math.abs(value) < 1 && Math.abs(value) >= 1e-9;
  return isSmall ? String(Number(value.toPrecision(3))) : formatNumber(value, decimals);
}

/** Returns the count with its noun, such as "1 trial" or "2 trials". */
export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
