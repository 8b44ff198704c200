export interface ComplexGain {
  gain: number;
  phaseRad: number;
}

/** A frequency response. */
export type Filter = (frequencyHz: number) => ComplexGain;

/** Power at evenly spaced frequencies, in any unit. */
export interface PowerSpectrum {
  firstHz: number;
  stepHz: number;
  powers: Float64Array;
}

/** Returns the filter that applies one and then the other. */
export function inSeries(first: Filter, second: Filter): Filter {
  return (frequencyHz) => {
    const a = first(frequencyHz);
    const b = second(frequencyHz);
    return { gain: a.gain * b.gain, phaseRad: a.phaseRad + b.phaseRad };
  };
}

/** Returns the sum of the powers at the frequencies that are included, by default all. */
export function powerIn(
  spectra: readonly PowerSpectrum[],
  isIncluded: (frequencyHz: number) => boolean = () => true,
): number {
  let total = 0;
  for (const { firstHz, stepHz, powers } of spectra) {
    for (let i = 0; i < powers.length; i++) {
      if (isIncluded(firstHz + i * stepHz)) total += powers[i];
    }
  }
  return total;
}
