import { powerOfSines } from '../../shared/model/stimuli/components';
import {
  stimulusSchema,
  type Component,
  type Source,
  type Stimulus,
} from '../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import type { Sine } from '../../shared/util/sine';
import { gainToDb, powerToDb, radToDeg, roundOffFloatError } from '../../shared/util/units';
import type { EarPath } from './ear-path';
import type { SoundGenerator } from './generators/generator';
import { offsetToSplDb } from './levels/level';

/** A component is left out if it lies more than 140 dB below the strongest. */
const MIN_KEPT_AMPLITUDE = 1e-7;
const DECIMALS = 6;

function rounded(value: number): number {
  return Number(value.toFixed(DECIMALS)) + 0;
}

function tableOf(all: Sine[], isPerComponent: boolean): Component[] {
  const strongest = all.reduce((largest, { amplitude }) => Math.max(largest, amplitude), 0);
  const kept = all.filter(({ amplitude }) => amplitude >= MIN_KEPT_AMPLITUDE * strongest);
  if (kept.length > LIMITS.components) {
    throw new Refusal(`It has ${kept.length} components, and the limit is ${LIMITS.components}.`);
  }
  return kept.map(({ frequencyHz, amplitude, phaseRad }) => ({
    frequencyHz: roundOffFloatError(frequencyHz),
    gainDb: rounded(gainToDb(isPerComponent ? amplitude : amplitude / strongest)),
    phaseDeg: rounded(((radToDeg(phaseRad) % 360) + 360) % 360) % 360,
  }));
}

/**
 * Returns the same sound as a table of components, with the draws of its own seed. A level in dB HL or dB peSPL
 * becomes one in dB SPL. Throws a Refusal if the sound is no sum of sines, or has too many.
 */
export function toComponents(
  source: Source,
  generator: SoundGenerator,
  sampleRateHz: number,
  path: EarPath,
): Stimulus {
  const { name, rampMs, amRateHz, amDepth, amPhaseDeg, ear, ildDb, itdUs, polarity, labels } = source;
  const isPerComponent = 'levelPer' in source && source.levelPer === 'component';
  const sines = (generator.unmodulated ?? generator).sines?.();
  if (!sines) throw new Refusal('Only a tone, a complex or a periodic sweep can be turned into components.');
  // A periodic sweep's level is that of its samples, which differs a little from that of its harmonics.
  const excessDb = isPerComponent ? 0 : powerToDb(powerOfSines(sines));
  return stimulusSchema.parse({
    name,
    kind: 'components',
    table: tableOf(sines, isPerComponent),
    durationMs: 'durationMs' in source ? source.durationMs : undefined,
    levelDb: rounded(
      Number(source.levelDb) + excessDb + offsetToSplDb(source, generator, sampleRateHz, path),
    ),
    levelUnit: source.levelUnit === 'fs' ? 'fs' : 'spl',
    levelPer: isPerComponent ? 'component' : 'total',
    ...{ rampMs, amRateHz, amDepth, amPhaseDeg, ear, ildDb, itdUs, polarity, labels },
  });
}
