import type { Schroeder } from './stimulus';

export const CITATION =
  'Altoè, A. (2026). Suppressing spectral edge effects in Schroeder’s harmonic complex.';

const PHASE_FORMULAS: Record<Schroeder['phaseRule'], string> = {
  paper: 'φ(n) = 2πC·[P(1) + … + P(n−1)]',
  scripts: 'φ(n) = 2πC·[P(1) + … + P(n)]',
  'n(n-1)': 'φ(n) = Cπ·n(n−1)/N',
  'n(n+1)': 'φ(n) = Cπ·n(n+1)/N',
};

/** Returns the phase rule as a formula, and what its symbols mean. */
export function phaseFormula({ trajectory, phaseRule }: Schroeder): { formula: string; symbols: string } {
  if (trajectory === 'table') {
    return {
      formula: 'φ(n+1) = φ(n) − 2πr·τ((n+½)r)',
      symbols: 'r is the rate, τ the tabulated delay and φ(1) = 0',
    };
  }
  const symbols = phaseRule.startsWith('n(')
    ? 'n is the harmonic number and N the number of components'
    : 'P(n) is the share of the power in harmonics 1 to n';
  return { formula: PHASE_FORMULAS[phaseRule], symbols };
}

/** Returns the word for the sweep that a curvature gives. */
export function sweepDirectionLabel(curvature: number): string {
  if (curvature < 0) return 'rising';
  if (curvature > 0) return 'falling';
  return 'pulse train';
}
