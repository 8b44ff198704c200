// The ceiling holds for any 50 ms. Sounds that pass it one by one can break it if a script plays them in quick succession.
import { monotonicMs } from '../../audio/monotonic-clock';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { WINDOW_MS } from '../../calibration/check/meter';
import { isSafe, levelsTogether } from '../../calibration/check/safety';

export class RecentSounds {
  private ended: { atMs: number; levels: CheckedSound['levels'] }[] = [];

  /** To be called when a sound has left the card. */
  add({ levels }: CheckedSound): void {
    const atMs = monotonicMs();
    this.ended = [...this.endedSince(atMs - WINDOW_MS), { atMs, levels }];
  }

  /** Returns how long this sound must wait, so that no window holds too much of it and of those before it. */
  waitBeforeMs({ levels, rig }: CheckedSound): number {
    const fromMs = monotonicMs() - WINDOW_MS;
    const recent = this.endedSince(fromMs);
    if (!rig || recent.length === 0) return 0;
    const together = recent.reduce((total, each) => levelsTogether(total, each.levels), levels);
    return isSafe(together, rig, 'listening') ? 0 : Math.ceil(recent[recent.length - 1].atMs - fromMs) + 1;
  }

  private endedSince(fromMs: number): RecentSounds['ended'] {
    return this.ended.filter(({ atMs }) => atMs > fromMs);
  }
}
