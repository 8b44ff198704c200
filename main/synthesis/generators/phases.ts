import { harmonicsInBand } from '../../../shared/model/stimuli/harmonic-band';
import type { Schroeder } from '../../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases } from '../../../shared/model/stimuli/stimulus-traits';
import { Refusal } from '../../../shared/util/refusal';
import { TWO_PI } from '../../../shared/util/units';
import type { Harmonics } from '../../dsp/harmonics';
import { interpolateAt } from '../../dsp/interpolation';
import { seededRandom } from '../../../shared/util/random';
import { sumOfSquares } from '../../dsp/signal';

type Amplitudes = Omit<Harmonics, 'phasesRad'>;

/** Altoè (2026), Eq. 2: each harmonic is delayed by the share of the power that lies below it. */
function phasesFromPower({ amplitudes }: Amplitudes, curvature: number, includeOwn: boolean): Float64Array {
  const phasesRad = new Float64Array(amplitudes.length);
  const total = sumOfSquares(amplitudes);
  let share = 0;
  let sumOfShares = 0;
  for (let i = 0; i < amplitudes.length; i++) {
    share += (amplitudes[i] * amplitudes[i]) / total;
    phasesRad[i] = TWO_PI * curvature * (includeOwn ? sumOfShares + share : sumOfShares);
    sumOfShares += share;
  }
  return phasesRad;
}

/** Schroeder’s phases for a flat spectrum: Cπ·n(n ± 1)/N, for harmonic number n and N components. */
function quadraticPhases(stimulus: Schroeder, { first, amplitudes }: Amplitudes, sign: 1 | -1): Float64Array {
  if (stimulus.edge !== 'hard' || stimulus.trajectory !== 'linear') {
    throw new Refusal(
      `The ${stimulus.phaseRule} rule needs a hard edge and the linear trajectory. ` +
        'For a taper, set “Phase source” to the hard edge. Or use the paper’s rule, which works with every edge and trajectory.',
      { field: 'phaseRule' },
    );
  }
  const count = amplitudes.length;
  return amplitudes.map((_, i) => (stimulus.curvature * Math.PI * (first + i) * (first + i + sign)) / count);
}

/**
 * Continues the hard edge's phases into the skirts of a taper. With N equal components, each of the four rules is
 * Cπ·m(m + 1)/N, where m is the harmonic's number less an offset.
 */
function phasesOfHardEdge(stimulus: Schroeder, { rateHz, first, amplitudes }: Amplitudes): Float64Array {
  const [lowest, highest] = harmonicsInBand(stimulus, rateHz);
  const count = highest - lowest + 1;
  const offsets: Record<string, number> = { paper: lowest, scripts: lowest - 1, 'n(n-1)': 1, 'n(n+1)': 0 };
  const firstM = first - offsets[stimulus.phaseRule];
  return amplitudes.map((_, i) => (stimulus.curvature * Math.PI * (firstM + i) * (firstM + i + 1)) / count);
}

/**
 * Integrates the group delay, τ = −dφ/dω, from φ₁ = 0. Each step uses the delay half-way between two
 * harmonics.
 */
function phasesFromDelayTable(
  { delayTable }: Schroeder,
  { rateHz, first, amplitudes }: Amplitudes,
): Float64Array {
  const points = delayTable.toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  const frequenciesHz = points.map((point) => point.frequencyHz);
  const repeatedHz = frequenciesHz.find((hz, i) => hz === frequenciesHz[i - 1]);
  const where = { field: 'delayTable' };
  if (points.length === 0) throw new Refusal('The delay table is empty. Add a point.', where);
  if (repeatedHz) throw new Refusal(`The delay table has ${repeatedHz} Hz twice. Remove one.`, where);
  const delaysS = points.map((point) => point.delayMs / 1000);
  const phasesRad = new Float64Array(amplitudes.length);
  let phaseRad = 0;
  for (let n = 1; n < first + amplitudes.length; n++) {
    if (n >= first) phasesRad[n - first] = phaseRad;
    phaseRad -= TWO_PI * rateHz * interpolateAt(frequenciesHz, delaysS, (n + 0.5) * rateHz);
  }
  return phasesRad;
}

/** Phases are drawn from harmonic 1 up, so that each harmonic keeps its own if the band or the rate changes. */
function randomPhases({ first, amplitudes }: Amplitudes, seedKeys: number[]): Float64Array {
  const random = seededRandom(...seedKeys);
  for (let n = 1; n < first; n++) random();
  return amplitudes.map(() => TWO_PI * random());
}

/**
 * Returns each harmonic’s starting sine phase. Throws a Refusal if the rule or the delay table cannot be
 * used.
 */
export function designPhasesRad(
  stimulus: Schroeder,
  harmonics: Amplitudes,
  seedKeys: number[],
): Float64Array {
  if (stimulus.phasesOf === 'hard' && !hasUnsweptPhases(stimulus)) {
    if (stimulus.trajectory !== 'linear') {
      throw new Refusal(
        'The hard edge’s phases need the linear trajectory. Choose that, or the phases of this edge.',
        { field: 'phasesOf' },
      );
    }
    if (stimulus.edge !== 'hard') return phasesOfHardEdge(stimulus, harmonics);
  }
  if (stimulus.trajectory === 'table') return phasesFromDelayTable(stimulus, harmonics);
  switch (stimulus.phaseRule) {
    case 'paper':
    case 'scripts':
      return phasesFromPower(harmonics, stimulus.curvature, stimulus.phaseRule === 'scripts');
    case 'n(n-1)':
      return quadraticPhases(stimulus, harmonics, -1);
    case 'n(n+1)':
      return quadraticPhases(stimulus, harmonics, 1);
    case 'random':
      return randomPhases(harmonics, seedKeys);
    case 'alternating':
      return harmonics.amplitudes.map((_, i) => ((harmonics.first + i) % 2 === 0 ? Math.PI / 2 : 0));
  }
}
