// A microphone's sensitivity holds only for the input's gain at the time when it was found.
import { describeDevice, sameDevice } from '../../../shared/model/rigs/devices';
import {
  MICROPHONE_FIELDS,
  microphoneFieldOf,
  ONE_PASCAL_DB_SPL,
  type Microphone,
  type Rig,
} from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { describeVolume, isSameLevel, type WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { isSameDay } from '../../../shared/util/days';
import { needsConfirmation, Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { PART_NAMES } from './calibration-doubts';

/** Returns a microphone as the user has changed it. A new sensitivity gets its date, and an old one keeps its own. */
export function revisedMicrophone(old: Microphone | undefined, given: Microphone, now: Date): Microphone {
  const undated = { ...given, calibratedAt: undefined, windowsVolume: undefined };
  if (given.fullScaleDbSpl === undefined) return undated;
  const isSameInput = old && sameDevice(old.device, given.device) && old.channel === given.channel;
  if (!isSameInput || old.fullScaleDbSpl !== given.fullScaleDbSpl) {
    return { ...undated, calibratedAt: now.toISOString() };
  }
  return { ...given, calibratedAt: old.calibratedAt, windowsVolume: old.windowsVolume };
}

function describeMicrophone(microphone: Microphone | undefined): string {
  if (!microphone) return 'none';
  const { device, channel, fullScaleDbSpl, response } = microphone;
  const sensitivity =
    fullScaleDbSpl === undefined
      ? 'no sensitivity'
      : `${formatNumber(ONE_PASCAL_DB_SPL - fullScaleDbSpl, 2)} dBFS at ${ONE_PASCAL_DB_SPL} dB SPL`;
  const correction = response ? `, a correction file of ${response.length} points` : '';
  return `channel ${channel} of ${describeDevice(device)}, ${sensitivity}${correction}`;
}

/** Returns a sentence for the history about each microphone that has changed. */
export function microphoneEvents(old: Rig, rig: Rig): string[] {
  return MICROPHONE_FIELDS.flatMap((field) => {
    if (JSON.stringify(old[field]) === JSON.stringify(rig[field])) return [];
    const was = old[field] ? ` It was ${describeMicrophone(old[field])}.` : '';
    return `The ${PART_NAMES[field]} is now ${describeMicrophone(rig[field])}.${was}`;
  });
}

/**
 * Checks that the sensitivity of an ear's microphone still holds. `inputVolume` is the input's present volume in
 * Windows, or null. Throws a Refusal if that has changed. Where it is not known, a sensitivity from an earlier day, or
 * from before a failed check, needs `confirmed`. Returns a warning if the sensitivity has no date, and otherwise null.
 */
export function requireSensitivityValid(
  rig: Rig,
  ear: Ear,
  inputVolume: WindowsVolume | null,
  confirmed: boolean | undefined,
  now: Date,
): string | null {
  const { fullScaleDbSpl, calibratedAt, windowsVolume } = rig[microphoneFieldOf(rig, ear)] ?? {};
  if (fullScaleDbSpl === undefined) return null;
  if (windowsVolume) {
    if (inputVolume && isSameLevel(windowsVolume, inputVolume)) return null;
    const present = inputVolume ? `is ${describeVolume(inputVolume)}` : 'cannot be read';
    throw new Refusal(
      `The microphone’s volume in Windows ${present}, and its sensitivity was found at ${describeVolume(windowsVolume)}. ` +
        'Set it back, or record the calibrator again.',
    );
  }
  const risk = 'If the input’s gain has been turned down since, the ear would play that much too loud.';
  if (!calibratedAt) return `The microphone’s sensitivity has no date. ${risk} Record the calibrator again.`;
  const { doubt } = rig[ear];
  const isOlderThanFailure = doubt?.kind === 'failed' && calibratedAt < doubt.at;
  if (confirmed || (isSameDay(calibratedAt, now) && !isOlderThanFailure)) return null;
  const age = isOlderThanFailure ? 'before the check that failed' : new Date(calibratedAt).toDateString();
  const reasons = [
    `The microphone’s sensitivity is from ${age}.`,
    risk,
    'Cancel, and record the calibrator again.',
  ];
  throw needsConfirmation('Use the old sensitivity?', reasons, 'The gain has not changed');
}
