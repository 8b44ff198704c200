import { BAND_FIELDS } from '../../../shared/api/list-import';
import { KIND_SCHEMAS, type Kind } from '../../../shared/model/stimulus';
import { roundOffFloatError } from '../../../shared/util/units';

/** The fields of one row, before they are checked. */
export type Draft = Record<string, unknown>;
export interface DraftError {
  field: string;
  message: string;
  /** Set if the field is missing, so that a fill value would help. */
  isMissing?: boolean;
}

/** Fields that one kind is given in place of its own. */
const ALTERNATIVE_FIELDS: Partial<Record<Kind, string[]>> = {
  schroeder: ['lowHarmonic', 'highHarmonic', 'direction'],
  'fm-sweep': ['lowHarmonic', 'highHarmonic', 'curvature'],
  noise: Object.keys(BAND_FIELDS),
};

export function kindHasField(kind: Kind, field: string): boolean {
  if (field === 'harmonics') return kindHasField(kind, 'lowHarmonic');
  return (
    Object.hasOwn(KIND_SCHEMAS[kind].shape, field) || (ALTERNATIVE_FIELDS[kind]?.includes(field) ?? false)
  );
}

/** The kind that a row's fields make plain, if they do. */
export function inferKind(given: ReadonlySet<string>): Kind | undefined {
  const has = (...fields: string[]): boolean => fields.some((field) => given.has(field));
  const kinds: Kind[] = [];
  if (has('parts')) kinds.push('mix');
  if (has('path')) kinds.push('file');
  const hasBandwidth = has('bandwidthHz', 'bandwidthOctaves');
  if (has('frequencyHz') && !hasBandwidth) kinds.push('tone');
  if (hasBandwidth || has('spectrum', 'notchLowHz', 'notchHighHz')) kinds.push('noise');
  if (has('rateHz')) {
    const isComplex = has(
      'curvature',
      'edge',
      'taperOrder',
      'trajectory',
      'phaseRule',
      'harmonics',
      'lowHarmonic',
    );
    // Rate, band and direction alone fit both kinds.
    if (isComplex || !has('fadeMs')) kinds.push('schroeder');
    if (has('fadeMs') || (!isComplex && has('direction'))) kinds.push('fm-sweep');
  }
  return kinds.length === 1 ? kinds[0] : undefined;
}

function settleBand(draft: Draft): DraftError[] {
  return ['low', 'high'].flatMap((end) => {
    const [field, edge] = [`${end}Harmonic`, `${end}Hz`];
    const [harmonic, rateHz] = [draft[field], draft.rateHz];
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

/** C < 0 rises and C > 0 falls, so either column can speak for the other. */
function settleDirection(draft: Draft): DraftError[] {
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

/** Turns borrowed fields into the kind's own, in place. */
export function convertAlternativeFields(draft: Draft): DraftError[] {
  return [...settleBand(draft), ...settleDirection(draft)];
}
