// The third stage of a sound. It judges the card's samples as they come out of the rig's response, and trusts
// nothing that the design or the correction says of them.
import { isCalibrated, type Rig } from '../../../shared/model/rigs/rig';
import { byEar, EARS, type ByEar } from '../../../shared/model/stimuli/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { dbToGain, formatNumber } from '../../../shared/util/units';
import type { Signal } from '../../dsp/signal';
import { loadHeadphoneModels, type HeadphoneModels } from './arrival';
import {
  BLOCK_FRAMES,
  combineLevels,
  levelBounds,
  measureLevels,
  MeteredRenderer,
  signalOfBlocks,
  type Block,
  type EarLevels,
  type Measurement,
} from './measure-levels';
import { withGain, type Presentation } from '../presentation';
import {
  isSafe,
  overCapDb,
  requireRigUsable,
  requireSafe,
  requireSafeTogether,
  type Purpose,
} from './safety';

/** The loudest 50 ms at the ear may differ from those of the design by this much. */
const ARRIVAL_TOLERANCE_DB = 0.5;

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

function requireAsDesigned({ levels, designedDbFs }: Measurement): void {
  for (const ear of EARS) {
    const { loudestDbFs } = levels[ear];
    const errorDb = loudestDbFs === designedDbFs[ear] ? 0 : loudestDbFs - designedDbFs[ear];
    if (Math.abs(errorDb) <= ARRIVAL_TOLERANCE_DB) continue;
    throw new Refusal(
      `It would reach the ${ear} ear ${formatNumber(Math.abs(errorDb))} dB ${errorDb > 0 ? 'louder' : 'softer'} than ` +
        'designed, because the headphones’ response cannot be corrected well enough for it. Make it or its ramps ' +
        'longer, or keep it away from the response’s deepest notches.',
    );
  }
}

/** A sound that has passed the safety check. Playback and WAV export take nothing else. */
export class CheckedSound {
  /** The levels of the blocks that have been made for playing, and those of the trial that is added to them. */
  private playedLevels: ByEar<EarLevels> | undefined;
  private trialLevels: ByEar<EarLevels> | undefined;

  private constructor(
    private readonly sound: Presentation,
    private readonly headphones: HeadphoneModels,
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
   * Measures a sound, and returns it as checked. Rejects with a Refusal if it breaks a limit, would not arrive
   * as designed, or does not suit the rig.
   */
  static async check(sound: Presentation, options: CheckOptions, heldDb = 0): Promise<CheckedSound> {
    const { rig, purpose, aheadFrames = sound.frames } = options;
    requireRigUsable(rig, sound.sampleRateHz, purpose);
    if (sound.trigger && rig && !rig.trigger) {
      throw new Refusal(
        `The rig "${rig.name}" has no trigger channel. Give it one, or turn the trigger off.`,
      );
    }
    const headphones = await loadHeadphoneModels(rig, sound.sampleRateHz);
    const bounds = options.mayUseBounds ? levelBounds(sound) : null;
    if (bounds && isSafe(bounds, rig, purpose)) {
      return new CheckedSound(sound, headphones, null, purpose, rig, bounds, heldDb);
    }
    await sound.prepareUntil?.(aheadFrames);
    const measurement = await measureLevels(sound, headphones, options, Math.min(aheadFrames, sound.frames));
    const { levels, kept } = measurement;
    const isWhollyChecked = aheadFrames >= sound.frames;
    // The measured start of a playlist can end within a sound. Each of its sounds is compared before the run.
    const isComparable = isWhollyChecked || sound.frames === Infinity;
    if (isComparable && !sound.mayDifferFromDesign) requireAsDesigned(measurement);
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
    return new CheckedSound(sound, headphones, isWhollyChecked ? kept : null, purpose, rig, levels, heldDb);
  }

  get sampleRateHz(): number {
    return this.sound.sampleRateHz;
  }

  get frames(): number {
    return this.sound.frames;
  }

  /** What leaves the card. It is read from the checked blocks if those were kept, which saves making it again. */
  get card(): ByEar<Signal> {
    const { kept } = this;
    return kept ? byEar((ear) => signalOfBlocks(kept, ear)) : this.sound.card;
  }

  get leadFrames(): number {
    return this.sound.leadFrames;
  }

  get tailFrames(): number {
    return this.sound.tailFrames;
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

  /** Returns a promise to wait for before the block at this frame is taken, or null if it can be taken at once. */
  prepareBlock(startFrame: number): Promise<void> | null {
    return this.kept ? null : (this.sound.prepareUntil?.(startFrame + BLOCK_FRAMES) ?? null);
  }

  /** Yields the samples. A block that is rendered anew is checked again first, which may throw a Refusal. */
  *blocks(): Generator<Block> {
    if (this.kept) return yield* this.kept;
    const renderer = new MeteredRenderer(this.sound, this.headphones);
    for (let start = 0; start < this.frames; start += BLOCK_FRAMES) {
      const block = renderer.block(start);
      this.playedLevels = renderer.levels();
      requireSafe(this.playedLevels, this.rig, this.purpose);
      if (this.trialLevels) requireSafeTogether(this.trialLevels, this.playedLevels, this.rig);
      yield block;
    }
  }
}
