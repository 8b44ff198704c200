import { CITATION } from '../../shared/model/stimuli/phase-formulas';
import { correctionOf, isCalibrated, type Rig } from '../../shared/model/rigs/rig';
import type { Mix, MixPart, Processed, Source, Stimulus } from '../../shared/model/stimuli/stimulus';
import { heardInputsOf, namesWithParts } from '../../shared/model/stimuli/stimulus-lookup';
import {
  hasUnsweptPhases,
  isHarmonic,
  isOnlyInTails,
  isPooled,
  isTransient,
} from '../../shared/model/stimuli/stimulus-traits';
import { framesToMs, formatNumber } from '../../shared/util/units';
import { hearingLevelFrequencyHz, referenceThresholdDbSpl } from '../synthesis/levels/level';
import type { Synthesizer } from '../synthesis/synthesizer';
import { kindSentences } from './kind-sentences';
import { corpusSentences, pickSentences } from './pool-sentences';

const LEVEL_PER_WORDS = { total: '', component: ' per component', hertz: ' in a 1 Hz band' };

function describeLevel(source: Source, rig: Rig | null): string {
  const { levelDb, levelUnit } = source;
  if (levelDb === null) return 'the level that this gives';
  if (levelUnit === 'a') return `${levelDb} dB(A) (A-weighted RMS at the ear, before the ramps)`;
  if (levelUnit === 'pe-spl') return `${levelDb} dB peSPL (peak-to-peak equivalent, before the ramps)`;
  if (levelUnit === 'hl') {
    if (!rig?.referenceThresholds?.length) return `${levelDb} dB HL (RMS before the ramps)`;
    const referenceDbSpl = referenceThresholdDbSpl(source, rig.referenceThresholds);
    const atHz = formatNumber(hearingLevelFrequencyHz(source));
    return `${levelDb} dB HL (RMS before the ramps; 0 dB HL was ${formatNumber(referenceDbSpl, 2)} dB SPL at ${atHz} Hz)`;
  }
  const per = LEVEL_PER_WORDS['levelPer' in source ? source.levelPer : 'total'];
  const unit = levelUnit === 'spl' ? 'dB SPL' : 'dB re a full-scale sine';
  let measure = isTransient(source) ? 'RMS over the whole duration' : 'RMS before the ramps';
  if (source.kind === 'processed') measure = 'RMS over the whole duration';
  if (source.kind === 'file' && source.referenceDbFs !== null) {
    measure = `the level that an RMS of ${source.referenceDbFs} dB re a full-scale sine in the file had`;
  }
  return `${levelDb} ${unit}${per} (${measure})`;
}

function modulationSentence({ amDepth, amRateHz, amPhaseDeg }: Source): string {
  if (amDepth === 0) return '';
  return `It was amplitude-modulated by (1 + m·sin(2π·${amRateHz} Hz·t + ${amPhaseDeg}°))/√(1 + m²/2), with m = ${amDepth}.`;
}

/** True if the sound uses a method from the paper: a Schroeder phase, a periodic sweep or a taper. */
function followsPaper(source: Stimulus): boolean {
  if (source.kind === 'schroeder' && source.edge === 'hard') return !hasUnsweptPhases(source);
  return isHarmonic(source);
}

function processedSentences(synthesizer: Synthesizer, processed: Processed): string[] {
  const descriptions = synthesizer.chain(processed).applied.flatMap(({ step, results }) => {
    const description = (results.left ?? results.right)?.description;
    return description ? description + (step.ear === 'both' ? '' : `, in the ${step.ear} ear only`) : [];
  });
  const steps = descriptions.length > 0 ? `, ${descriptions.join('; then ')}` : '';
  return [`was “${processed.input}”${steps}.`];
}

/** `opening` replaces what the kind says of itself. */
function sourceSentences(
  synthesizer: Synthesizer,
  source: Source,
  rig: Rig | null,
  isTail: boolean,
  opening?: string[],
): string[] {
  const generator = synthesizer.generator(source);
  const durationMs = formatNumber(framesToMs(generator.frames, synthesizer.sampleRateHz), 2);
  const heard = namesWithParts(synthesizer.pools.stimuli, [source.name], heardInputsOf);
  const hasItems = [...heard].some((name) => isPooled(synthesizer.pools.stored(name)));
  const ownDuration = hasItems ? 'as long as what was drawn,' : `${durationMs} ms`;
  const duration = isTail ? 'as long as its part of the mix,' : ownDuration;
  const isOfLouderEar = source.kind === 'processed' && source.levelDb !== null && generator.stereo;
  const bothEars = isOfLouderEar ? 'the louder ear' : 'both ears';
  const ears = source.ear === 'both' ? bothEars : `the ${source.ear} ear`;
  const noRamps = source.kind === 'processed' ? 'with no further ramps' : 'with no ramps';
  const ramps = source.rampMs ? `including ${source.rampMs} ms sin² ramps` : noRamps;
  const favouredEar = (value: number): string => (value > 0 ? 'right' : 'left');
  const [first, ...rest] =
    opening ??
    (source.kind === 'processed'
      ? processedSentences(synthesizer, source)
      : kindSentences(source, generator, synthesizer.sampleRateHz));
  return [
    `“${source.name}” ${first}`,
    ...rest,
    modulationSentence(source),
    `It lasted ${duration} ${ramps}, at ${describeLevel(source, rig)}, in ${ears}.`,
    source.ildDb
      ? `The ${favouredEar(source.ildDb)} ear was ${Math.abs(source.ildDb)} dB louder, split evenly about that level.`
      : '',
    source.itdUs
      ? `The ${favouredEar(source.itdUs)} ear led by ${Math.abs(source.itdUs)} µs (whole waveform).`
      : '',
    source.polarity === 'normal'
      ? ''
      : `Its polarity was ${source.polarity.replace(/(\w+)-inverted/, 'inverted in the $1 ear')}.`,
  ];
}

