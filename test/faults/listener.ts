import assert from 'node:assert/strict';
import type { ListenerResponse } from '../../shared/model/listener/responses';
import { ConnectionLost } from './connection';
import type { Lab } from './lab';

/**
 * The person in the booth, who presses a given list of buttons. Its counts come from its own presses and
 * from what its window shows, and never from the run's file.
 */
export class Listener {
  pressedCount = 0;
  /** The presses after which the window has moved on to anything but a pause. */
  confirmedCount = 0;
  /** The furthest that the window's progress bar has come, from 0 to 1. */
  progress = 0;

  constructor(
    private readonly lab: Lab,
    private readonly answers: ListenerResponse[],
  ) {}

  /** Goes on from this many stored answers, as after a restart. */
  continueAfter(storedCount: number) {
    this.pressedCount = storedCount;
    this.confirmedCount = storedCount;
  }

  /** Answers until the run is over. Throws ConnectionLost if the host dies first. */
  async attend(onPause: () => Promise<void>) {
    for (;;) {
      const { phase, turn, progress } = await this.lab.listener.nextView();
      this.progress = Math.max(this.progress, progress);
      if (phase === 'paused') await onPause();
      else this.confirmedCount = this.pressedCount;
      if (phase === 'over') return;
      if (phase === 'ready' || phase === 'break') await this.press(turn);
      if (phase === 'answer') await this.answer(turn);
    }
  }

  private async answer(turn: number) {
    const answer = this.answers[this.pressedCount];
    assert.ok(answer, 'The listener is asked more often than in the undisturbed run.');
    this.pressedCount += 1;
    await this.press(turn, answer);
  }

  private async press(turn: number, response?: ListenerResponse) {
    try {
      await this.lab.listener.call('listener.press', response === undefined ? { turn } : { turn, response });
    } catch (error) {
      // Views that the host sent before it died must still be counted. `nextView` throws after them.
      if (!(error instanceof ConnectionLost)) throw error;
    }
  }
}
