import type { ReferenceThreshold } from '../../shared/model/rigs/reference-thresholds';
import type { ByEar } from '../../shared/model/stimuli/stimulus';
import type { Headphone } from './generators/generator';

/** What a design needs to know of one ear's calibration, to turn a level in any unit into a gain. */
export interface EarPath {
  fullScaleDbSpl: number;
  /** What is added to a level in dBFS, if the scale is not that of the card. */
  cardOffsetDb?: number;
  /** Whether the headphone's response is corrected, for which a sound's spectrum is needed. */
  isCorrected?: boolean;
  /** For a click in dB peSPL, whose peak depends on the headphone's phase. */
  headphone?: Headphone;
  referenceThresholds?: readonly ReferenceThreshold[];
}

const ANY_PATH: EarPath = {
  fullScaleDbSpl: 100,
  referenceThresholds: [Number.MIN_VALUE, Number.MAX_VALUE].map((frequencyHz) => ({
    frequencyHz,
    levelDbSpl: 0,
  })),
};
/** For what no calibration changes, such as a sound's length. Its table lets dB HL pass at any frequency. */
export const ANY_PATHS: ByEar<EarPath> = { left: ANY_PATH, right: ANY_PATH };