function describePart(part: MixPart): string {
  let text = `“${part.stimulus}” from ${part.onsetMs} ms${part.after ? ' after the end of the part before' : ''}`;
  if (part.tailMs !== null) text += ` until ${part.tailMs} ms after the end of the others`;
  if (part.ear !== 'both') text += ` in the ${part.ear} ear`;
  if (part.levelDb !== null) text += ` at ${part.levelDb} dB in place of its own level`;
  if (part.gainDb) text += ` with a gain of ${part.gainDb} dB`;
  if (part.phaseAgainst !== null) {
    text += `, ${part.phaseDeg}° ahead of the component of “${part.phaseAgainst}” at its frequency`;
  } else if (part.phaseDeg) {
    text += `, advanced by ${part.phaseDeg}°`;
  }
  return text;
}

function mixSentence(mix: Mix): string {
  return `“${mix.name}” was the sum of ${mix.parts.map(describePart).join(' and ')}.`;
}

/** Says how a rig was calibrated and corrected. It is empty for a rig that is not calibrated. */
export function rigSentence(rig: Rig | null): string {
  if (!rig || !isCalibrated(rig)) return '';
  const [left, right] = [rig.left, rig.right]
    .map(correctionOf)
    .map((what) => (what === 'none' ? 'not corrected' : `corrected in ${what}`));
  const response = left === right ? left : `${left} on the left and ${right} on the right`;
  return `Levels were calibrated at ${rig.referenceHz} Hz, and the headphones’ response was ${response}.`;
}

function clickCorrectionSentence(stimuli: readonly Stimulus[], rig: Rig | null): string {
  const isCorrected = rig?.left.response ?? rig?.right.response;
  if (!isCorrected || !stimuli.some(({ kind }) => kind === 'click')) return '';
  return 'If the correction would have put sound before a click, the minimum-phase filter of the same gain was used.';
}

/**
 * Returns the sentences about one stimulus, without its parts. Some may be empty. `isTail` says that a mix gives it its
 * length. Throws a Refusal if it cannot be made.
 */
export function stimulusSentences(
  synthesizer: Synthesizer,
  stimulus: Stimulus,
  rig: Rig | null,
  isTail: boolean,
): string[] {
  // This refuses a mix that cannot be made.
  synthesizer.layers(stimulus.name);
  if (stimulus.kind === 'mix') return [mixSentence(stimulus)];
  if (stimulus.kind === 'pick') return pickSentences(synthesizer.pools, stimulus);
  const opening = stimulus.kind === 'corpus' ? corpusSentences(synthesizer.pools, stimulus) : undefined;
  return sourceSentences(synthesizer, synthesizer.find(stimulus.name) as Source, rig, isTail, opening);
}

/** Returns the sentences on how these stimuli were made and corrected. Some may be empty. */
export function closingSentences(
  stimuli: readonly Stimulus[],
  sampleRateHz: number,
  rig: Rig | null,
  appVersion: string,
): string[] {
  return [
    `Sounds were made at ${sampleRateHz} Hz with Sweepbench ${appVersion}.`,
    rigSentence(rig),
    clickCorrectionSentence(stimuli, rig),
  ];
}

/** Joins the paragraphs, and adds the paper's reference if one of the stimuli follows it. */
export function withCitation(paragraphs: string[][], stimuli: readonly Stimulus[]): string {
  const texts = paragraphs.map((sentences) => sentences.filter(Boolean).join(' '));
  return [...texts, ...(stimuli.some(followsPaper) ? [CITATION] : [])].join('\n\n');
}

/** Returns a paragraph for a paper’s Methods section, with enough detail to make the named stimuli again. */
export function methodsText(
  synthesizer: Synthesizer,
  wanted: readonly string[],
  rig: Rig | null,
  appVersion: string,
): string {
  for (const name of wanted) synthesizer.find(name);
  const stimuli = synthesizer.storedWithParts(wanted);
  const sentences = [
    ...stimuli.flatMap((stimulus) =>
      stimulusSentences(synthesizer, stimulus, rig, isOnlyInTails(stimulus.name, stimuli, wanted)),
    ),
    ...closingSentences(stimuli, synthesizer.sampleRateHz, rig, appVersion),
  ];
  return withCitation([sentences], stimuli);
}
