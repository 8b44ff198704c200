import { aliasRefusal, followsSystem } from '../../shared/model/devices';
import { hasCalibration, isCalibrated, UNCALIBRATED_CAP_DBFS, type Rig } from '../../shared/model/rig';
import { byEar, EARS, type ByEar, type Ear } from '../../shared/model/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { dbToGain, powerToDb, formatNumber } from '../../shared/util/units';
import { read } from '../dsp/signal';
import { Meter } from './meter';
import { attenuated, type Presentation } from './presentation';

/**
 * Why a sound is made. `listening` on an uncalibrated rig is held under the cap; `calibration` is
 * exempt from the cap, because nobody wears the headphones; a `file` goes to no device.
 */
export type Purpose = 'listening' | 'calibration' | 'file';

export interface EarLevels {
  loudestDbFs: number;
  peakDbFs: number;
  cardLoudestDbFs: number;
  cardPeakDbFs: number;
}

/** Interleaved left and right samples, and the trigger's, for a stretch of frames. */
export interface Block {
  stereo: Float32Array;
  trigger: Float32Array | null;
}

const BLOCK_FRAMES = 16_384;
/** A sound up to this long is kept from its check; a longer one is made again as it plays. */
const KEPT_FRAMES = 2 ** 20;
/** Rounding must not refuse a sound set exactly to a limit. */
const SLACK_DB = 0.005;
const CLIPPING_SLACK_DB = 1e-7;
/** The peak of a sine lies this far above its level. */
const SINE_CREST_DB = powerToDb(2);
/** As far above the cap as the default peak ceiling lies above the default ceiling. */
const UNCALIBRATED_PEAK_CAP_DBFS = UNCALIBRATED_CAP_DBFS + 25 - SINE_CREST_DB;

/** Renders blocks and meters every sample that it hands out. */
class MeteredRender {
  private readonly atEar: ByEar<Meter>;
  private readonly atCard: ByEar<Meter>;

  constructor(private readonly sound: Presentation) {
    this.atEar = byEar(() => new Meter(sound.sampleRateHz));
    this.atCard = sound.card === sound.ear ? this.atEar : byEar(() => new Meter(sound.sampleRateHz));
  }

  block(startFrame: number): Block {
    const { ear: wanted, card, trigger } = this.sound;
    const frames = Math.min(BLOCK_FRAMES, this.sound.frames - startFrame);
    const stereo = new Float32Array(2 * frames);
    EARS.forEach((ear, lane) => {
      const samples = read(card[ear], startFrame, frames);
      this.atCard[ear].push(samples);
      if (card !== wanted) this.atEar[ear].push(read(wanted[ear], startFrame, frames));
      if (!this.atCard[ear].finite || !this.atEar[ear].finite) {
        throw new Refusal('The sound holds samples that are not numbers. Check its values and its file.');
      }
      for (let i = 0; i < frames; i++) stereo[2 * i + lane] = samples[i];
    });
    return { stereo, trigger: trigger ? Float32Array.from(read(trigger, startFrame, frames)) : null };
  }

  levels(): ByEar<EarLevels> {
    return byEar((ear) => ({
      loudestDbFs: this.atEar[ear].loudestDbFs,
      peakDbFs: this.atEar[ear].peakDbFs,
      cardLoudestDbFs: this.atCard[ear].loudestDbFs,
      cardPeakDbFs: this.atCard[ear].peakDbFs,
    }));
  }
}

interface Breach {
  excessDb: number;
  cause: string;
}

function overCapDb({ loudestDbFs, peakDbFs, cardLoudestDbFs, cardPeakDbFs }: EarLevels): number {
  const overPeakDb = Math.max(peakDbFs, cardPeakDbFs) - UNCALIBRATED_PEAK_CAP_DBFS;
  return Math.max(Math.max(loudestDbFs, cardLoudestDbFs) - UNCALIBRATED_CAP_DBFS, overPeakDb);
}

function breachesIn(ear: Ear, levels: EarLevels, rig: Rig | null, purpose: Purpose): Breach[] {
  const breaches: Breach[] = [];
  const judge = (excessDb: number, slackDb: number, cause: () => string): void => {
    if (excessDb > slackDb) breaches.push({ excessDb, cause: cause() });
  };
  const fullScaleDbSpl = rig?.[ear].fullScaleDbSpl;
  if (rig && fullScaleDbSpl !== undefined) {
    const loudest = levels.loudestDbFs + fullScaleDbSpl;
    const peak = levels.peakDbFs + SINE_CREST_DB + fullScaleDbSpl;
    judge(
      loudest - rig.ceilingDbSpl,
      SLACK_DB,
      () =>
        `its loudest 50 ms reach ${formatNumber(loudest, 2)} dB SPL in the ${ear} ear, over the rig’s ceiling of ${rig.ceilingDbSpl} dB SPL`,
    );
    judge(
      peak - rig.peakCeilingDbSpl,
      SLACK_DB,
      () =>
        `it peaks at ${formatNumber(peak, 2)} dB SPL in the ${ear} ear, over the rig’s peak ceiling of ${rig.peakCeilingDbSpl} dB SPL`,
    );
  }
  judge(
    levels.cardPeakDbFs,
    CLIPPING_SLACK_DB,
    () =>
      `it would clip, with a peak ${formatNumber(levels.cardPeakDbFs, 2)} dB over full scale in the ${ear} channel`,
  );
  if (purpose === 'listening' && !isCalibrated(rig)) {
    judge(
      overCapDb(levels),
      SLACK_DB,
      () => `it passes the cap of ${UNCALIBRATED_CAP_DBFS} dBFS for an uncalibrated rig`,
    );
  }
  return breaches;
}

