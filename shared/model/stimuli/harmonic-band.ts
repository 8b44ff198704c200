/** A frequency counts as inside a band if it misses an edge by no more than this relative error. */
export const BAND_TOLERANCE = 1e-9;

/** Returns the rate that is really used. With `snapRate`, the period is rounded to whole frames. */
export function realisedRateHz(
  stimulus: { rateHz: number; snapRate: boolean },
  sampleRateHz: number,
): number {
  if (!stimulus.snapRate) return stimulus.rateHz;
  return sampleRateHz / Math.max(1, Math.round(sampleRateHz / stimulus.rateHz));
}

/**
 * Returns the numbers of the lowest and the highest harmonic inside the band. With none, the first is the
 * larger.
 */
export function harmonicsInBand(band: { lowHz: number; highHz: number }, rateHz: number): [number, number] {
  return [
    Math.ceil((band.lowHz / rateHz) * (1 - BAND_TOLERANCE)),
    Math.floor((band.highHz / rateHz) * (1 + BAND_TOLERANCE)),
  ];
}
