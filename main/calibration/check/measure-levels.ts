// Measures a sound where it leaves the card, and where it arrives behind the headphones.
import { byEar, EARS, type ByEar, type Ear } from '../../../shared/model/stimuli/stimulus';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { gainToDb, msToFrames, powerToDb } from '../../../shared/util/units';
import { keepingRecentBlocks } from '../../dsp/recent-blocks';
import { distinctRanges, type FrameRange } from '../../dsp/repetition';
import { factsOfSignal, factsOfSum, read, type Signal } from '../../dsp/signal';
import type { HeadphoneModel, HeadphoneModels } from './arrival';
import { Meter, WINDOW_MS } from './meter';
import type { Presentation } from '../presentation';

/** The first two are the levels at the ear. */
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

export interface Measurement {
  levels: ByEar<EarLevels>;
  /** The loudest 50 ms that each ear should get. */
  designedDbFs: ByEar<number>;
  /** The rendered blocks, or null for a long sound. */
  kept: Block[] | null;
}

export const BLOCK_FRAMES = 16_384;
/** A sound up to this long is kept from its check; a longer one is made again as it plays. */
const MAX_KEPT_FRAMES = 2 ** 20;
/** The peak of a sine lies this far above its level. */
export const SINE_CREST_DB = powerToDb(2);

/** Renders one ear's samples for the card, and measures them there, at the ear and in the design. */
class MeteredEar {
  private readonly card: Signal;
  private readonly arrival: Signal | undefined;
  private readonly atCard: Meter;
  private readonly atEar: Meter;
  private readonly inDesign: Meter;

  constructor(
    private readonly sound: Presentation,
    private readonly ear: Ear,
    private readonly headphone: HeadphoneModel | undefined,
  ) {
    const { card, design, sampleRateHz } = sound;
    // The headphone's filter reads ahead, and must get the very samples that are played.
    const keptBlocks = headphone ? 3 + Math.ceil((4 * headphone.marginFrames) / BLOCK_FRAMES) : 0;
    this.card = headphone ? keepingRecentBlocks(card[ear], BLOCK_FRAMES, keptBlocks) : card[ear];
    this.arrival = headphone?.arrivalOf(this.card);
    this.atCard = new Meter(sampleRateHz);
    this.atEar = headphone ? new Meter(sampleRateHz) : this.atCard;
    this.inDesign = design[ear] === card[ear] ? this.atCard : new Meter(sampleRateHz);
  }

  get designedDbFs(): number {
    return this.inDesign.loudestDbFs;
  }

  get levels(): EarLevels {
    // With no measured phase the true waveform is unknown, and its peak may be as high as the designed one.
    const isPeakUncertain = this.headphone?.hasPhase === false;
    return {
      loudestDbFs: this.atEar.loudestDbFs,
      peakDbFs: Math.max(this.atEar.peakDbFs, isPeakUncertain ? this.inDesign.peakDbFs : -Infinity),
      cardLoudestDbFs: this.atCard.loudestDbFs,
      cardPeakDbFs: this.atCard.peakDbFs,
    };
  }

  render(startFrame: number, frames: number): Float64Array {
    const samples = read(this.card, startFrame, frames);
    this.atCard.push(samples);
    if (this.inDesign !== this.atCard) {
      this.inDesign.push(read(this.sound.design[this.ear], startFrame, frames));
    }
    this.measureArrival(startFrame, startFrame + frames);
    if (this.atCard.finite && this.atEar.finite) return samples;
    throw new Refusal('The sound holds samples that are not numbers. Check its values and its file.');
  }

  /** The first and the last block include what the headphone puts before the sound and after it. */
  private measureArrival(startFrame: number, endFrame: number): void {
    if (!this.arrival || !this.headphone) return;
    const { marginFrames } = this.headphone;
    const fromFrame = startFrame === 0 ? 0 : startFrame + marginFrames;
    const toFrame = endFrame + (endFrame === this.sound.frames ? 2 : 1) * marginFrames;
    this.atEar.push(read(this.arrival, fromFrame, toFrame - fromFrame));
  }
}

/** Renders blocks, and measures every sample that it returns. */
export class MeteredRenderer {
  private readonly ears: ByEar<MeteredEar>;

  constructor(
    private readonly sound: Presentation,
    headphones: HeadphoneModels,
  ) {
    this.ears = byEar((ear) => new MeteredEar(sound, ear, headphones[ear]));
  }

  block(startFrame: number, endFrame: number = this.sound.frames): Block {
    const { trigger } = this.sound;
    const frames = Math.min(BLOCK_FRAMES, endFrame - startFrame);
    const stereo = new Float32Array(2 * frames);
    EARS.forEach((ear, channel) => {
      const samples = this.ears[ear].render(startFrame, frames);
      for (let i = 0; i < frames; i++) stereo[2 * i + channel] = samples[i];
    });
    return { stereo, trigger: trigger ? Float32Array.from(read(trigger, startFrame, frames)) : null };
  }

  levels(): ByEar<EarLevels> {
    return byEar((ear) => this.ears[ear].levels);
  }

