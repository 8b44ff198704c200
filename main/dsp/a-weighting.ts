/** The pole frequencies of the A-weighting, from IEC 61672-1. */
const POLES_HZ = [20.598997, 107.65265, 737.86223, 12_194.217];

function unscaledGain(frequencyHz: number): number {
  const [first, second, third, fourth] = POLES_HZ.map((poleHz) => frequencyHz ** 2 + poleHz ** 2);
  return frequencyHz ** 4 / (first * Math.sqrt(second * third) * fourth);
}

/** Returns the linear gain of the A-weighting, which is 1 at 1 kHz. */
export function aWeightingGain(frequencyHz: number): number {
  return unscaledGain(frequencyHz) / unscaledGain(1000);
}
