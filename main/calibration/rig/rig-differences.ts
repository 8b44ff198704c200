import { describeDevice, mayBeRenamed, sameDevice } from '../../../shared/model/rigs/devices';
import type { Rig } from '../../../shared/model/rigs/rig';
import { EARS, type Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasOwnSettings } from '../../../shared/model/stimuli/stimulus-traits';

function calibrationOf(rig: Rig): string {
  const ears = EARS.map((ear) => [rig[ear].fullScaleDbSpl, rig[ear].response]);
  return JSON.stringify([rig.referenceHz, rig.maxBoostDb, ears]);
}

/** True if a sound that was checked for one of the rigs may be played, or refused, differently on the other. */
export function playsDifferently(a: Rig | null, b: Rig | null): boolean {
  const playingPartOf = (rig: Rig | null): string =>
    JSON.stringify(
      rig && { ...rig, name: '', notes: '', remindAfterDays: 0, listenerDisplay: undefined, history: [] },
    );
  return playingPartOf(a) !== playingPartOf(b);
}

/** Lists what would make a sound reach the ears differently on `present` than on `earlier`, for a run with these stimuli. */
export function rigDifferences(earlier: Rig, present: Rig, stimuli: readonly Stimulus[]): string[] {
  const differences: string[] = [];
  if (calibrationOf(earlier) !== calibrationOf(present)) differences.push('another calibration');
  const usesHearingLevel = stimuli.some(
    (stimulus) => hasOwnSettings(stimulus) && stimulus.levelUnit === 'hl',
  );
  const hasSameTable =
    JSON.stringify(earlier.referenceThresholds) === JSON.stringify(present.referenceThresholds);
  if (usesHearingLevel && !hasSameTable) differences.push('other reference thresholds');
  // A rig keeps its calibration under a new name only after the user has confirmed that it is the same card.
  if (!sameDevice(earlier.device, present.device) && !mayBeRenamed(earlier.device, present.device)) {
    differences.push(
      `another card, ${describeDevice(present.device)} in place of ${describeDevice(earlier.device)}`,
    );
  } else if (Boolean(earlier.exclusive) !== Boolean(present.exclusive)) {
    differences.push(`${present.exclusive ? 'exclusive' : 'shared'} mode`);
  }
  for (const ear of EARS) {
    const oldChannel = earlier[ear].channel;
    const newChannel = present[ear].channel;
    if (oldChannel !== newChannel) {
      differences.push(`the ${ear} ear on channel ${newChannel} in place of ${oldChannel}`);
    }
  }
  return differences;
}
