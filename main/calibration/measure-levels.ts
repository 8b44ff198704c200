import { byEar, EARS, type ByEar } from '../../shared/model/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { read } from '../dsp/signal';
import { Meter } from './meter';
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

/** Renders blocks, and measures every sample that it returns. */
export class MeteredRenderer {
  private readonly atEar: ByEar<Meter>;
  private readonly atCard: ByEar<Meter>;

  constructor(private readonly sound: Presentation) {
    this.atEar = byEar(() => new Meter(sound.sampleRateHz));
    this.atCard = sound.card === sound.ear ? this.atEar : byEar(() => new Meter(sound.sampleRateHz));
  }

  block(startFrame: number): Block {
    const { ear: earSignals, card, trigger } = this.sound;
    const frames = Math.min(BLOCK_FRAMES, this.sound.frames - startFrame);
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

/**
 * Measures the first `frames` of a sound, by default all of it. `kept` holds the rendered blocks, or is null
 * for a long sound. Rejects with a Refusal if a sample is not a finite number.
 */
export async function measureLevels(
  sound: Presentation,
  work: Work = {},
  frames: number = sound.frames,
): Promise<{ levels: ByEar<EarLevels>; kept: Block[] | null }> {
  const renderer = new MeteredRenderer(sound);
  const kept: Block[] | null = sound.frames <= MAX_KEPT_FRAMES ? [] : null;
  const checkpoint = makeCheckpoint(work);
  for (let start = 0; start < frames; start += BLOCK_FRAMES) {
    await checkpoint(start / frames);
    const block = renderer.block(start);
    kept?.push(block);
  }
  return { levels: renderer.levels(), kept };
}
