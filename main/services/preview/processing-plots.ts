// What the steps of a processed stimulus do, for its plots and its form.
import { range } from 'd3-array';
import type { Processing, Range } from '../../../shared/api/views';
import { STEP_TYPES } from '../../../shared/model/stimuli/step-fields';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { Chain } from '../../synthesis/processing/chain';

const POINTS = 600;
const LOWEST_HZ = 20;
const FLOOR_DB = -300;

/** Returns each filter's curve in one ear over log frequency, and the directions that are used. */
export function stepPlots(chain: Chain, ear: Ear, [fromHz, toHz]: Range): Omit<Processing, 'inputSpectrum'> {
  const lowHz = Math.min(Math.max(fromHz, LOWEST_HZ), toHz / 2);
  const x = range(POINTS).map((i) => lowHz * (toHz / lowHz) ** (i / (POINTS - 1)));
  const curves = chain.applied.flatMap(({ index, step, results }) => {
    const curve = results[ear]?.curve?.();
    if (!curve) return [];
    const y = x.map((hz) => Math.max(FLOOR_DB, curve.valueAt(hz)));
    return { step: index, label: `${index + 1}. ${STEP_TYPES[step.type].label}`, unit: curve.unit, x, y };
  });
  const directions = chain.applied.flatMap(({ index, results }) => {
    const direction = (results.left ?? results.right)?.direction;
    return direction ? { step: index, ...direction } : [];
  });
  return { curves, directions };
}
