import type { Request } from '../../shared/api/contract';
import type { LevelCheck } from '../../shared/api/views';
import type { Design } from '../../shared/model/session';
import { call } from '../api';
import { requireNoRefusedField } from '../controls/refused';
import { app, attempt } from './app.svelte';
import { editor } from './editor.svelte';
import { latestResponse, type LatestResponse } from './latest.svelte';

/** Playing the selected stimulus, and what the safety check says of it. */
class Audition {
  looped: boolean = $state(false);
  levelCheck = $state.raw() as LatestResponse<LevelCheck>;
  private sounding: { name: string; design: Design } | null = $state.raw(null);

  /** Must be called while the root component starts. */
  watch(): void {
    const request = (): Request<'stimulus.verdict'> | undefined => {
      if (!editor.current) return undefined;
      const { name } = editor.current;
      return { name, design: editor.design([name]), looped: this.looped };
    };
    this.levelCheck = latestResponse('stimulus.verdict', request, () => app.rigState);
    // An edit ends the old sound, and never starts the new one: half-typed levels must not be heard.
    $effect(() => {
      if (!this.sounding) return;
      const { name, design } = this.sounding;
      if (JSON.stringify(editor.design([name])) !== JSON.stringify(design)) this.stop();
    });
  }

  async play(looped: boolean = this.looped): Promise<void> {
    if (!editor.current) return;
    const sounding = { name: editor.current.name, design: editor.design([editor.current.name]) };
    await attempt(async () => {
      requireNoRefusedField();
      app.notices = app.notices.filter(({ problem }) => problem.stimulus === undefined);
      this.sounding = sounding;
      await call('sound.play', { ...sounding, looped });
    });
    if (this.sounding === sounding) this.sounding = null;
  }

  stop(): void {
    this.sounding = null;
    void attempt(() => call('sound.stop', null));
  }
}

export const audition: Audition = new Audition();
