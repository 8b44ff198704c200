import erfc from '@stdlib/math-base-special-erfc';
import { BAND_TOLERANCE } from '../../shared/model/harmonic-band';
import type { Schroeder } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';

/** The spectral edge of a complex. Outside fromHz..toHz its amplitude is under 1e-10, and is left out. */
export interface Edge {
  fromHz: number;
  toHz: number;
  amplitude(frequencyHz: number): number;
}

const NEGLIGIBLE = 1e-10;

/**
 * How far each corner moves in to keep the equivalent bandwidth. An exact value would have
 * 1 + 1/(4M² − 1); the published waveforms have the minus, and we match them.
 */
function cornerShiftHz(lowHz: number, highHz: number, order: number): number {
  return (lowHz / (2 * order + 1) + highHz / (2 * order - 1)) / (2 * (1 - 1 / (4 * order ** 2 - 1)));
}

export function cornersHz({ lowHz, highHz, taperOrder, matchBandwidth }: Schroeder): [number, number] {
  if (!matchBandwidth) return [lowHz, highHz];
  const fits = (order: number): boolean => 2 * cornerShiftHz(lowHz, highHz, order) < highHz - lowHz;
  if (!fits(taperOrder)) {
    let order = Math.ceil(taperOrder);
    while (order <= 1000 && !fits(order)) order++;
    const remedy = order <= 1000 ? `Use order ${order} or more` : 'Widen the band';
    throw new Refusal(
      `A taper of order ${taperOrder} does not fit inside ${lowHz}–${highHz} Hz. ` +
        `${remedy}, or do not keep the equivalent bandwidth.`,
      { field: 'taperOrder' },
    );
  }
  const shiftHz = cornerShiftHz(lowHz, highHz, taperOrder);
  return [lowHz + shiftHz, highHz - shiftHz];
}

export function edgeWidthHz(stimulus: Schroeder, rateHz: number): number {
  return stimulus.edgeWidthHz ?? 0.4 * Math.sqrt(rateHz * (stimulus.highHz - stimulus.lowHz));
}

/** Squaring is several times faster than Math.pow, and most orders are whole. */
function power(base: number, order: number): number {
  if (!Number.isInteger(order)) return base ** order;
  let result = 1;
  for (let square = base, rest = order; rest > 0; square *= square, rest >>= 1) {
    if (rest & 1) result *= square;
  }
  return result;
}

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
      const [a, b] = cornersHz(stimulus);
      const reach = NEGLIGIBLE ** (1 / taperOrder);
      return {
        fromHz: Math.min(a * reach, lowHz * (1 - BAND_TOLERANCE)),
        toHz: Math.max(b / reach, highHz * (1 + BAND_TOLERANCE)),
        amplitude: (f) => (f < a ? power(f / a, taperOrder) : f > b ? power(b / f, taperOrder) : 1),
      };
    }
    case 'smooth': {
      const w = edgeWidthHz(stimulus, rateHz);
      return {
        fromHz: lowHz - 7 * w,
        toHz: highHz + 7 * w,
        amplitude: (f) => Math.sqrt(0.25 * erfc((lowHz - f) / w) * erfc((f - highHz) / w)),
      };
    }
  }
}
