import { changedSettings } from '../../../shared/api/calibration';
import { describeDevice, mayBeRenamed, mayPassMixer, sameDevice } from '../../../shared/model/rigs/devices';
import { hostApiOf, WASAPI } from '../../../shared/model/rigs/host-apis';
import {
  correctionOf,
  isAnyEarCalibrated,
  MICROPHONE_FIELDS,
  rigSchema,
  type DeviceId,
  type ResponsePoint,
  type Rig,
} from '../../../shared/model/rigs/rig';
import { EARS, type Ear } from '../../../shared/model/stimuli/stimulus';
import { describeVolume, type WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { describeIssue } from '../../../shared/util/validation';
import { microphoneEvents, revisedMicrophone } from './microphone-changes';
import { requireRigUsable } from '../check/safety';
import { MAX_SHARE_OF_SAMPLE_RATE } from '../measuring/signals';
import { describeRange } from './storable-response';
import { withEarsUnchecked, withOtherEarDoubted } from './unchecked-ears';

const LOWEST_REFERENCE_HZ = 20;

/** Returns the candidate as a rig, with defaults filled in. Throws a Refusal that names its first fault. */
export function parseRig(candidate: unknown): Rig {
  const result = rigSchema.safeParse(candidate);
  if (result.success) return result.data;
  throw new Refusal(`${describeIssue(result.error.issues[0], candidate)}.`);
}

/** Returns a copy of the rig with an entry added to its history. */
export function withEvent(rig: Rig, now: Date, event: string, isFailedCheck?: true): Rig {
  const entry = { at: now.toISOString(), event, ...(isFailedCheck && { isFailedCheck }) };
  return { ...rig, history: [...rig.history, entry] };
}

/** Returns the settings that a rig starts with on this host API. WASAPI is exclusive unless told otherwise. */
export function hostApiDefaults(device: DeviceId): Pick<Rig, 'exclusive' | 'cardBits' | 'bufferMs'> {
  const exclusive = device.hostApi === WASAPI ? true : undefined;
  return { exclusive, cardBits: undefined, bufferMs: hostApiOf(device).bufferMs };
}

/** Clears one ear of `rig`, and logs the calibration that it had in `old`. */
function withEarCleared(rig: Rig, old: Rig, ear: Ear, cause: string, now: Date): Rig {
  const cleared = { ...rig, [ear]: { channel: rig[ear].channel } };
  if (!isAnyEarCalibrated(cleared)) cleared.windowsVolume = undefined;
  const { fullScaleDbSpl, response, channel } = old[ear];
  if (fullScaleDbSpl === undefined) {
    return response ? withEvent(cleared, now, `The ${ear} ear’s response was cleared ${cause}.`) : cleared;
  }
  const volume = old.windowsVolume ? `, at a Windows volume of ${describeVolume(old.windowsVolume)}` : '';
  const was = `${formatNumber(fullScaleDbSpl, 2)} dB SPL at full scale, on channel ${channel} of ${describeDevice(old.device)}${volume}`;
  return withEvent(cleared, now, `The ${ear} ear’s calibration (${was}) was cleared ${cause}.`);
}

/** Clears these ears, and with the last of them the stored Windows volume. */
export function clearCalibration(old: Rig, ears: readonly Ear[], now: Date): Rig {
  let rig = old;
  for (const ear of ears) rig = withEarCleared(rig, old, ear, 'on request', now);
  return parseRig(rig);
}

/**
 * Stores the new name that Windows has given the card, and keeps the calibration. Refuses any other change of
 * name.
 */
export function followRenamedCard(old: Rig, device: DeviceId, now: Date): Rig {
  const from = describeDevice(old.device);
  const to = describeDevice(device);
  if (!mayBeRenamed(old.device, device)) throw new Refusal(`${to} is not a new name of ${from}.`);
  const event = `The operator confirmed that ${to} is the card that was called ${from}. The calibration was kept.`;
  return parseRig(withEvent({ ...old, device }, now, event));
}

/** Adds each changed ceiling to the history. Throws a Refusal if one was raised without confirmation. */
function withCeilingsLogged(revised: Rig, old: Rig, raiseConfirmed: boolean, now: Date): Rig {
  const ceilings = [
    ['ceilingDbSpl', 'Ceiling'],
    ['peakCeilingDbSpl', 'Peak ceiling'],
  ] as const;
  let rig = revised;
  for (const [field, label] of ceilings) {
    if (rig[field] > old[field] && !raiseConfirmed) throw new Refusal('Raising a ceiling must be confirmed.');
    if (rig[field] !== old[field]) {
      rig = withEvent(rig, now, `${label} changed from ${old[field]} to ${rig[field]} dB SPL.`);
    }
  }
  return rig;
}

/** Adds a changed table of reference thresholds to the history, with the old table, which may have been typed by hand. */
function withThresholdsLogged(rig: Rig, old: Rig, now: Date): Rig {
  const table = rig.referenceThresholds;
  if (JSON.stringify(table) === JSON.stringify(old.referenceThresholds)) return rig;
  const change = table ? `set for ${table.length} frequencies` : 'removed';
  const oldPoints = old.referenceThresholds?.map((point) => `${point.levelDbSpl} at ${point.frequencyHz} Hz`);
  const was = oldPoints ? ` They were, in dB SPL: ${oldPoints.join(', ').slice(0, 1800)}.` : '';
  return withEvent(rig, now, `The reference thresholds were ${change}.${was}`);
}

/** True if the card, its mode, the sample rate or the reference frequency has changed. */
export function invalidatesBothEars(old: Rig, revised: Rig): boolean {
  return (
    !sameDevice(old.device, revised.device) ||
    Boolean(old.exclusive) !== Boolean(revised.exclusive) ||
    (old.sampleRateHz ?? revised.sampleRateHz) !== revised.sampleRateHz ||
    old.referenceHz !== revised.referenceHz
  );
}

/** Returns the rig with a history entry for each microphone that differs from that in `old`. */
export function withMicrophonesLogged(rig: Rig, old: Rig, now: Date): Rig {
  return microphoneEvents(old, rig).reduce((logged, event) => withEvent(logged, now, event), rig);
}

/** That the trigger does not reach the headphones is known only for the card and the channels that were tried. */
function withTriggerRevised(rig: Rig, old: Rig, now: Date): Rig {
  if (!rig.trigger?.headphonesSilent) return rig;
  const routeOf = ({ device, exclusive, left, right, trigger }: Rig): string =>
    JSON.stringify([device, Boolean(exclusive), left.channel, right.channel, trigger?.channel]);
  if (routeOf(rig) !== routeOf(old)) {
    return { ...rig, trigger: { ...rig.trigger, headphonesSilent: undefined } };
  }
  if (old.trigger?.headphonesSilent) return rig;
  return withEvent(rig, now, 'The operator confirmed that the trigger does not reach the headphones.');
}

/** A mixer that folds more channels into the card's own lowers each of them, by 4 dB for eight channels into two. */
function withTriggerChannelLogged(rig: Rig, old: Rig, now: Date): Rig {
  const isChanged = rig.trigger?.channel !== old.trigger?.channel;
  if (!isChanged || !isAnyEarCalibrated(rig) || !mayPassMixer(rig.device, rig.exclusive)) return rig;
  const reason = 'The trigger’s channel was changed, which can change the level behind the system’s mixer.';
  return withEvent(withEarsUnchecked(rig, reason, now), now, reason);
}

function requireReferencePlayable({ referenceHz, sampleRateHz = 48_000 }: Rig, old: Rig): void {
  const isChanged = referenceHz !== old.referenceHz || sampleRateHz !== (old.sampleRateHz ?? 48_000);
  const highestHz = Math.floor(MAX_SHARE_OF_SAMPLE_RATE * sampleRateHz);
  if (!isChanged || (referenceHz >= LOWEST_REFERENCE_HZ && referenceHz <= highestHz)) return;
  throw new Refusal(
    `At a sample rate of ${sampleRateHz} Hz, the reference must lie from ${LOWEST_REFERENCE_HZ} to ${highestHz} Hz.`,
  );
}

/**
 * Returns the rig with new settings. If a change makes an ear's calibration invalid, that is cleared. Throws
 * a Refusal for an invalid setting, or for a higher ceiling without `raiseConfirmed`.
 */
export function reviseRig(
  old: Rig,
  change: Parameters<typeof changedSettings>[1],
  raiseConfirmed: boolean,
  now: Date,
): Rig {
  const { device } = changedSettings(old, change);
  const defaults = device.hostApi === old.device.hostApi ? {} : hostApiDefaults(device);
  const { leftChannel, rightChannel, ...fields } = changedSettings({ ...old, ...defaults }, change);
  const channels = { left: leftChannel, right: rightChannel };
  // An optional setting that the change removes is absent from `fields`, and must not come back from `old`.
  let rig: Rig = {
    ...old,
    trigger: undefined,
    microphone: undefined,
    rightMicrophone: undefined,
    exclusive: undefined,
    cardBits: undefined,
    referenceThresholds: undefined,
    listenerDisplay: undefined,
    ...fields,
  };
  requireReferencePlayable(rig, old);
  for (const field of MICROPHONE_FIELDS) rig[field] &&= revisedMicrophone(old[field], rig[field], now);
  rig = withMicrophonesLogged(rig, old, now);
  rig = withCeilingsLogged(rig, old, raiseConfirmed, now);
  rig = withThresholdsLogged(rig, old, now);
  const clearsBothEars = invalidatesBothEars(old, rig);
  for (const ear of EARS) {
    if (!clearsBothEars && channels[ear] === old[ear].channel) continue;
    rig = { ...rig, [ear]: { ...rig[ear], channel: channels[ear] } };
    rig = withEarCleared(rig, old, ear, 'by a change of card, mode, channel, rate or reference', now);
  }
  rig = withTriggerChannelLogged(rig, old, now);
  return parseRig(withTriggerRevised(rig, old, now));
}

export interface EarCalibration {
  method: string;
  /** The level that a full-scale sine gives at the reference, and the signal level that it was found at. */
  level?: { fullScaleDbSpl: number; calibrationDbFs: number };
  /** Set if `level` was not found on this rig just now, but read from a file. It then ends no doubt. */
  isFromFile?: boolean;
  /** The Windows volume that `level` holds for. */
  windowsVolume?: WindowsVolume;
  /** Null removes the stored response; undefined keeps it. */
  response?: ResponsePoint[] | null;
}

/**
 * Returns the rig with one ear’s level or response replaced, and a history entry that says so. Throws a
 * Refusal if the device cannot be calibrated or the result is not a valid rig.
 */
export function calibrateEar(
  old: Rig,
  ear: Ear,
  { method, level, isFromFile, windowsVolume, response }: EarCalibration,
  now: Date,
): Rig {
  requireRigUsable(old, old.sampleRateHz ?? 0, 'calibration');
  const calibratedEar = {
    ...old[ear],
    ...(level && {
      ...level,
      calibratedAt: now.toISOString(),
      doubt: isFromFile ? old[ear].doubt : undefined,
    }),
    ...(response !== undefined && { response: response ?? undefined }),
  };
  const oldDbSpl = old[ear].fullScaleDbSpl;
  const was = oldDbSpl === undefined ? '' : `, and was ${formatNumber(oldDbSpl, 2)}`;
  const details = [
    level && `full scale is ${formatNumber(level.fullScaleDbSpl, 2)} dB SPL${was}`,
    windowsVolume && `the Windows volume is ${describeVolume(windowsVolume)}`,
    response && `${correctionOf(calibratedEar)} corrected over ${describeRange(response)}`,
    response === null && 'no correction',
  ];
  const event = `${ear === 'left' ? 'Left' : 'Right'} ear, ${method}: ${details.filter(Boolean).join('; ')}.`;
  const rig = { ...old, ...(windowsVolume && { windowsVolume }), [ear]: calibratedEar };
  return parseRig(withEvent(level ? withOtherEarDoubted(rig, old, ear, now) : rig, now, event));
}

/** Returns a rig from a file as this PC takes it in. Its calibration was made elsewhere, and must be checked here. */
export function importedRig(given: Rig, now: Date): Rig {
  const reason = 'The rig was imported, and has not been checked on this PC.';
  const rig: Rig = { ...given, trigger: given.trigger && { ...given.trigger, headphonesSilent: undefined } };
  return withEvent(withEarsUnchecked(rig, reason, now), now, 'Imported from a file.');
}
