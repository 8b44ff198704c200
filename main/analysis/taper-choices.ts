import type { TaperChoices } from '../../shared/api/views';
import { edgeWidthHz } from '../../shared/model/edges';
import type { Schroeder } from '../../shared/model/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { schroederHarmonics } from '../synthesis/schroeder';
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
