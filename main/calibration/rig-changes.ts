import { changedSettings } from '../../shared/api/calibration';
import { describeDevice, mayBeRenamed, sameDevice } from '../../shared/model/devices';
import { hostApiOf, WASAPI } from '../../shared/model/host-apis';
import {
  correctionOf,
  hasCalibration,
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

export function validRig(candidate: unknown): Rig {
  const result = rigSchema.safeParse(candidate);
  if (result.success) return result.data;
  throw new Refusal(`${describeIssue(result.error.issues[0], candidate)}.`);
}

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
  if (!hasCalibration(cleared)) cleared.windowsVolume = undefined;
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
  return validRig(rig);
}

/** Follows a card that Windows has renamed, and keeps the calibration. Refuses any other change of name. */
export function followRenamedCard(old: Rig, device: DeviceId, now: Date): Rig {
  const [from, to] = [describeDevice(old.device), describeDevice(device)];
  if (!mayBeRenamed(old.device, device)) throw new Refusal(`${to} is not a new name of ${from}.`);
  const event = `The operator confirmed that ${to} is the card that was called ${from}. The calibration was kept.`;
  return validRig(withEvent({ ...old, device }, now, event));
}

/** Applies new settings. A change that voids an ear's calibration clears it; a higher ceiling needs consent. */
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
  let rig: Rig = {
    ...old,
    trigger: undefined,
    microphone: undefined,
    exclusive: undefined,
    cardBits: undefined,
    ...fields,
  };
  for (const [field, words] of [
    ['ceilingDbSpl', 'Ceiling'],
    ['peakCeilingDbSpl', 'Peak ceiling'],
  ] as const) {
    if (rig[field] > old[field] && !raiseConfirmed) throw new Refusal('Raising a ceiling must be confirmed.');
    if (rig[field] !== old[field]) {
      rig = withEvent(rig, now, `${words} changed from ${old[field]} to ${rig[field]} dB SPL.`);
    }
  }
  const newChain =
    !sameDevice(old.device, rig.device) ||
    Boolean(old.exclusive) !== Boolean(rig.exclusive) ||
    (old.sampleRateHz ?? rig.sampleRateHz) !== rig.sampleRateHz ||
    old.referenceHz !== rig.referenceHz;
  for (const ear of EARS) {
    if (!newChain && channels[ear] === old[ear].channel) continue;
    rig = { ...rig, [ear]: { ...rig[ear], channel: channels[ear] } };
    rig = withEarCleared(rig, old, ear, 'by a change of card, mode, channel, rate or reference', now);
  }
  return validRig(rig);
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

export function calibrateEar(
  old: Rig,
  ear: Ear,
  { method, level, windowsVolume, response }: EarCalibration,
  now: Date,
): Rig {
  requireRigUsable(old, old.sampleRateHz ?? 0, 'calibration');
  const next = {
    ...old[ear],
    ...(level && { ...level, calibratedAt: now.toISOString() }),
    ...(response !== undefined && { response: response ?? undefined }),
  };
  const facts = [
    level && `full scale is ${formatNumber(level.fullScaleDbSpl, 2)} dB SPL`,
    windowsVolume && `the Windows volume is ${describeVolume(windowsVolume)}`,
    response &&
      `${correctionOf(next)} corrected over ${rangeHz(response)
        .map((hz) => formatNumber(hz))
        .join('–')} Hz`,
    response === null && 'no correction',
  ];
  const event = `${ear === 'left' ? 'Left' : 'Right'} ear, ${method}: ${facts.filter(Boolean).join('; ')}.`;
  return validRig(withEvent({ ...old, ...(windowsVolume && { windowsVolume }), [ear]: next }, now, event));
}

/** The slope of the phase, where the response is within 20 dB of its level at the reference. */
function bulkSlopeDegPerHz(points: ResponsePoint[], phasesDeg: number[], referenceDb: number): number {
  const spans = points
    .slice(1)
    .map((point, i) => {
      const widthHz = point.frequencyHz - points[i].frequencyHz;
      return { widthHz, slope: (phasesDeg[i + 1] - phasesDeg[i]) / widthHz, gainDb: point.gainDb };
    })
    .filter((span) => Math.abs(span.gainDb - referenceDb) <= 20)
    .sort((a, b) => a.slope - b.slope);
  // The median over frequency, which a notch or a noisy end cannot pull.
  let remainingHz = spans.reduce((total, span) => total + span.widthHz, 0) / 2;
  return spans.find((span) => (remainingHz -= span.widthHz) <= 0)?.slope ?? 0;
}

/** A curve as a file gives it, in the form that a rig stores: gains from the reference, and no bulk delay. */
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
    throw new Refusal(
      `The curve covers ${formatNumber(lowHz)}–${formatNumber(highHz)} Hz, and must include ${referenceHz} Hz.`,
    );
  }
  const referenceDb = curveOf(points).gainDb(referenceHz);
  const givenDeg = points.map((point) => point.phaseDeg ?? NaN);
  const hasPhase = phase !== 'drop' && !givenDeg.some(Number.isNaN);
  const wrapped =
    givenDeg.every((deg) => deg >= -180 && deg <= 180) || givenDeg.every((deg) => deg >= 0 && deg <= 360);
  const phasesDeg = wrapped && phase === 'remove delay' ? unwrapDeg(givenDeg) : givenDeg;
  const slope = hasPhase && phase === 'remove delay' ? bulkSlopeDegPerHz(points, phasesDeg, referenceDb) : 0;
  const response = points.map(({ frequencyHz, gainDb }, i) => ({
    frequencyHz,
    gainDb: Number((gainDb - referenceDb).toFixed(4)),
    ...(hasPhase && { phaseDeg: Number((phasesDeg[i] - slope * frequencyHz).toFixed(3)) }),
  }));
  return { response, referenceDb };
}
