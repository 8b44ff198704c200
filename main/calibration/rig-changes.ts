import { changedSettings } from '../../shared/api/calibration';
import { describeDevice, mayBeRenamed, sameDevice } from '../../shared/model/devices';
import { hostApiOf, WASAPI } from '../../shared/model/host-apis';
import {
  correctionOf,
  isAnyEarCalibrated,
  rangeHz,
  rigSchema,
  type DeviceId,
  type ResponsePoint,
  type Rig,
} from '../../shared/model/rig';
import { EARS, type Ear } from '../../shared/model/stimulus';
import { describeVolume, type WindowsVolume } from '../../shared/model/windows-volume';
import { Refusal } from '../../shared/util/refusal';
import { formatNumber } from '../../shared/util/units';
import { describeIssue } from '../../shared/util/validation';
import { curveOf, unwrapDeg } from './response';
import { requireRigUsable } from './safety';

/** Returns the candidate as a rig, with defaults filled in. Throws a Refusal that names its first fault. */
export function parseRig(candidate: unknown): Rig {
  const result = rigSchema.safeParse(candidate);
  if (result.success) return result.data;
  throw new Refusal(`${describeIssue(result.error.issues[0], candidate)}.`);
}

/** Returns a copy of the rig with an entry added to its history. */
export function withEvent(rig: Rig, now: Date, event: string): Rig {
  return { ...rig, history: [...rig.history, { at: now.toISOString(), event }] };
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
  const { fullScaleDbSpl, channel } = old[ear];
  if (fullScaleDbSpl === undefined) return cleared;
  const volume = old.windowsVolume ? `, at a Windows volume of ${describeVolume(old.windowsVolume)}` : '';
  const was = `${formatNumber(fullScaleDbSpl, 2)} dB SPL at full scale, on channel ${channel} of ${describeDevice(old.device)}${volume}`;
  return withEvent(cleared, now, `The ${ear} ear’s calibration (${was}) was cleared ${cause}.`);
}

/** Clears both ears, and with them the stored Windows volume. The history keeps the old levels. */
export function clearCalibration(old: Rig, now: Date): Rig {
  let rig = old;
  for (const ear of EARS) rig = withEarCleared(rig, old, ear, 'on request', now);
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
function invalidatesBothEars(old: Rig, revised: Rig): boolean {
  return (
    !sameDevice(old.device, revised.device) ||
    Boolean(old.exclusive) !== Boolean(revised.exclusive) ||
    (old.sampleRateHz ?? revised.sampleRateHz) !== revised.sampleRateHz ||
    old.referenceHz !== revised.referenceHz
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
    exclusive: undefined,
    cardBits: undefined,
    referenceThresholds: undefined,
    ...fields,
  };
  rig = withCeilingsLogged(rig, old, raiseConfirmed, now);
  rig = withThresholdsLogged(rig, old, now);
  const clearsBothEars = invalidatesBothEars(old, rig);
  for (const ear of EARS) {
    if (!clearsBothEars && channels[ear] === old[ear].channel) continue;
    rig = { ...rig, [ear]: { ...rig[ear], channel: channels[ear] } };
    rig = withEarCleared(rig, old, ear, 'by a change of card, mode, channel, rate or reference', now);
  }
  return parseRig(rig);
}

function describeRange(points: ResponsePoint[]): string {
  const [lowHz, highHz] = rangeHz(points);
  return `${formatNumber(lowHz)}–${formatNumber(highHz)} Hz`;
}

export interface EarCalibration {
  method: string;
  /** The level that a full-scale sine gives at the reference, and the signal level that it was found at. */
  level?: { fullScaleDbSpl: number; calibrationDbFs: number };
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
  { method, level, windowsVolume, response }: EarCalibration,
  now: Date,
): Rig {
  requireRigUsable(old, old.sampleRateHz ?? 0, 'calibration');
  const calibratedEar = {
    ...old[ear],
    ...(level && { ...level, calibratedAt: now.toISOString() }),
    ...(response !== undefined && { response: response ?? undefined }),
  };
  const details = [
    level && `full scale is ${formatNumber(level.fullScaleDbSpl, 2)} dB SPL`,
    windowsVolume && `the Windows volume is ${describeVolume(windowsVolume)}`,
    response && `${correctionOf(calibratedEar)} corrected over ${describeRange(response)}`,
    response === null && 'no correction',
  ];
  const event = `${ear === 'left' ? 'Left' : 'Right'} ear, ${method}: ${details.filter(Boolean).join('; ')}.`;
  return parseRig(
    withEvent({ ...old, ...(windowsVolume && { windowsVolume }), [ear]: calibratedEar }, now, event),
  );
}

/**
 * Returns the median slope of the phase, over the frequencies at which the gain is within 20 dB of the
 * reference. A notch or a noisy end would bias a mean.
 */
function bulkSlopeDegPerHz(points: ResponsePoint[], phasesDeg: number[], referenceDb: number): number {
  const allSpans = points.slice(1).map((point, i) => {
    const widthHz = point.frequencyHz - points[i].frequencyHz;
    return { widthHz, slope: (phasesDeg[i + 1] - phasesDeg[i]) / widthHz, gainDb: point.gainDb };
  });
  const spans = allSpans.filter((span) => Math.abs(span.gainDb - referenceDb) <= 20);
  spans.sort((a, b) => a.slope - b.slope);
  let remainingHz = spans.reduce((total, span) => total + span.widthHz, 0) / 2;
  for (const span of spans) {
    remainingHz -= span.widthHz;
    if (remainingHz <= 0) return span.slope;
  }
  return 0;
}

/**
 * Converts a curve from a file to the form that a rig stores: sorted, with gains relative to `referenceDb`,
 * the gain at the reference. Throws a Refusal if it has under two points or does not cover the reference.
 */
export function storableResponse(
  raw: readonly ResponsePoint[],
  referenceHz: number,
  phase: 'drop' | 'keep' | 'remove delay',
): { response: ResponsePoint[]; referenceDb: number } {
  const points = raw
    .filter((point) => point.frequencyHz > 0)
    .toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  if (points.length < 2) throw new Refusal('A response needs at least two frequencies.');
  const [lowHz, highHz] = rangeHz(points);
  if (referenceHz < lowHz || referenceHz > highHz) {
    throw new Refusal(`The curve covers ${describeRange(points)}, and must include ${referenceHz} Hz.`);
  }
  const referenceDb = curveOf(points).gainDb(referenceHz);
  const givenDeg = points.map((point) => point.phaseDeg ?? NaN);
  const hasPhase = phase !== 'drop' && !givenDeg.some(Number.isNaN);
  const isWrapped =
    givenDeg.every((deg) => deg >= -180 && deg <= 180) || givenDeg.every((deg) => deg >= 0 && deg <= 360);
  const phasesDeg = isWrapped && phase === 'remove delay' ? unwrapDeg(givenDeg) : givenDeg;
  const slopeDegPerHz =
    hasPhase && phase === 'remove delay' ? bulkSlopeDegPerHz(points, phasesDeg, referenceDb) : 0;
  const response = points.map(({ frequencyHz, gainDb }, i) => ({
    frequencyHz,
    gainDb: Number((gainDb - referenceDb).toFixed(4)),
    ...(hasPhase && { phaseDeg: Number((phasesDeg[i] - slopeDegPerHz * frequencyHz).toFixed(3)) }),
  }));
  return { response, referenceDb };
}
