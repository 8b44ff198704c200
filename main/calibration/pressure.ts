import { dbToGain } from '../../shared/util/units';

const REFERENCE_PRESSURE_PA = 20e-6;

/** Returns the pressure that a sample of 1 stands for, if a sine of amplitude 1 has this level. */
export function fullScalePeakPa(fullScaleDbSpl: number): number {
  return Math.SQRT2 * REFERENCE_PRESSURE_PA * dbToGain(fullScaleDbSpl);
}
