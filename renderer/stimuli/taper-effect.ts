// Says in words what a taper does to the edge tone of a complex.
import type { EdgeTones } from '../../shared/api/views';
import { formatLeakage } from '../plots/format-figures';

/** A taper that lowers the edge tone by less than this is said not to help. */
const USEFUL_DB = 10;

export function helpsLittle({ hardDb, ownDb }: EdgeTones): boolean {
  return hardDb - ownDb < USEFUL_DB;
}

/** Returns the edge tone with and without the taper, and with the smooth edge if only that helps. */
export function describeEdgeTones(tones: EdgeTones): string {
  const [hard, own, smooth] = [tones.hardDb, tones.ownDb, tones.smoothDb].map(formatLeakage);
  const figures = `The edge tone is ${own} with the taper, and ${hard} with the hard edge.`;
  const isSmoothBetter = helpsLittle(tones) && tones.smoothDb < tones.ownDb - 1;
  return isSmoothBetter ? `${figures} The smooth edge gives ${smooth}.` : figures;
}

/** Like `describeEdgeTones`, and says first if the taper helps little. */
export function describeTaperEffect(tones: EdgeTones): string {
  return `${helpsLittle(tones) ? 'The taper does not help this complex much. ' : ''}${describeEdgeTones(tones)}`;
}