/** True if these levels break no limit. */
export function isSafe(levels: ByEar<EarLevels>, rig: Rig | null, purpose: Purpose): boolean {
  return EARS.every((ear) => breachesIn(ear, levels[ear], rig, purpose).length === 0);
}

/** Refuses levels that break a limit, and names each kind of breach. */
export function requireSafe(levels: ByEar<EarLevels>, rig: Rig | null, purpose: Purpose): void {
  const worstOf = (breaches: Breach[]): number => Math.max(0, ...breaches.map((breach) => breach.excessDb));
  const [left, right] = EARS.map((ear) => breachesIn(ear, levels[ear], rig, purpose));
  const breaches = worstOf(right) > worstOf(left) ? right : left;
  if (breaches.length === 0) return;
  const lowerDb = Math.max(0.1, Math.ceil(worstOf(breaches) * 10 - 1e-6) / 10);
  const causes = breaches.map((breach) => breach.cause).join(', and ');
  throw new Refusal(`Too loud: ${causes}. Lower the level by ${lowerDb} dB or more.`, { field: 'levelDb' });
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
  const calibrating = purpose === 'calibration' || hasCalibration(rig);
  if (purpose !== 'file' && calibrating && followsSystem(rig.device)) {
    throw new Refusal(aliasRefusal(rig.device));
  }
}

/** Measures a sound from first sample to last; a loop, over `frames`. */
export async function measure(
  sound: Presentation,
  work: Work = {},
  frames: number = sound.frames,
): Promise<{ levels: ByEar<EarLevels>; kept: Block[] | null }> {
  const render = new MeteredRender(sound);
  const kept: Block[] | null = sound.frames <= KEPT_FRAMES ? [] : null;
  const checkpoint = makeCheckpoint(work);
  for (let start = 0; start < frames; start += BLOCK_FRAMES) {
    await checkpoint(start / frames);
    const block = render.block(start);
    kept?.push(block);
  }
  return { levels: render.levels(), kept };
}

export interface CheckOptions extends Work {
  rig: Rig | null;
  purpose: Purpose;
  /** How much of an endless or streamed sound is checked before it starts. The rest is checked as it plays. */
  aheadFrames?: number;
  /** Lets an uncalibrated audition be turned down to the cap, which `heldDb` then reports. */
  mayAttenuate?: boolean;
}

/** A sound that has passed the safety check. Playback and WAV export take nothing else. */
export class CheckedSound {
  private constructor(
    private readonly sound: Presentation,
    private readonly kept: Block[] | null,
    readonly purpose: Purpose,
    /** The rig that it was cleared for, and the only one that it plays on. */
    readonly rig: Rig | null,
    readonly levels: ByEar<EarLevels>,
    readonly heldDb: number,
  ) {}

  static async check(sound: Presentation, options: CheckOptions, heldDb = 0): Promise<CheckedSound> {
    const { rig, purpose, aheadFrames = sound.frames } = options;
    requireRigUsable(rig, sound.sampleRateHz, purpose);
    if (sound.trigger && rig && !rig.trigger) {
      throw new Refusal(
        `The rig "${rig.name}" has no trigger channel. Give it one, or turn the trigger off.`,
      );
    }
    const { levels, kept } = await measure(sound, options, Math.min(aheadFrames, sound.frames));
    const overDb = Math.max(overCapDb(levels.left), overCapDb(levels.right));
    if (options.mayAttenuate && !isCalibrated(rig) && overDb > 0) {
      // What is still to come of a loop may be a shade louder than what was measured.
      const downDb = overDb + (sound.frames === Infinity ? 0.5 : 0);
      return CheckedSound.check(
        attenuated(sound, dbToGain(-downDb)),
        { ...options, mayAttenuate: false },
        downDb,
      );
    }
    requireSafe(levels, rig, purpose);
    return new CheckedSound(sound, aheadFrames >= sound.frames ? kept : null, purpose, rig, levels, heldDb);
  }

  get sampleRateHz(): number {
    return this.sound.sampleRateHz;
  }

  get frames(): number {
    return this.sound.frames;
  }

  /** The samples. Whatever is made anew is judged again before it is handed out. */
  *blocks(): Generator<Block> {
    if (this.kept) return yield* this.kept;
    const render = new MeteredRender(this.sound);
    for (let start = 0; start < this.frames; start += BLOCK_FRAMES) {
      const block = render.block(start);
      requireSafe(render.levels(), this.rig, this.purpose);
      yield block;
    }
  }
}
