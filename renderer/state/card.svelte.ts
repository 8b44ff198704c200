import type { Response } from '../../shared/api/contract';
import { call } from '../api';
import { app } from './app.svelte';

/** PortAudio does not report when a card is plugged in or removed, so the window polls. */
const POLL_INTERVAL_MS = 3000;

/** Whether the rig's card is plugged in. */
class Card {
  /** Null until the first answer, and if there is no rig. */
  presence: Response<'rig.presence'> | null = $state.raw(null);
  private readonly device = $derived(app.rigState.rig ? JSON.stringify(app.rigState.rig.device) : null);

  /** Starts polling. Must be called while the root component initialises. */
  watch(): void {
    $effect(() => {
      this.presence = null;
      if (this.device === null) return;
      let isCurrent = true;
      let timer: ReturnType<typeof setTimeout>;
      const poll = async (): Promise<void> => {
        if (document.visibilityState === 'visible') await this.refresh();
        if (isCurrent) timer = setTimeout(poll, POLL_INTERVAL_MS);
      };
      timer = setTimeout(poll, 0);
      return () => {
        isCurrent = false;
        clearTimeout(timer);
      };
    });
  }

  /** Updates `presence` now. The answer is ignored if the rig's card was changed in the meantime. */
  async refresh(): Promise<void> {
    const { device } = this;
    const presence = await call('rig.presence', null).catch(() => null);
    const hasChanged = JSON.stringify(presence) !== JSON.stringify(this.presence);
    if (device === this.device && hasChanged) this.presence = presence;
  }
}

export const card: Card = new Card();
