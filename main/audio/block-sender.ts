import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CheckedSound } from '../calibration/check/checked-sound';
import type { Block } from '../calibration/check/measure-levels';
import { AHEAD_S } from './playback';

/** Making the blocks of a costly sound is interrupted this often, so that it does not delay Stop. */
const SLICE_MS = 50;

/** Makes the blocks of one sound as they are needed, and keeps the audio process `AHEAD_S` ahead with them. */
export class BlockSender {
  sentFrames = 0;
  isStopped = false;
  private readonly blocks: Iterator<Block>;
  private untilFrame = 0;
  private isWaiting = false;

  constructor(
    private readonly sound: CheckedSound,
    private readonly send: (block: Block, isLast: boolean) => void,
    /** Called if a block cannot be made, or fails its check. It must stop this sender. */
    private readonly onError: (error: unknown) => void,
  ) {
    this.blocks = sound.blocks();
  }

  /** Sends what is due once this much has been played. What takes long is sent after this has returned. */
  advance(playedFrames: number): void {
    this.untilFrame = Math.min(this.sound.frames, playedFrames + AHEAD_S * this.sound.sampleRateHz);
    if (!this.isWaiting) this.sendDueBlocks();
  }

  stop(): void {
    this.isStopped = true;
  }

  private sendDueBlocks(): void {
    const sliceEndMs = performance.now() + SLICE_MS;
    this.isWaiting = false;
    try {
      while (!this.isStopped && this.sentFrames < this.untilFrame) {
        const wait = performance.now() > sliceEndMs ? nextTurn() : this.sound.prepareBlock(this.sentFrames);
        if (wait) return this.goOnAfter(wait);
        const block = this.blocks.next().value as Block;
        this.sentFrames += block.stereo.length / 2;
        this.send(block, this.sentFrames === this.sound.frames);
      }
    } catch (error) {
      this.onError(error);
    }
  }

  private goOnAfter(wait: Promise<void>): void {
    this.isWaiting = true;
    wait.then(
      () => this.sendDueBlocks(),
      (error: unknown) => this.isStopped || this.onError(error),
    );
  }
}
