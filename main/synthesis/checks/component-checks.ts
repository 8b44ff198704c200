// Finds what can go wrong with components that can be made with their own seed.
import type { ComponentDraws } from '../../../shared/model/stimuli/components';
import type { Components } from '../../../shared/model/stimuli/stimulus';
import { isFresh, isRandom } from '../../../shared/model/stimuli/stimulus-traits';
import { LIMITS } from '../../../shared/util/limits';
import { seededRandom } from '../../../shared/util/random';
import { problemIn, type Problem } from '../../../shared/util/refusal';
import { formatNumber, formatPrecisely, gainToDb, msToFrames } from '../../../shared/util/units';
import { rms, samplesOf } from '../../dsp/signal';
import { playableSines } from '../generators/components';
import { plainShaping } from '../generators/generator';
import type { PlayedSource, Warning } from './played-source';

const MIXED_TRIES = 6;
/** No draw gives exactly an end of its range, so the logarithm of uniform(0, 1) is allowed. */
const END_MARGIN = 1e-9;
const LEVEL_TOLERANCE_DB = 0.5;

function drawsAtEnds(choose: (ends: readonly number[]) => number): ComponentDraws {
  return () => (ends) => Math.max(END_MARGIN, Math.min(1 - END_MARGIN, choose(ends)));
}

/** Returns a fault if some presentation of fresh components would be refused, which would end a run half-way. */
export function freshDrawFaults(stimulus: Components, sampleRateHz: number): Problem[] {
  if (!isFresh(stimulus)) return [];
  const random = seededRandom(0);
  const mixed = drawsAtEnds((ends) => ends[Math.floor(random() * ends.length)]);
  const tries = [
    drawsAtEnds((ends) => ends[0]),
    drawsAtEnds((ends) => ends[ends.length - 1]),
    ...Array.from({ length: MIXED_TRIES }, () => mixed),
  ];
  try {
    for (const draws of tries) playableSines(stimulus, sampleRateHz, draws);
    return [];
  } catch (error) {
    const problem = problemIn(stimulus.name, error);
    return [{ ...problem, message: `Some of its random draws cannot be played. ${problem.message}` }];
  }
}

/** Returns a warning if components beat so slowly that the sound, for as long as it lasts, has another level. */
export function slowBeatWarnings({ source, generator, ear, sampleRateHz }: PlayedSource): Warning[] {
  const carrier = generator.unmodulated ?? generator;
  const sines = carrier.sines?.() ?? [];
  // The level of a random sound is expected to differ from one token to the next.
  if (isRandom(source) || carrier.frames > msToFrames(LIMITS.measuredSoundMs, sampleRateHz)) return [];
  const gapsHz = sines.slice(1).map(({ frequencyHz }, i) => frequencyHz - sines[i].frequencyHz);
  const smallestGapHz = Math.min(...gapsHz);
  if ((smallestGapHz * carrier.frames) / sampleRateHz >= 2) return [];
  const samples = samplesOf(carrier.carrier(plainShaping(ear)), 0, carrier.frames);
  const changeDb = gainToDb((Math.SQRT2 * rms(samples)) / carrier.totalGain(ear));
  if (Math.abs(changeDb) <= LEVEL_TOLERANCE_DB) return [];
  const message =
    `The level is that of the endless sound. Components that lie ${formatPrecisely(smallestGapHz)} Hz apart beat so ` +
    `slowly that this duration has a level that differs by ${formatNumber(changeDb)} dB.`;
  return [{ field: 'durationMs', message }];
}
