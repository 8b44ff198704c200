import { BAND_FIELDS } from '../../../shared/api/list-import';
import { KIND_SCHEMAS, type Kind } from '../../../shared/model/stimuli/stimulus';
import { roundOffFloatError } from '../../../shared/util/units';

/** The fields of one row, before they are checked. */
export type Draft = Record<string, unknown>;
export interface DraftError {
  field: string;
  message: string;
  /** Set if the field is missing, so that a fill value would help. */
  isMissing?: boolean;
}

/**
 * Fields that a list may give for a kind although the kind does not store them. They are converted to its
 * own.
 */
const ALTERNATIVE_FIELDS: Partial<Record<Kind, string[]>> = {
  schroeder: ['lowHarmonic', 'highHarmonic', 'direction'],
  'fm-sweep': ['lowHarmonic', 'highHarmonic', 'curvature'],
  components: ['componentsJson'],
  processed: ['processingJson'],
  noise: Object.keys(BAND_FIELDS),
};

/** True if a list may give this field for this kind, as one of its own fields or as an alternative. */
export function kindHasField(kind: Kind, field: string): boolean {
  if (field === 'harmonics') return kindHasField(kind, 'lowHarmonic');
  return (
    Object.hasOwn(KIND_SCHEMAS[kind].shape, field) || (ALTERNATIVE_FIELDS[kind]?.includes(field) ?? false)
  );
}

/** Returns the kind that the given fields imply, or undefined if they fit none or several. */
export function inferKind(given: ReadonlySet<string>): Kind | undefined {
  const has = (...fields: string[]): boolean => fields.some((field) => given.has(field));
  const kinds: Kind[] = [];
  if (has('parts')) kinds.push('mix');
  if (has('componentsJson')) kinds.push('components');
  if (has('processingJson')) kinds.push('processed');
  if (has('path')) kinds.push('file');
  const hasBandwidth = has('bandwidthHz', 'bandwidthOctaves');
  if (has('frequencyHz') && !hasBandwidth) kinds.push('tone');
  if (hasBandwidth || has('spectrum', 'notchLowHz', 'notchHighHz')) kinds.push('noise');
  if (has('widthUs')) kinds.push('click');
  else if (has('rateHz')) {
    const isComplex = has(
      'curvature',
      'edge',
      'taperOrder',
      'trajectory',
      'phaseRule',
      'harmonics',
      'lowHarmonic',
      'omitHarmonics',
    );
    // Rate, band and direction alone fit both kinds.
    if (isComplex || !has('fadeMs')) kinds.push('schroeder');
    if (has('fadeMs') || (!isComplex && has('direction'))) kinds.push('fm-sweep');
  }
  return kinds.length === 1 ? kinds[0] : undefined;
}

/** Converts harmonic numbers to band edges in Hz. */
function convertHarmonics(draft: Draft): DraftError[] {
  return ['low', 'high'].flatMap((end) => {
    const field = `${end}Harmonic`;
    const edge = `${end}Hz`;
    const harmonic = draft[field];
    const { rateHz } = draft;
    if (typeof harmonic !== 'number' || typeof rateHz !== 'number') return [];
    const edgeHz = roundOffFloatError(harmonic * rateHz);
    draft[edge] ??= edgeHz;
    if (!Number.isInteger(harmonic) || harmonic < 1) {
      return [{ field, message: `A harmonic number is a whole number from 1, not ${harmonic}.` }];
    }
    const message = `Harmonic ${harmonic} is at ${edgeHz} Hz, but ${edge} is ${draft[edge]}. Give one of them.`;
    return draft[edge] === edgeHz ? [] : [{ field, message }];
  });
}

/** Derives the curvature from the direction, or the reverse: C < 0 rises and C > 0 falls. */
function convertDirection(draft: Draft): DraftError[] {
  const { kind, curvature, direction } = draft;
  if (typeof curvature !== 'number') {
    if (kind === 'schroeder' && direction) draft.curvature = direction === 'rising' ? -1 : 1;
    return [];
  }
  if (kind === 'fm-sweep' && Math.abs(curvature) !== 1) {
    return [{ field: 'curvature', message: 'An FM sweep takes only -1 (rising) or 1 (falling).' }];
  }
  const implied = curvature < 0 ? 'rising' : 'falling';
  draft.direction ??= implied;
  if (draft.direction === implied || curvature === 0) return [];
  return [
    { field: 'direction', message: `It is ${direction}, but a curvature of ${curvature} is ${implied}.` },
  ];
}

/**
 * Converts harmonic numbers, direction and curvature to the kind's own fields, in place. Returns an error for
 * each value that is invalid or contradicts another.
 */
export function convertAlternativeFields(draft: Draft): DraftError[] {
  return [...convertHarmonics(draft), ...convertDirection(draft)];
}
