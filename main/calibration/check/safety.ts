// The limits that a sound must keep.
import { aliasRefusalMessage, followsSystem } from '../../../shared/model/rigs/devices';
import {
  isAnyEarCalibrated,
  isCalibrated,
  UNCALIBRATED_CAP_DBFS,
  type Rig,
} from '../../../shared/model/rigs/rig';
import { EARS, otherEarOf, type ByEar, type Ear } from '../../../shared/model/stimuli/stimulus';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { dbToGain, gainToDb, formatNumber } from '../../../shared/util/units';
import { combineLevels, SINE_CREST_DB, type EarLevels } from './measure-levels';

/**
 * Why a sound is made. `listening` on an uncalibrated rig is held under the cap; `calibration` is
 * exempt from the cap, because nobody wears the headphones; a `file` goes to no device.
 */
export type Purpose = 'listening' | 'calibration' | 'file';

/** Rounding must not refuse a sound set exactly to a limit. */
const TOLERANCE_DB = 0.005;
/** Behind a response, the filter that gives the level at the ear has a small error of its own. */
const RESPONSE_TOLERANCE_DB = 0.03;
const CLIPPING_TOLERANCE_DB = 1e-7;
/** As far above the cap as the default peak ceiling lies above the default ceiling. */
const UNCALIBRATED_PEAK_CAP_DBFS = UNCALIBRATED_CAP_DBFS + 25 - SINE_CREST_DB;

interface Violation {
  excessDb: number;
  cause: string;
}

/** Returns how far the levels lie above the cap for an uncalibrated rig. It is negative if they lie below. */
export function overCapDb({ loudestDbFs, peakDbFs, cardLoudestDbFs, cardPeakDbFs }: EarLevels): number {
  const overPeakDb = Math.max(peakDbFs, cardPeakDbFs) - UNCALIBRATED_PEAK_CAP_DBFS;
  const overLevelDb = Math.max(loudestDbFs, cardLoudestDbFs) - UNCALIBRATED_CAP_DBFS;
  return Math.max(overLevelDb, overPeakDb);
}

/** Returns the ear whose calibration says how loud this one is: itself, or if it has none, the other one. */
export function judgingEarOf(rig: Rig, ear: Ear): Ear {
  return rig[ear].fullScaleDbSpl === undefined ? otherEarOf(ear) : ear;
}

/** Whatever a failed check has found in one ear may hold for the other too. */
function largestDriftDb(rig: Rig): number {
  return Math.max(...EARS.map((ear) => rig[ear].doubt?.louderDb ?? 0));
}

/** Returns the limits that one ear's levels exceed: the two ceilings, clipping, and the uncalibrated cap. */
function violationsIn(ear: Ear, levels: EarLevels, rig: Rig | null, purpose: Purpose): Violation[] {
  const violations: Violation[] = [];
  const fullScaleDbSpl = rig?.[judgingEarOf(rig, ear)].fullScaleDbSpl;
  if (rig && fullScaleDbSpl !== undefined) {
    const toleranceDb = rig[ear].response ? RESPONSE_TOLERANCE_DB : TOLERANCE_DB;
    const proviso = judgingEarOf(rig, ear) === ear ? '' : ` if that is like the ${otherEarOf(ear)} one`;
    const driftDb = purpose === 'listening' ? largestDriftDb(rig) : 0;
    const loudestDbSpl = levels.loudestDbFs + fullScaleDbSpl + driftDb;
    const overCeilingDb = loudestDbSpl - rig.ceilingDbSpl;
    if (overCeilingDb > toleranceDb) {
      const digits = rig[ear].response && overCeilingDb > 0.1 ? 1 : 2;
      const cause = `its loudest 50 ms reach ${formatNumber(loudestDbSpl, digits)} dB SPL in the ${ear} ear${proviso}, over the rig’s ceiling of ${rig.ceilingDbSpl} dB SPL`;
      violations.push({ excessDb: overCeilingDb, cause });
    }
    const peakDbSpl = levels.peakDbFs + SINE_CREST_DB + fullScaleDbSpl + driftDb;
    const overPeakCeilingDb = peakDbSpl - rig.peakCeilingDbSpl;
    if (overPeakCeilingDb > toleranceDb) {
      const cause = `it peaks at ${formatNumber(peakDbSpl, 2)} dB SPL in the ${ear} ear${proviso}, over the rig’s peak ceiling of ${rig.peakCeilingDbSpl} dB SPL`;
      violations.push({ excessDb: overPeakCeilingDb, cause });
    }
  }
  if (levels.cardPeakDbFs > CLIPPING_TOLERANCE_DB) {
    const cause = `it would clip, with a peak ${formatNumber(levels.cardPeakDbFs, 2)} dB over full scale in the ${ear} channel`;
    violations.push({ excessDb: levels.cardPeakDbFs, cause });
  }
  if (purpose === 'listening' && !isCalibrated(rig)) {
    const excessDb = overCapDb(levels);
    if (excessDb > TOLERANCE_DB) {
      const cause = `it passes the cap of ${UNCALIBRATED_CAP_DBFS} dBFS for an uncalibrated rig`;
      violations.push({ excessDb, cause });
    }
  }
  return violations;
}

