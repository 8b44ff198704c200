import erfc from '@stdlib/math-base-special-erfc';
import { BAND_TOLERANCE } from './harmonic-band';
import type { Schroeder } from './stimulus';
import { Refusal } from '../../util/refusal';

/** The spectral edge of a complex. Outside fromHz..toHz its amplitude is under 1e-10, and is left out. */
export interface Edge {
  fromHz: number;
  toHz: number;
  amplitude(frequencyHz: number): number;
}

const NEGLIGIBLE_AMPLITUDE = 1e-10;
const HIGHEST_ORDER = 1000;

/**
 * Returns how far each corner of the taper moves inwards to keep the equivalent bandwidth (Altoè 2026). The
 * exact value would have 1 + 1/(4M² − 1). The published waveforms have the minus sign, and this matches them.
 */
function cornerShiftHz(lowHz: number, highHz: number, order: number): number {
  return (lowHz / (2 * order + 1) + highHz / (2 * order - 1)) / (2 * (1 - 1 / (4 * order ** 2 - 1)));
}

/** Returns the complex's own order if its corners do not cross, and else the next at which they do not, or null. */
export function fittingOrder({ lowHz, highHz, taperOrder, matchBandwidth }: Schroeder): number | null {
  const fits = (order: number): boolean => 2 * cornerShiftHz(lowHz, highHz, order) < highHz - lowHz;
  if (!matchBandwidth || fits(taperOrder)) return taperOrder;
  for (let order = Math.ceil(taperOrder); order <= HIGHEST_ORDER; order++) {
    if (fits(order)) return order;
  }
  return null;
}

/** Returns the two frequencies at which a power-law taper begins. Throws a Refusal if they would cross. */
export function cornersHz(complex: Schroeder): [number, number] {
  const { lowHz, highHz, taperOrder, matchBandwidth } = complex;
  if (!matchBandwidth) return [lowHz, highHz];
  const order = fittingOrder(complex);
  if (order !== taperOrder) {
    const remedy = order === null ? 'Widen the band' : `Use order ${order} or more`;
    throw new Refusal(
      `A taper of order ${taperOrder} does not fit inside ${lowHz}–${highHz} Hz. ` +
        `${remedy}, or do not keep the equivalent bandwidth.`,
      { field: 'taperOrder' },
    );
  }
  const shiftHz = cornerShiftHz(lowHz, highHz, taperOrder);
  return [lowHz + shiftHz, highHz - shiftHz];
}

/** Returns the width of a smooth edge: the stimulus’s own, or the default for this rate and band. */
export function edgeWidthHz(stimulus: Schroeder, rateHz: number): number {
  return stimulus.edgeWidthHz ?? 0.4 * Math.sqrt(rateHz * (stimulus.highHz - stimulus.lowHz));
}

/** Squaring is several times faster than Math.pow, and most orders are whole. */
function power(base: number, order: number): number {
  if (!Number.isInteger(order)) return base ** order;
  let result = 1;
  let square = base;
  for (let bits = order; bits > 0; bits >>= 1) {
    if (bits & 1) result *= square;
    square *= square;
  }
  return result;
}

/** Returns the spectral envelope that the stimulus’s `edge` chooses. docs/schroeder.md gives the formulas. */
export function edgeOf(stimulus: Schroeder, rateHz: number): Edge {
  const { lowHz, highHz, taperOrder } = stimulus;
  switch (stimulus.edge) {
    case 'hard':
      return {
        fromHz: lowHz * (1 - BAND_TOLERANCE),
        toHz: highHz * (1 + BAND_TOLERANCE),
        amplitude: () => 1,
      };
    case 'power-law': {
      const [lowCornerHz, highCornerHz] = cornersHz(stimulus);
      const cutoffRatio = NEGLIGIBLE_AMPLITUDE ** (1 / taperOrder);
      return {
        fromHz: Math.min(lowCornerHz * cutoffRatio, lowHz * (1 - BAND_TOLERANCE)),
        toHz: Math.max(highCornerHz / cutoffRatio, highHz * (1 + BAND_TOLERANCE)),
        amplitude(hz) {
          if (hz < lowCornerHz) return power(hz / lowCornerHz, taperOrder);
          if (hz > highCornerHz) return power(highCornerHz / hz, taperOrder);
          return 1;
        },
      };
    }
    case 'smooth': {
      const widthHz = edgeWidthHz(stimulus, rateHz);
      return {
        fromHz: lowHz - 7 * widthHz,
        toHz: highHz + 7 * widthHz,
        amplitude: (hz) => Math.sqrt(0.25 * erfc((lowHz - hz) / widthHz) * erfc((hz - highHz) / widthHz)),
      };
    }
  }
}
