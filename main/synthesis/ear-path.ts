import type { ReferenceThreshold } from '../../shared/model/reference-thresholds';
import type { Headphone } from './generator';

/** What a design needs to know of one ear's calibration, to turn a level in any unit into a gain. */
export interface EarPath {
  fullScaleDbSpl: number;
  /** For a click in dB peSPL, whose peak depends on the headphone's phase. */
  headphone?: Headphone;
  referenceThresholds?: readonly ReferenceThreshold[];
}
