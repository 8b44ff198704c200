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
