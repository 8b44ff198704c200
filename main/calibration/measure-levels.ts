import { byEar, EARS, type ByEar } from '../../shared/model/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { gainToDb, msToFrames, powerToDb } from '../../shared/util/units';
import { distinctRanges, type FrameRange } from '../dsp/repetition';
import { factsOfSignal, factsOfSum, read, type Signal } from '../dsp/signal';
import { Meter, WINDOW_MS } from './meter';
import type { Presentation } from './presentation';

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

export const BLOCK_FRAMES = 16_384;
/** A sound up to this long is kept from its check; a longer one is made again as it plays. */
const MAX_KEPT_FRAMES = 2 ** 20;
/** The peak of a sine lies this far above its level. */
export const SINE_CREST_DB = powerToDb(2);

/** Renders blocks, and measures every sample that it returns. */
export class MeteredRenderer {
  private readonly atEar: ByEar<Meter>;
  private readonly atCard: ByEar<Meter>;

  constructor(private readonly sound: Presentation) {
    this.atEar = byEar(() => new Meter(sound.sampleRateHz));
    this.atCard = sound.card === sound.ear ? this.atEar : byEar(() => new Meter(sound.sampleRateHz));
  }

  block(startFrame: number, endFrame: number = this.sound.frames): Block {
    const { ear: earSignals, card, trigger } = this.sound;
    const frames = Math.min(BLOCK_FRAMES, endFrame - startFrame);
    const stereo = new Float32Array(2 * frames);
    EARS.forEach((ear, channel) => {
      const samples = read(card[ear], startFrame, frames);
      this.atCard[ear].push(samples);
      if (card !== earSignals) this.atEar[ear].push(read(earSignals[ear], startFrame, frames));
      if (!this.atCard[ear].finite || !this.atEar[ear].finite) {
        throw new Refusal('The sound holds samples that are not numbers. Check its values and its file.');
      }
      for (let i = 0; i < frames; i++) stereo[2 * i + channel] = samples[i];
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
function rangesToMeasure({ ear, card, frames, sampleRateHz }: Presentation): FrameRange[] {
  const signals = [ear.left, ear.right, card.left, card.right];
  const facts = factsOfSum(signals.map((content) => ({ content, onsetFrame: 0, gain: 1 })));
  const fromStart = { ...facts, changes: [[0, 0] as FrameRange, ...facts.changes] };
  return distinctRanges(fromStart, frames, msToFrames(WINDOW_MS, sampleRateHz));
}

/**
 * Measures the first `frames` of a sound, by default all of it. `kept` holds the rendered blocks, or is null
 * for a long sound. Rejects with a Refusal if a sample is not a finite number.
 */
export async function measureLevels(
  sound: Presentation,
  work: Work = {},
  frames: number = sound.frames,
): Promise<{ levels: ByEar<EarLevels>; kept: Block[] | null }> {
  const kept: Block[] | null = sound.frames <= MAX_KEPT_FRAMES ? [] : null;
  const wholeBlocksEnd = Math.min(sound.frames, BLOCK_FRAMES * Math.ceil(frames / BLOCK_FRAMES));
  const isStartOnly = frames < sound.frames;
  const needsEveryBlock = kept !== null || isStartOnly;
  const ranges: FrameRange[] = needsEveryBlock ? [[0, wholeBlocksEnd]] : rangesToMeasure(sound);
  const checkpoint = makeCheckpoint(work);
  const levelsByRange: ByEar<EarLevels>[] = [];
  for (const [fromFrame, toFrame] of ranges) {
    const renderer = new MeteredRenderer(sound);
    for (let start = fromFrame; start < toFrame; start += BLOCK_FRAMES) {
      await checkpoint(start / frames);
      const block = renderer.block(start, toFrame);
      kept?.push(block);
    }
    levelsByRange.push(renderer.levels());
  }
  return { levels: levelsByRange.reduce((a, b) => combineLevels(a, b, Math.max)), kept };
}

/**
 * Returns levels that a long sound cannot exceed, without rendering it. They may lie several dB above its real
 * levels. Returns null if its formula gives no such bound, or if it is short enough to be measured and kept.
 */
export function levelBounds({ ear, card, frames }: Presentation): ByEar<EarLevels> | null {
  if (frames <= MAX_KEPT_FRAMES) return null;
  const peakDbOf = (signal: Signal): number => gainToDb(factsOfSignal(signal).peakBound());
  const bounds = byEar((side) => {
    const peakDbFs = peakDbOf(ear[side]);
    const cardPeakDbFs = peakDbOf(card[side]);
    // No sound is louder than a square wave of the same peak.
    const loudestDbFs = peakDbFs + SINE_CREST_DB;
    const cardLoudestDbFs = cardPeakDbFs + SINE_CREST_DB;
    return { loudestDbFs, peakDbFs, cardLoudestDbFs, cardPeakDbFs };
  });
  const isKnown = EARS.every((side) => Object.values(bounds[side]).every((levelDb) => levelDb < Infinity));
  return isKnown ? bounds : null;
}