  designedDbFs(ear: Ear): number {
    return this.ears[ear].designedDbFs;
  }
}

/** Returns one ear of the blocks that hold a whole sound. */
export function signalOfBlocks(blocks: readonly Block[], ear: Ear): Signal {
  const channel = EARS.indexOf(ear);
  return {
    frames: blocks.reduce((total, { stereo }) => total + stereo.length / 2, 0),
    fill(out, start) {
      for (let filledFrames = 0; filledFrames < out.length;) {
        const frame = start + filledFrames;
        const { stereo } = blocks[Math.floor(frame / BLOCK_FRAMES)];
        const offset = frame % BLOCK_FRAMES;
        const count = Math.min(BLOCK_FRAMES - offset, out.length - filledFrames);
        for (let i = 0; i < count; i++) out[filledFrames + i] = stereo[2 * (offset + i) + channel];
        filledFrames += count;
      }
    },
  };
}

/** Returns the levels that `combine` makes of each level of `a` and the same level of `b`. */
export function combineLevels(
  a: ByEar<EarLevels>,
  b: ByEar<EarLevels>,
  combine: (aDb: number, bDb: number) => number,
): ByEar<EarLevels> {
  return byEar((ear) => ({
    loudestDbFs: combine(a[ear].loudestDbFs, b[ear].loudestDbFs),
    peakDbFs: combine(a[ear].peakDbFs, b[ear].peakDbFs),
    cardLoudestDbFs: combine(a[ear].cardLoudestDbFs, b[ear].cardLoudestDbFs),
    cardPeakDbFs: combine(a[ear].cardPeakDbFs, b[ear].cardPeakDbFs),
  }));
}

/** Returns the parts of a sound that show all its levels. What a periodic sound only repeats is left out. */
function rangesToMeasure(sound: Presentation, headphones: HeadphoneModels): FrameRange[] {
  const { design, card, frames, sampleRateHz } = sound;
  const signals = [design.left, design.right, card.left, card.right];
  const facts = factsOfSum(signals.map((content) => ({ content, onsetFrame: 0, gain: 1 })));
  const fromStart = { ...facts, changes: [[0, 0] as FrameRange, ...facts.changes] };
  const ringingFrames = (headphones.left ?? headphones.right)?.marginFrames ?? 0;
  return distinctRanges(fromStart, frames, msToFrames(WINDOW_MS, sampleRateHz) + ringingFrames);
}

/**
 * Measures the first `frames` of a sound, by default all of it. Rejects with a Refusal if a sample is not a finite
 * number.
 */
export async function measureLevels(
  sound: Presentation,
  headphones: HeadphoneModels,
  work: Work = {},
  frames: number = sound.frames,
): Promise<Measurement> {
  const kept: Block[] | null = sound.frames <= MAX_KEPT_FRAMES ? [] : null;
  const wholeBlocksEnd = Math.min(sound.frames, BLOCK_FRAMES * Math.ceil(frames / BLOCK_FRAMES));
  const isStartOnly = frames < sound.frames;
  const needsEveryBlock = kept !== null || isStartOnly;
  const ranges: FrameRange[] = needsEveryBlock ? [[0, wholeBlocksEnd]] : rangesToMeasure(sound, headphones);
  const checkpoint = makeCheckpoint(work);
  const levelsByRange: ByEar<EarLevels>[] = [];
  const designedDbFs = byEar(() => -Infinity);
  for (const [fromFrame, toFrame] of ranges) {
    const renderer = new MeteredRenderer(sound, headphones);
    for (let start = fromFrame; start < toFrame; start += BLOCK_FRAMES) {
      await checkpoint(start / frames);
      const block = renderer.block(start, toFrame);
      kept?.push(block);
    }
    levelsByRange.push(renderer.levels());
    for (const ear of EARS) designedDbFs[ear] = Math.max(designedDbFs[ear], renderer.designedDbFs(ear));
  }
  return { levels: levelsByRange.reduce((a, b) => combineLevels(a, b, Math.max)), designedDbFs, kept };
}

/**
 * Returns levels that a long sound cannot exceed if it arrives as designed, without rendering it. They may lie
 * several dB above its real levels. Returns null if its formula gives no such bound, or if it is short enough to be
 * measured and kept.
 */
export function levelBounds({ design, card, frames }: Presentation): ByEar<EarLevels> | null {
  if (frames <= MAX_KEPT_FRAMES) return null;
  const peakDbOf = (signal: Signal): number => gainToDb(factsOfSignal(signal).peakBound());
  const bounds = byEar((ear) => {
    const peakDbFs = peakDbOf(design[ear]);
    const cardPeakDbFs = peakDbOf(card[ear]);
    // No sound is louder than a square wave of the same peak.
    const loudestDbFs = peakDbFs + SINE_CREST_DB;
    const cardLoudestDbFs = cardPeakDbFs + SINE_CREST_DB;
    return { loudestDbFs, peakDbFs, cardLoudestDbFs, cardPeakDbFs };
  });
  const isKnown = EARS.every((ear) => Object.values(bounds[ear]).every((levelDb) => levelDb < Infinity));
  return isKnown ? bounds : null;
}
