// A rig that corrects both ears in gain and in phase.
import { parsedRig } from '../support/sounds';

const response = Array.from({ length: 200 }, (_, i) => ({
  frequencyHz: 100 * (i + 0.5),
  gainDb: 3 * Math.sin(i / 10),
  phaseDeg: -i / 2,
}));
export const rig = parsedRig({
  left: { channel: 1, fullScaleDbSpl: 110, response },
  right: { channel: 2, fullScaleDbSpl: 110, response },
});
