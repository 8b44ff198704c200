import type { Request } from '../../shared/api/contract';
import type { LevelCheck } from '../../shared/api/views';
import type { Design } from '../../shared/model/session';
import { call } from '../api';
import { requireNoRefusedField } from '../controls/typed-fields';
import { app, attempt } from './app.svelte';
import { editor } from './editor.svelte';
import { latestResponse, type LatestResponse } from './latest.svelte';

/** Plays the selected stimulus, and holds the result of its level check. */
class Audition {
  looped: boolean = $state(false);
  levelCheck = $state.raw() as LatestResponse<LevelCheck>;
  private playback: { name: string; design: Design } | null = $state.raw(null);

  /** Keeps the level check up to date. Must be called while the root component initialises. */
  watch(): void {
    const request = (): Request<'stimulus.verdict'> | undefined => {
      if (!editor.current) return undefined;
      const { name } = editor.current;
      return { name, design: editor.design([name]), looped: this.looped };
    };
    this.levelCheck = latestResponse('stimulus.verdict', request, () => app.rigState);
    // An edit stops the old sound and never starts the new one, so that a half-typed level is not played.
    $effect(() => {
      if (!this.playback) return;
      const { name, design } = this.playback;
      const wasEdited = JSON.stringify(editor.design([name])) !== JSON.stringify(design);
      if (wasEdited) this.stop();
    });
  }

  /** Plays the selected stimulus, if there is one. A refusal is shown as a notice, and not thrown. */
  async play(looped: boolean = this.looped): Promise<void> {
    if (!editor.current) return;
    const playback = { name: editor.current.name, design: editor.design([editor.current.name]) };
    await attempt(async () => {
      requireNoRefusedField();
      app.notices = app.notices.filter(({ problem }) => problem.stimulus === undefined);
      this.playback = playback;
      await call('sound.play', { ...playback, looped });
    });
    if (this.playback === playback) this.playback = null;
  }

  /** Stops this stimulus, if it sounds or is about to. */
  stopIfPlaying(name: string): void {
    if (this.playback?.name === name || app.playing?.name === name) this.stop();
  }

  /** Stops any sound, including one that was not started here. */
  stop(): void {
    this.playback = null;
    void attempt(() => call('sound.stop', null));
  }
}

export const audition: Audition = new Audition();
