import type { Emit } from '../../../shared/api/contract';
import type { LevelCheck } from '../../../shared/api/views';
import { SAFEST_BUFFER_MS } from '../../../shared/model/rigs/rig';
import type { Work } from '../../../shared/util/pacing';
import { framesToMs, plural, formatNumber } from '../../../shared/util/units';
import type { Outcome } from '../../audio/playback';
import type { PlayOptions, Player } from '../../audio/player';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import { loudestLevelsDbFs } from '../../calibration/shown-levels';
import type { Jobs } from '../jobs';

export type ShownLevels = Pick<LevelCheck, 'levelDbFs' | 'statedLevel'>;

function measuredLevels(sound: CheckedSound): ShownLevels {
  return { levelDbFs: loudestLevelsDbFs(sound), statedLevel: null };
}

/** Returns a warning for the user if the sound had a dropout, and otherwise null. It was played with `bufferMs`. */
export function describeUnderflow(
  name: string,
  { underflowFrames }: Outcome,
  sampleRateHz: number,
  bufferMs: number | undefined,
): string | null {
  if (underflowFrames.length === 0) return null;
  // Only a rig has a setting for the buffer.
  const hasLongerChoice = bufferMs !== undefined && bufferMs < SAFEST_BUFFER_MS;
  return (
    `Underflow: "${name}" had ${plural(underflowFrames.length, 'dropout')}, the first about ` +
    `${formatNumber(framesToMs(underflowFrames[0], sampleRateHz), 0)} ms in, so it did not sound as designed. ` +
    (hasLongerChoice
      ? 'Close other programs, or choose a longer buffer on the Rig screen.'
      : 'Close other programs, and play it again.')
  );
}

/** Plays what the experimenter asks for, one sound at a time, and tells the window what is sounding. */
export class Transport {
  /** How often the user has asked for silence. A sound that was asked for before that must not start. */
  stopCount = 0;
  private current: AbortController | undefined;

  constructor(
    private readonly player: Player,
    private readonly jobs: Jobs,
    private readonly emit: Emit,
  ) {}

  get isPlaying(): boolean {
    return this.current !== undefined;
  }

  /** Checks a sound with `check`, and plays it. Resolves at its end, or with null if it was stopped before it began. */
  async play(
    name: string,
    check: (work: Work) => Promise<CheckedSound>,
    options: PlayOptions & { expectsDropouts?: boolean },
    levelsOf: (sound: CheckedSound) => ShownLevels = measuredLevels,
  ): Promise<Outcome | null> {
    // Whatever sounds now ends even if this one is refused, so the screen never names the wrong sound.
    this.stop();
    const controller = new AbortController();
    this.current = controller;
    try {
      const sound = await this.jobs.run(`Checking "${name}"`, check, controller);
      controller.signal.throwIfAborted();
      const levels = levelsOf(sound);
      const playing = this.player.play(sound, options);
      const looped = sound.frames === Infinity;
      this.emit('playing', { name, looped, heldDb: sound.heldDb, ...levels });
      const outcome = await playing;
      const bufferMs = options.bufferMs ?? sound.rig?.bufferMs;
      const message = describeUnderflow(name, outcome, sound.sampleRateHz, bufferMs);
      if (message && !options.expectsDropouts) this.emit('notice', { tone: 'warning', problem: { message } });
      return outcome;
    } catch (error) {
      if (error === controller.signal.reason) return null;
      throw error;
    } finally {
      if (this.current === controller) {
        this.current = undefined;
        this.emit('playing', null);
      }
    }
  }

  /** Like `stop`, for the user's Stop, which also drops a sound that has not come to `play` yet. */
  stopAndDropWaiting(): void {
    this.stopCount += 1;
    this.stop();
  }

  stop(): void {
    // The player is shared with runs, whose sounds must go on.
    if (!this.current) return;
    this.current.abort();
    this.player.stop();
  }
}