/** True if these levels break no limit. */
export function isSafe(levels: ByEar<EarLevels>, rig: Rig | null, purpose: Purpose): boolean {
  return EARS.every((ear) => violationsIn(ear, levels[ear], rig, purpose).length === 0);
}

/** Throws a Refusal if the levels break a limit. It names each limit broken in the worse ear. */
export function requireSafe(levels: ByEar<EarLevels>, rig: Rig | null, purpose: Purpose): void {
  const largestExcessDb = (violations: Violation[]): number =>
    Math.max(0, ...violations.map((violation) => violation.excessDb));
  const [left, right] = EARS.map((ear) => violationsIn(ear, levels[ear], rig, purpose));
  const violations = largestExcessDb(right) > largestExcessDb(left) ? right : left;
  if (violations.length === 0) return;
  const lowerDb = Math.max(0.1, Math.ceil(largestExcessDb(violations) * 10 - 1e-6) / 10);
  const causes = violations.map((violation) => violation.cause).join(', and ');
  throw new Refusal(`Too loud: ${causes}. Lower the level by ${lowerDb} dB or more.`, { field: 'levelDb' });
}

/** Returns the highest levels that the sum of two sounds can have at any alignment, in dBFS. Silence is −∞. */
export function levelsTogether(a: ByEar<EarLevels>, b: ByEar<EarLevels>): ByEar<EarLevels> {
  return combineLevels(a, b, (aDb, bDb) => gainToDb(dbToGain(aDb) + dbToGain(bDb)));
}

/** Like `requireSafe`, for a trial's sum with a background. */
export function requireSafeTogether(
  trial: ByEar<EarLevels>,
  background: ByEar<EarLevels>,
  rig: Rig | null,
): void {
  try {
    requireSafe(levelsTogether(trial, background), rig, 'listening');
  } catch (error) {
    throw new Refusal(`The trial is judged as if it added in phase to the background. ${messageOf(error)}`);
  }
}

/** Refuses a rig whose calibration cannot hold for this use. */
export function requireRigUsable(rig: Rig | null, sampleRateHz: number, purpose: Purpose): void {
  if (!rig) return;
  if (rig.sampleRateHz !== undefined && rig.sampleRateHz !== sampleRateHz) {
    throw new Refusal(
      `The rig "${rig.name}" runs at ${rig.sampleRateHz} Hz, and the session at ${sampleRateHz} Hz. ` +
        `Change the session’s sample rate to ${rig.sampleRateHz} Hz, or calibrate a rig at ${sampleRateHz} Hz.`,
      { sampleRateHz: rig.sampleRateHz },
    );
  }
  const calibrating = purpose === 'calibration' || isAnyEarCalibrated(rig);
  if (purpose !== 'file' && calibrating && followsSystem(rig.device)) {
    throw new Refusal(aliasRefusalMessage(rig.device));
  }
}
