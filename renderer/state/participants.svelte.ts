import { untrack } from 'svelte';
import type { ParticipantView } from '../../shared/api/study';
import { problemOf, type Problem } from '../../shared/util/refusal';
import { call } from '../api';
import { app } from './app.svelte';
import { editor } from './editor.svelte';

/** The participants of the open session's study, with their progress. */
class Participants {
  /** In the order of enrolment. */
  all: ParticipantView[] = $state.raw([]);
  problems: Problem[] = $state.raw([]);
  pending: boolean = $state(false);
  private requestCount = 0;

  /** Keeps the list up to date on the screens that show it. Must be called while the root component initialises. */
  watch(): void {
    $effect.pre(() => {
      void editor.generation;
      this.all = [];
      this.problems = [];
    });
    const occasion = $derived.by(() => {
      if (!editor.session.study || (app.screen !== 'Study' && app.screen !== 'Results')) return null;
      const { stepKey, phase } = app.liveVisit ?? {};
      return JSON.stringify([editor.generation, editor.info.path, app.screen, app.running, stepKey, phase]);
    });
    $effect.pre(() => {
      if (occasion !== null) untrack(() => void this.refresh());
    });
  }

  /** Reads the list again. It never rejects: an error becomes one of the `problems`. */
  async refresh(): Promise<void> {
    this.requestCount++;
    const request = this.requestCount;
    this.pending = true;
    await editor.flushDraft();
    const { participants: all, problems } = await call('study.list', null).catch((error: unknown) => ({
      participants: [],
      problems: [problemOf(error)],
    }));
    if (request !== this.requestCount) return;
    this.all = all;
    this.problems = problems;
    this.pending = false;
  }
}

export const participants: Participants = new Participants();
