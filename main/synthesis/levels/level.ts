// Converts the level of a source, in any unit, to the gain of its carrier.
import { LEVEL_UNIT_LABELS } from '../../../shared/model/stimuli/fields';
import type { ReferenceThreshold } from '../../../shared/model/rigs/reference-thresholds';
import type { Source } from '../../../shared/model/stimuli/stimulus';
import { nominalBandHz, toneFrequencyHz } from '../../../shared/model/stimuli/stimulus-traits';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, gainToDb } from '../../../shared/util/units';
import { interpolateAt } from '../../dsp/interpolation';
import { aWeightDb } from './a-weighted-level';
import type { Headphone, SoundGenerator } from '../generators/generator';
import { peakToPeakAtEar } from './peak-to-peak';

/** dB HL is defined at single frequencies. A band counts as narrow up to this ratio of its edges: one octave. */
const MAX_NARROW_RATIO = 2;
/** The usual band edges are rounded, as in the octave of 177–355 Hz, so a limit may be missed by 1 %. */
const TOLERANCE = 1.01;

function refuse(message: string): never {
  throw new Refusal(message, { field: 'levelUnit' });
}

/** Returns the frequency at which a level in dB HL is looked up: a tone's carrier, or a band's geometric centre. */
export function hearingLevelFrequencyHz(source: Source): number {
  const toneHz = toneFrequencyHz(source);
  if (toneHz !== null) return toneHz;
  const band = nominalBandHz(source);
  const remedy = 'Give the level in dB SPL or dB peSPL.';
  if (!band) refuse(`dB HL is defined only for tones and for bands of at most an octave. ${remedy}`);
  const spreadHz = source.amDepth > 0 ? (source.amRateHz ?? 0) : 0;
  const lowHz = band[0] - spreadHz;
  const highHz = band[1] + spreadHz;
  if (highHz > MAX_NARROW_RATIO * TOLERANCE * lowHz) {
    refuse(
      'dB HL is defined only for tones and for bands of at most an octave, and this sound reaches from ' +
        `${formatNumber(Math.max(0, lowHz))} to ${formatNumber(highHz)} Hz. ${remedy}`,
    );
  }
  return Math.sqrt(band[0] * band[1]);
}

/** Returns the level in dB SPL of 0 dB HL for this source. Throws a Refusal if the table does not give it. */
export function referenceThresholdDbSpl(
  source: Source,
  table: readonly ReferenceThreshold[] | undefined,
): number {
  const frequencyHz = hearingLevelFrequencyHz(source);
  if (!table) {
    refuse(
      'A level in dB HL needs a rig with a table of reference thresholds. Enter the table for your earphones ' +
        'on the Rig screen (referenceThresholds), or give the level in dB SPL.',
    );
  }
  const points = table.toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  const lowHz = points[0].frequencyHz;
  const highHz = points[points.length - 1].frequencyHz;
  if (frequencyHz * TOLERANCE < lowHz || frequencyHz > highHz * TOLERANCE) {
    refuse(
      `The rig’s reference thresholds cover ${lowHz}–${highHz} Hz, so dB HL is not defined at ` +
        `${formatNumber(frequencyHz)} Hz. Extend the table, or give the level in dB SPL.`,
    );
  }
  const logFrequencies = points.map((point) => Math.log(point.frequencyHz));
  const levelsDbSpl = points.map((point) => point.levelDbSpl);
  return interpolateAt(logFrequencies, levelsDbSpl, Math.log(frequencyHz));
}

/**
 * Returns what must be added to a level in dB peSPL, dB HL or dB(A) to get the carrier's level in dB SPL. It is 0 for
 * the other units. Throws a Refusal if the unit is not defined for this source.
 */
export function offsetToSplDb(
  source: Source,
  generator: SoundGenerator,
  sampleRateHz: number,
  path: { referenceThresholds?: readonly ReferenceThreshold[]; headphone?: Headphone },
): number {
  if (source.levelUnit === 'spl' || source.levelUnit === 'fs') return 0;
  if ('levelPer' in source && source.levelPer !== 'total') {
    throw new Refusal(
      `A level in ${LEVEL_UNIT_LABELS[source.levelUnit]} is that of the whole sound. Set levelPer to total, or use dB SPL.`,
      { field: 'levelPer' },
    );
  }
  if (source.levelUnit === 'hl') return referenceThresholdDbSpl(source, path.referenceThresholds);
  if (source.levelUnit === 'a') return -aWeightDb(source, generator, sampleRateHz);
  const peakToPeak = peakToPeakAtEar(source, generator, path.headphone, sampleRateHz);
  // A sine of amplitude 1 measures 2 from peak to peak.
  return gainToDb(2 / peakToPeak);
}
