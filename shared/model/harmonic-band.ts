/** Both ends of a band are inside it, to this relative error. */
export const BAND_TOLERANCE = 1e-9;

export function realisedRateHz(
  stimulus: { rateHz: number; snapRate: boolean },
  sampleRateHz: number,
): number {
  if (!stimulus.snapRate) return stimulus.rateHz;
  return sampleRateHz / Math.max(1, Math.round(sampleRateHz / stimulus.rateHz));
}

/** The numbers of the lowest and highest harmonic inside the band. */
export function harmonicsInBand(band: { lowHz: number; highHz: number }, rateHz: number): [number, number] {
  return [
    Math.ceil((band.lowHz / rateHz) * (1 - BAND_TOLERANCE)),
    Math.floor((band.highHz / rateHz) * (1 + BAND_TOLERANCE)),
  ];
}
