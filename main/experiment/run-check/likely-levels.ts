// A fresh noise or random-phase complex is louder in some trials than in others, so one token does not show that a run is safe.
import type { Rig } from '../../../shared/model/rigs/rig';
import { byEar, type ByEar } from '../../../shared/model/stimuli/stimulus';
import { makeCheckpoint, subtaskOf, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { powerToDb } from '../../../shared/util/units';
import { loadHeadphoneModels } from '../../calibration/check/arrival';
import type { Presentation } from '../../calibration/presentation';
import { measureLevels, type EarLevels } from '../../calibration/check/measure-levels';
import { isSafe, levelsTogether, requireSafe } from '../../calibration/check/safety';
import { mean, sampleSd } from '../statistics/statistics';

/**
 * How many tokens (samples of the noise) are measured, and how many SDs above their mean power the bound
 * lies. The largest value in a noise follows Gumbel’s distribution, in which one token in 100,000 exceeds 8.5
 * SDs. The first rounds have wider bounds, because a few tokens give a poor estimate of the SD. They only
 * save time if a sound is far from a limit.
 */
const ROUNDS = [
  { tokens: 4, sdCount: 30 },
  { tokens: 16, sdCount: 14 },
  { tokens: 64, sdCount: 8.5 },
];
const MAX_TOKENS = ROUNDS[ROUNDS.length - 1].tokens;

function upperBoundDb(levelsDb: number[], sdCount: number): number {
  const powers = levelsDb.map((levelDb) => 10 ** (levelDb / 10));
  return powerToDb(mean(powers) + sdCount * (sampleSd(powers) ?? 0));
}

function upperBoundsOf(tokens: ByEar<EarLevels>[], sdCount: number): ByEar<EarLevels> {
  return byEar((ear) => {
    const bound = (key: keyof EarLevels): number => {
      const levelsDb = tokens.map((levels) => levels[ear][key]);
      return upperBoundDb(levelsDb, sdCount);
    };
    return {
      loudestDbFs: bound('loudestDbFs'),
      peakDbFs: bound('peakDbFs'),
      cardLoudestDbFs: bound('cardLoudestDbFs'),
      cardPeakDbFs: bound('cardPeakDbFs'),
    };
  });
}

/** Refuses a sound with fresh noise if a likely token would break a limit, and says how much to lower it. It is added to the `background`, if there is one. */
export async function requireLikelyTokensSafe(
  soundOf: (seed: number) => Presentation,
  rig: Rig,
  work: Work,
  background?: ByEar<EarLevels>,
): Promise<void> {
  const tokens: ByEar<EarLevels>[] = [];
  const checkpoint = makeCheckpoint(work);
  let bounds: ByEar<EarLevels> | undefined;
  for (const round of ROUNDS) {
    while (tokens.length < round.tokens) {
      const seed = tokens.length;
      await checkpoint(seed / MAX_TOKENS);
      const sound = soundOf(seed);
      const headphones = await loadHeadphoneModels(rig, sound.sampleRateHz);
      const { levels } = await measureLevels(sound, headphones, subtaskOf(work, seed, MAX_TOKENS));
      tokens.push(levels);
    }
    bounds = upperBoundsOf(tokens, round.sdCount);
    if (background) bounds = levelsTogether(bounds, background);
    if (isSafe(bounds, rig, 'listening')) return;
  }
  try {
    if (bounds) requireSafe(bounds, rig, 'listening');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      `A fresh noise or complex differs from trial to trial, so the check uses a loud example of it${background ? ', added to the background' : ''}. ${error.message}`,
    );
  }
}
