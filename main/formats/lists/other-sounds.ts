// Tells whether a word describes another sound than the one that its row would become.
import type { Entry } from './column-entries';

/** Sounds that must not be mistaken for a tone, whether or not Sweepbench has them. */
const NOT_A_TONE = /noise|warble|click|chirp|sweep|complex|speech|^(nbn|bbn|sam|am|fm)\b/i;
const NOT_A_COMPLEX = /noise|warble|click|chirp|speech|^(nbn|bbn)\b/i;
const NOT_A_CLICK = /noise|chirp|tone|pip|burst/i;
const UNSWEPT_PHASE = /\b(rand\w*|alt\w*|sine?|cos(ine)?|zero)[ _-]?phase/i;
const MODULATED = /^s?am\b|amplitude.modulated/i;
/** "In noise" and "no noise" say what goes with the sound. */
const ACCOMPANIMENT = /\b(in|no|with|without)[ _-]noise/i;

/** True if the row states no kind, and the cell names a sound that its columns do not make. */
export function namesOtherSound({ cell, reading }: Entry): boolean {
  const { kind, lacks } = reading;
  const word = String(cell);
  if (!lacks.has('kind')) return false;
  if (kind === undefined) return NOT_A_TONE.test(word) || UNSWEPT_PHASE.test(word);
  if (kind === 'tone') return NOT_A_TONE.test(word);
  if (['file', 'mix', 'processed', 'corpus', 'pick'].includes(kind)) return false;
  if (MODULATED.test(word) && lacks.has('amDepth')) return true;
  const sound = word.replace(ACCOMPANIMENT, '');
  if (kind === 'click') return NOT_A_CLICK.test(sound);
  // A row that gives its phases has said that it is a complex.
  const isOnlyBandAndRate = kind === 'schroeder' && lacks.has('curvature') && lacks.has('phaseRule');
  return isOnlyBandAndRate && (NOT_A_COMPLEX.test(sound) || UNSWEPT_PHASE.test(word));
}
