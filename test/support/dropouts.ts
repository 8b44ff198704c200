import { appendFileSync } from 'node:fs';
import { bursts } from './signal';
import type { VirtualCard } from './virtual-card';

/** Says whether the channels of a recording show a dropout. */
export type DropoutSign = (channels: Float32Array[]) => boolean;

const MOST_ATTEMPTS = 4;
/** Longer than any run of zeros in a tone, a ramp or dither, and shorter than a block of the card. */
const HOLE_FRAMES = 64;

/** A dropout puts a hole of zeros into a sound, so the recording holds more pieces than were played. */
export const morePiecesThan =
  (played: number): DropoutSign =>
  (channels) =>
    channels.some((samples) => bursts(samples, HOLE_FRAMES).length > played);

/** The signals of a measurement all have one length, so pieces of several lengths show a dropout. */
export const unequalPieces: DropoutSign = (channels) =>
  channels.some((samples) => {
    const lengths = bursts(samples, 24).map(({ start, end }) => end - start);
    return Math.max(...lengths) - Math.min(...lengths) > 480;
  });

/** A dropout between two sounds delays the second one by a block or more. */
export const isDelayed = (distanceFrames: number, designedFrames: number) =>
  distanceFrames > designedFrames + HOLE_FRAMES;

/**
 * On a busy machine the virtual card loses a block now and then. If `attempt` fails, it is repeated only
 * if a recording that it made shows such a dropout. Each repeat is printed, and `npm test` counts them.
 */
export async function repeatAfterDropout(card: VirtualCard, sign: DropoutSign, attempt: () => Promise<void>) {
  for (let number = 1; ; number++) {
    card.takeRecorders();
    try {
      return await attempt();
    } catch (error) {
      const recordings = await Promise.all(card.takeRecorders().map((recorder) => recorder.stop()));
      if (number === MOST_ATTEMPTS || !recordings.some(sign)) throw error;
      const line = `Repeated, since its recording shows a dropout: ${String(error).split('\n')[0]}`;
      console.log(line);
      if (process.env.SWEEPBENCH_REPEATS_LOG) appendFileSync(process.env.SWEEPBENCH_REPEATS_LOG, `${line}\n`);
    }
  }
}
