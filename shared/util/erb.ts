// The equivalent rectangular bandwidth (ERB) of the auditory filter, from Glasberg and Moore (1990).

/** How many hertz the ERB grows for each hertz of centre frequency. */
export const ERB_SLOPE = (24.7 * 4.37) / 1000;

export function erbHz(frequencyHz: number): number {
  return 24.7 * ((4.37 * frequencyHz) / 1000 + 1);
}
