// Notes in a rig's history what a change has replaced, and brings that back.
import { describeDevice, sameDevice } from '../../../shared/model/rigs/devices';
import { CALIBRATED_PARTS, type CalibratedPart, type Rig } from '../../../shared/model/rigs/rig';
import { EARS } from '../../../shared/model/stimuli/stimulus';
import { PART_NAMES } from './calibration-doubts';
import { invalidatesBothEars, parseRig, withEvent } from './rig-changes';
import { withEarsUnchecked } from './unchecked-ears';

type Earlier = NonNullable<Rig['history'][number]['earlier']>;

/** Returns the parts that had something measured in `old`, and have something else or nothing in `rig`. */
export function replacedParts(old: Rig, rig: Rig): CalibratedPart[] {
  return CALIBRATED_PARTS.filter((part) =>
    (['fullScaleDbSpl', 'response'] as const).some((key) => {
      const before = old[part]?.[key];
      return before !== undefined && JSON.stringify(before) !== JSON.stringify(rig[part]?.[key]);
    }),
  );
}

/** Returns the rig with its last history entry pointing to `file`, which must hold `old`. */
export function withEarlierNoted(rig: Rig, old: Rig, file: string): Rig {
  const parts = replacedParts(old, rig);
  const levels = parts.map((part) => [part, old[part]?.fullScaleDbSpl] as const);
  const fullScaleDbSpl = Object.fromEntries(levels.filter(([, levelDbSpl]) => levelDbSpl !== undefined));
  const last = rig.history[rig.history.length - 1];
  return { ...rig, history: rig.history.with(-1, { ...last, earlier: { file, parts, fullScaleDbSpl } }) };
}

/** True if an ear's calibration from one of the rigs holds on the other. */
function isSameSetup(a: Rig, b: Rig): boolean {
  const hasSameVolume =
    !b.windowsVolume || JSON.stringify(a.windowsVolume) === JSON.stringify(b.windowsVolume);
  return (
    !invalidatesBothEars(a, b) && hasSameVolume && EARS.every((ear) => a[ear].channel === b[ear].channel)
  );
}

/**
 * Returns the rig with these parts as `earlier` has them, and a sentence that says what that does. An ear's
 * calibration brings back the card and the settings that it was made with, and then the other ear's too. Each ear that
 * comes back needs a check, and one that has failed its check stays so.
 */
export function withEarlierRestored(
  rig: Rig,
  earlier: Rig,
  { parts }: Earlier,
  now: Date,
): { rig: Rig; description: string } {
  const hasEar = EARS.some((ear) => parts.includes(ear));
  const needsSetup = hasEar && !isSameSetup(earlier, rig);
  const restoredParts = CALIBRATED_PARTS.filter(
    (part) => parts.includes(part) || (needsSetup && EARS.some((ear) => ear === part)),
  );
  const { device, exclusive, cardBits, sampleRateHz, referenceHz, windowsVolume, trigger } = earlier;
  const restored: Rig = {
    ...rig,
    ...(hasEar && { windowsVolume }),
    ...(needsSetup && { device, exclusive, cardBits, sampleRateHz, referenceHz, trigger }),
    ...Object.fromEntries(restoredParts.map((part) => [part, earlier[part]])),
  };
  for (const ear of EARS) {
    const doubts = [rig[ear].doubt, restored[ear].doubt];
    const doubt = doubts.find((each) => each?.kind === 'failed') ?? doubts[0];
    if (restored[ear].fullScaleDbSpl !== undefined) restored[ear] = { ...restored[ear], doubt };
  }
  const card = sameDevice(device, rig.device) ? '' : ` on ${describeDevice(device)}`;
  const setup = needsSetup ? `, with the channels, rate and other settings that it was made with${card}` : '';
  const names = restoredParts.map((part) => `the ${PART_NAMES[part]}`).join(' and ');
  const description = `the earlier calibration of ${names}${setup}`;
  const restoredEars = EARS.filter((ear) => restoredParts.includes(ear));
  const reason = 'An earlier calibration was brought back, and has not been checked since.';
  const unchecked = withEarsUnchecked(restored, reason, now, restoredEars);
  return { rig: parseRig(withEvent(unchecked, now, `Went back to ${description}.`)), description };
}
