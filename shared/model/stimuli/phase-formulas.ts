import type { Schroeder } from './stimulus';
import { isTwin } from './stimulus-traits';

export const CITATION =
  'Altoè, A. (2026). Suppressing spectral edge effects in Schroeder’s harmonic complex.';

const SHARE_SYMBOLS = 'P(n) is the share of the power in harmonics 1 to n';
const COUNT_SYMBOLS = 'n is the harmonic number and N the number of components';

const PHASE_FORMULAS: Record<Schroeder['phaseRule'], string> = {
  paper: 'φ(n) = 2πC·[P(1) + … + P(n−1)]',
  scripts: 'φ(n) = 2πC·[P(1) + … + P(n)]',
  'n(n-1)': 'φ(n) = Cπ·n(n−1)/N',
  'n(n+1)': 'φ(n) = Cπ·n(n+1)/N',
  random: 'φ(n) = 2π·U(n)',
  alternating: 'φ(n) = (π/2)·E(n)',
};

const SYMBOLS: Record<Schroeder['phaseRule'], string> = {
  paper: SHARE_SYMBOLS,
  scripts: SHARE_SYMBOLS,
  'n(n-1)': COUNT_SYMBOLS,
  'n(n+1)': COUNT_SYMBOLS,
  random: 'each U(n) is drawn uniformly from 0 to 1',
  alternating: 'E(n) is 0 for odd harmonics (sine phase) and 1 for even ones (cosine phase)',
};

/** The paper's two rules are sums of shares of the power, which are quadratics if all components are equal. */
const TWIN_FORMULAS: Partial<typeof PHASE_FORMULAS> = {
  paper: 'φ(n) = Cπ·(n−n₁)(n−n₁+1)/N',
  scripts: 'φ(n) = Cπ·(n−n₁+1)(n−n₁+2)/N',
};

function twinFormula({ phaseRule }: Schroeder): { formula: string; symbols: string } {
  const formula = TWIN_FORMULAS[phaseRule];
  const lowest = formula ? ', n₁ the lowest harmonic in the band' : '';
  return {
    formula: formula ?? PHASE_FORMULAS[phaseRule],
    symbols: `n is the harmonic number${lowest} and N the number of harmonics in the band, as with a hard edge`,
  };
}

/** Returns the phase rule as a formula, and what its symbols mean. */
export function phaseFormula(complex: Schroeder): { formula: string; symbols: string } {
  const { trajectory, phaseRule } = complex;
  if (isTwin(complex)) return twinFormula(complex);
  if (trajectory === 'table') {
    return {
      formula: 'φ(n+1) = φ(n) − 2πr·τ((n+½)r)',
      symbols: 'r is the rate, τ the tabulated delay and φ(1) = 0',
    };
  }
  return { formula: PHASE_FORMULAS[phaseRule], symbols: SYMBOLS[phaseRule] };
}

/** Returns the word for the sweep that a curvature gives. */
export function sweepDirectionLabel(curvature: number): string {
  if (curvature < 0) return 'rising';
  if (curvature > 0) return 'falling';
  return 'pulse train';
}
