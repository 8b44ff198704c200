import { aliasRefusalMessage, followsSystem } from '../../shared/model/devices';
import { isAnyEarCalibrated, isCalibrated, UNCALIBRATED_CAP_DBFS, type Rig } from '../../shared/model/rig';
import { EARS, type ByEar, type Ear } from '../../shared/model/stimulus';
import type { Work } from '../../shared/util/pacing';
import { messageOf, Refusal } from '../../shared/util/refusal';
import { dbToGain, gainToDb, formatNumber } from '../../shared/util/units';
import {
  BLOCK_FRAMES,
  combineLevels,
  levelBounds,
  measureLevels,
  MeteredRenderer,
  SINE_CREST_DB,
  type Block,
  type EarLevels,
} from './measure-levels';
import { withGain, type Presentation } from './presentation';

/**
 * Why a sound is made. `listening` on an uncalibrated rig is held under the cap; `calibration` is
 * exempt from the cap, because nobody wears the headphones; a `file` goes to no device.
 */
export type Purpose = 'listening' | 'calibration' | 'file';

/** Rounding must not refuse a sound set exactly to a limit. */
const TOLERANCE_DB = 0.005;
const CLIPPING_TOLERANCE_DB = 1e-7;
/** As far above the cap as the default peak ceiling lies above the default ceiling. */
const UNCALIBRATED_PEAK_CAP_DBFS = UNCALIBRATED_CAP_DBFS + 25 - SINE_CREST_DB;

interface Violation {
  excessDb: number;
  cause: string;
}

/** Returns how far the levels lie above the cap for an uncalibrated rig. It is negative if they lie below. */
function overCapDb({ loudestDbFs, peakDbFs, cardLoudestDbFs, cardPeakDbFs }: EarLevels): number {
  const overPeakDb = Math.max(peakDbFs, cardPeakDbFs) - UNCALIBRATED_PEAK_CAP_DBFS;
  const overLevelDb = Math.max(loudestDbFs, cardLoudestDbFs) - UNCALIBRATED_CAP_DBFS;
  return Math.max(overLevelDb, overPeakDb);
}

/** Returns the limits that one ear's levels exceed: the two ceilings, clipping, and the uncalibrated cap. */
function violationsIn(ear: Ear, levels: EarLevels, rig: Rig | null, purpose: Purpose): Violation[] {
  const violations: Violation[] = [];
  const fullScaleDbSpl = rig?.[ear].fullScaleDbSpl;
  if (rig && fullScaleDbSpl !== undefined) {
    const loudestDbSpl = levels.loudestDbFs + fullScaleDbSpl;
    const overCeilingDb = loudestDbSpl - rig.ceilingDbSpl;
    if (overCeilingDb > TOLERANCE_DB) {
      const cause = `its loudest 50 ms reach ${formatNumber(loudestDbSpl, 2)} dB SPL in the ${ear} ear, over the rig’s ceiling of ${rig.ceilingDbSpl} dB SPL`;
      violations.push({ excessDb: overCeilingDb, cause });
    }
    const peakDbSpl = levels.peakDbFs + SINE_CREST_DB + fullScaleDbSpl;
    const overPeakCeilingDb = peakDbSpl - rig.peakCeilingDbSpl;
    if (overPeakCeilingDb > TOLERANCE_DB) {
      const cause = `it peaks at ${formatNumber(peakDbSpl, 2)} dB SPL in the ${ear} ear, over the rig’s peak ceiling of ${rig.peakCeilingDbSpl} dB SPL`;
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

export interface CheckOptions extends Work {
  rig: Rig | null;
  purpose: Purpose;
  /** How much of an endless or streamed sound is checked before it starts. The rest is checked as it plays. */
  aheadFrames?: number;
  /** Lets an uncalibrated audition be turned down to the cap, which `heldDb` then reports. */
  mayAttenuate?: boolean;
  /** Set if nobody reads `levels`. A long sound whose upper bounds are safe then passes without being measured. */
  mayUseBounds?: boolean;
}

/** A sound that has passed the safety check. Playback and WAV export take nothing else. */
export class CheckedSound {
  /** The levels of the blocks that have been made for playing, and those of the trial that is added to them. */
  private playedLevels: ByEar<EarLevels> | undefined;
  private trialLevels: ByEar<EarLevels> | undefined;

  private constructor(
    private readonly sound: Presentation,
    /** The blocks that were checked, or null for a long sound. */
    readonly kept: readonly Block[] | null,
    readonly purpose: Purpose,
    /** The rig that it was checked for, and the only one that it plays on. */
    readonly rig: Rig | null,
    readonly levels: ByEar<EarLevels>,
    /** How far it was turned down to stay under the cap of an uncalibrated rig, in dB. */
    readonly heldDb: number,
  ) {}

  /**
   * Measures a sound, and returns it as checked. Rejects with a Refusal if it breaks a limit or the rig does
   * not suit it.
   */
  static async check(sound: Presentation, options: CheckOptions, heldDb = 0): Promise<CheckedSound> {
    const { rig, purpose, aheadFrames = sound.frames } = options;
    requireRigUsable(rig, sound.sampleRateHz, purpose);
    if (sound.trigger && rig && !rig.trigger) {
      throw new Refusal(
        `The rig "${rig.name}" has no trigger channel. Give it one, or turn the trigger off.`,
      );
    }
    const bounds = options.mayUseBounds ? levelBounds(sound) : null;
    if (bounds && isSafe(bounds, rig, purpose)) {
      return new CheckedSound(sound, null, purpose, rig, bounds, heldDb);
    }
    const { levels, kept } = await measureLevels(sound, options, Math.min(aheadFrames, sound.frames));
    const overDb = Math.max(overCapDb(levels.left), overCapDb(levels.right));
    if (options.mayAttenuate && !isCalibrated(rig) && overDb > 0) {
      // The rest of a loop may be slightly louder than the part that was measured.
      const attenuationDb = overDb + (sound.frames === Infinity ? 0.5 : 0);
      return CheckedSound.check(
        withGain(sound, dbToGain(-attenuationDb)),
        { ...options, mayAttenuate: false },
        attenuationDb,
      );
    }
    requireSafe(levels, rig, purpose);
    const isWhollyChecked = aheadFrames >= sound.frames;
    return new CheckedSound(sound, isWhollyChecked ? kept : null, purpose, rig, levels, heldDb);
  }

  get sampleRateHz(): number {
    return this.sound.sampleRateHz;
  }

  get frames(): number {
    return this.sound.frames;
  }

  /**
   * For a background: throws a Refusal if its sum with this trial could break a limit. Its later blocks are then
   * checked together with the trial, so the sum is safe whenever the trial starts.
   */
  allowTrial(trial: CheckedSound): void {
    const levelsSoFar = combineLevels(this.levels, this.playedLevels ?? this.levels, Math.max);
    requireSafeTogether(trial.levels, levelsSoFar, this.rig);
    this.trialLevels = trial.levels;
  }

  /** Yields the samples. A block that is rendered anew is checked again first, which may throw a Refusal. */
  *blocks(): Generator<Block> {
    if (this.kept) return yield* this.kept;
    const renderer = new MeteredRenderer(this.sound);
    for (let start = 0; start < this.frames; start += BLOCK_FRAMES) {
      const block = renderer.block(start);
      this.playedLevels = renderer.levels();
      requireSafe(this.playedLevels, this.rig, this.purpose);
      if (this.trialLevels) requireSafeTogether(this.trialLevels, this.playedLevels, this.rig);
      yield block;
    }
  }
}
