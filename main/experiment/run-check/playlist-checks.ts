// Finds the faults of a playlist's own settings, before any sound is made.
import { max } from 'd3-array';
import type { Playlist } from '../../../shared/model/experiments/experiment';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { countsOf, lengthOf, orderFault, spacedStimuli } from '../playlists/playlist-order';
import { formulaWarnings, settingFaults } from './design-checks';

/** A stimulus counts as rare if it comes less than this share as often as the commonest. */
const RARE_SHARE = 0.5;

/** Returns a sentence for each setting that prevents a run. */
export function playlistFaults(playlist: Playlist, stimuli: Stimulus[]): string[] {
  const length = lengthOf(playlist);
  if (length === 0) return ['The playlist is empty. Add a stimulus.'];
  const faults = settingFaults(playlist, stimuli);
  for (const { name, target, reference, rules } of playlist.conditions) {
    if (target === null && reference === null && Object.keys(rules).length === 0) continue;
    faults.push(`A playlist has no target, reference or rules, so the condition "${name}" cannot set them.`);
  }
  if (playlist.variables.some(({ name }) => name === 'polarity')) {
    faults.push('A playlist’s results have a column called polarity. Rename the variable.');
  }
  const fault = length > LIMITS.trialsPerRun ? null : orderFault(playlist);
  return fault === null ? faults : [...faults, fault];
}

function spacingWarnings(playlist: Playlist): string[] {
  const { stimuli, counts, minBetween, spaced, order } = playlist;
  if (minBetween === 0) {
    return spaced.length > 0 ? ['No stimuli are kept apart, since the minimum spacing is 0.'] : [];
  }
  const warnings =
    order === 'fixed'
      ? ['In a fixed order the rarest stimulus comes at regular times. For an oddball sequence, shuffle it.']
      : [];
  if (spaced.length > 0) return warnings;
  const uncounted = stimuli.find((name) => !Object.hasOwn(counts, name));
  if (Object.keys(counts).length > 0 && uncounted !== undefined) {
    return [
      `"${uncounted}" has no count, so it may be the rarest stimulus, and the only one that is kept apart.`,
      ...warnings,
    ];
  }
  const rarest = spacedStimuli(playlist);
  const all = [...countsOf(playlist)];
  const commonestCount = Number(max(all, ([, count]) => count));
  const leftOut = all.find(([name, count]) => !rarest.has(name) && count < RARE_SHARE * commonestCount);
  if (!leftOut) return warnings;
  return [
    `"${leftOut[0]}" is rare too, but only the rarest are kept apart. Choose the spaced stimuli (spaced).`,
    ...warnings,
  ];
}

/** Returns a sentence for each setting that is allowed but probably a mistake. */
export function playlistWarnings(playlist: Playlist): string[] {
  const { trigger, triggerCoding, triggerCodesPolarity, alternatePolarity } = playlist;
  const warnings: string[] = [];
  if (!trigger && triggerCoding !== 'none') {
    warnings.push('The trigger coding has no effect, since the trigger is off.');
  }
  if (triggerCodesPolarity && triggerCoding === 'none') {
    warnings.push('The pulses cannot carry the polarity, since they are all alike. Choose a pulse coding.');
  } else if (triggerCodesPolarity && !alternatePolarity) {
    warnings.push('The polarity does not alternate, so the pulses carry only the odd codes.');
  }
  return [...warnings, ...spacingWarnings(playlist), ...formulaWarnings(playlist)];
}
