import type { EdgeTones, TaperChoices } from '../../shared/api/views';
import { edgeWidthHz } from '../../shared/model/stimuli/edges';
import type { Design } from '../../shared/model/session';
import type { Schroeder, Stimulus } from '../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases } from '../../shared/model/stimuli/stimulus-traits';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { schroederHarmonics } from '../synthesis/generators/schroeder';
import { artefacts } from './artefacts';
import { outOfBandPercent } from './figures';

const ORDERS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/** Multiples of the default width. */
const WIDTH_FACTORS = [0.125, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4];

/**
 * Returns the edge tone and the power out of band for a range of tapers. Tapers that do not fit are left out.
 */
export async function taperChoices(
  stimulus: Schroeder,
  sampleRateHz: number,
  work: Work,
): Promise<TaperChoices> {
  const smooth = stimulus.edge === 'smooth';
  const field = smooth ? 'edgeWidthHz' : 'taperOrder';
  const defaultWidthHz = edgeWidthHz({ ...stimulus, edgeWidthHz: null }, stimulus.rateHz);
  const values = smooth
    ? WIDTH_FACTORS.map((factor) => Number((factor * defaultWidthHz).toPrecision(3)))
    : ORDERS;
  const choices: TaperChoices['choices'] = [];
  const checkpoint = makeCheckpoint(work);
  for (const value of values) {
    await checkpoint(choices.length / values.length);
    try {
      const harmonics = schroederHarmonics({ ...stimulus, [field]: value }, sampleRateHz);
      const { edgeToneDb } = artefacts(harmonics, stimulus);
      choices.push({ value, edgeToneDb, outOfBandPercent: outOfBandPercent(harmonics, stimulus) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return { field, choices };
}

function edgeTonesOf(stimulus: Stimulus, sampleRateHz: number): EdgeTones | null {
  if (stimulus.kind !== 'schroeder' || hasUnsweptPhases(stimulus)) return null;
  const edgeToneDb = (change: Partial<Schroeder>): number =>
    artefacts(schroederHarmonics({ ...stimulus, ...change }, sampleRateHz), stimulus).edgeToneDb;
  try {
    return {
      hardDb: edgeToneDb({ edge: 'hard' }),
      ownDb: edgeToneDb({}),
      smoothDb: edgeToneDb({ edge: 'smooth', edgeWidthHz: null }),
    };
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** Returns each stimulus's edge tone with each edge. It is null for any but a swept complex that can be made. */
export async function edgeTones({ stimuli, sampleRateHz }: Design): Promise<(EdgeTones | null)[]> {
  const checkpoint = makeCheckpoint();
  const results: (EdgeTones | null)[] = [];
  for (const stimulus of stimuli) {
    await checkpoint(results.length / stimuli.length);
    results.push(edgeTonesOf(stimulus, sampleRateHz));
  }
  return results;
}
