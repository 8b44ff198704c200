// If a row gives band edges, a notch or an edge width, this selects the setting that uses them.
import { KIND_SCHEMAS } from '../../../shared/model/stimuli/stimulus';
import { roundOffFloatError } from '../../../shared/util/units';
import type { Draft, DraftError } from './draft';

/**
 * Converts a noise's centre and bandwidth to its edges, in place. A width in octaves has a geometric centre.
 * Returns an error if one of the two is missing, or if they contradict a given edge or a second bandwidth.
 */
export function convertCentreAndBandwidth(draft: Draft): DraftError[] {
  const { centreHz, bandwidthHz, bandwidthOctaves } = draft as Record<string, number | undefined>;
  const hasEdges = draft.lowHz !== undefined && draft.highHz !== undefined;
  const hasWidth = bandwidthHz !== undefined || bandwidthOctaves !== undefined;
  if (centreHz === undefined || !hasWidth) {
    if (hasEdges || (centreHz === undefined && !hasWidth)) return [];
    const field = hasWidth ? 'centreHz' : 'bandwidthHz';
    return [{ field, message: `A noise band needs ${field} too, which is missing.`, isMissing: true }];
  }
  const edges: [string, number][] = [];
  if (bandwidthHz !== undefined) {
    edges.push(['lowHz', centreHz - bandwidthHz / 2], ['highHz', centreHz + bandwidthHz / 2]);
  }
  if (bandwidthOctaves !== undefined) {
    const factor = 2 ** (bandwidthOctaves / 2);
    edges.push(['lowHz', centreHz / factor], ['highHz', centreHz * factor]);
  }
  return edges.flatMap(([field, exactHz]) => {
    const edgeHz = roundOffFloatError(exactHz);
    draft[field] ??= edgeHz;
    if (draft[field] === edgeHz) return [];
    return [
      {
        field,
        message: `The centre and the bandwidth make it ${edgeHz} Hz, not ${draft[field]}. Give one of them.`,
      },
    ];
  });
}

/** Returns the spectrum that a noise's notch or band edges imply, if it has any. */
function impliedSpectrum(draft: Draft): 'notched' | 'band' | undefined {
  const isGiven = (field: 'lowHz' | 'highHz' | 'notchLowHz' | 'notchHighHz'): boolean => {
    if (draft[field] === undefined) return false;
    if (draft.spectrum === undefined) return true;
    // If the row states a spectrum, a default value may only be there to fill the cell.
    const defaultHz = KIND_SCHEMAS.noise.shape[field].parse(undefined);
    return draft[field] !== defaultHz;
  };
  if (isGiven('notchLowHz') || isGiven('notchHighHz')) return 'notched';
  if (isGiven('lowHz') || isGiven('highHz')) return 'band';
  return undefined;
}

/**
 * Sets the spectrum, the edge or the trajectory that a row's other values call for, in place.
 * `statedSpectra` are those that the list names anywhere. Returns a note if it replaces a stated spectrum.
 */
export function applyImpliedSettings(draft: Draft, statedSpectra: ReadonlySet<unknown>): string | undefined {
  if (draft.kind === 'schroeder') {
    if (draft.edgeWidthHz !== undefined && draft.taperOrder === undefined) draft.edge ??= 'smooth';
    if (Array.isArray(draft.delayTable) && draft.delayTable.length > 0) draft.trajectory ??= 'table';
  }
  if (draft.kind !== 'noise') return undefined;
  const stated = draft.spectrum;
  const implied = impliedSpectrum(draft);
  if (stated === undefined) draft.spectrum = implied;
  // "White noise from 700 to 1400 Hz" is a band, unless the list itself tells the two apart.
  const isReplaceable = stated === 'white' || (stated === 'band' && implied === 'notched');
  if (implied === undefined || !isReplaceable || statedSpectra.has(implied)) return undefined;
  draft.spectrum = implied;
  return `A ${stated} noise with ${implied === 'band' ? 'band edges' : 'a notch'} is read as spectrum = ${implied}.`;
}
