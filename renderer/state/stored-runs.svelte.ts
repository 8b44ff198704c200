import { untrack } from 'svelte';
import type { RunList, RunSummary } from '../../shared/api/results';
import { DELETED_MARK, idOf, type Identified } from '../../shared/model/identity';
import { isScriptId } from '../../shared/model/script';
import { problemOf, type Problem } from '../../shared/util/refusal';
import { call } from '../api';
import { app } from './app.svelte';
import { editor } from './editor.svelte';

/** The runs of the open session, for every screen. */
class StoredRuns {
  /** Null until it has been read, and after an error. */
  list: RunList | null = $state.raw(null);
  problem: Problem | null = $state.raw(null);
  pending: boolean = $state(true);
  /** The oldest first. */
  readonly runs: RunSummary[] = $derived(this.list?.runs ?? []);
  private requestCount = 0;

  /** Keeps the list up to date. Must be called while the root component initialises. */
  watch(): void {
    $effect.pre(() => {
      void editor.generation;
      this.list = null;
    });
    // Another program may add runs at any time, so the list is also read on the way to a screen that shows them.
    const occasion = $derived.by(() => {
      const screen = app.screen === 'Results' || app.screen === 'Experiments' ? app.screen : '';
      return JSON.stringify([editor.generation, editor.info.path, app.liveRun?.id, app.running, screen]);
    });
    $effect.pre(() => {
      void occasion;
      untrack(() => void this.refresh());
    });
  }

  /** Reads the list again. It never rejects: an error becomes `problem`. */
  async refresh(): Promise<void> {
    this.requestCount++;
    const request = this.requestCount;
    this.pending = true;
    // Runs are listed under the names that the workstation knows.
    await editor.flushDraft();
    const outcome = await call('results.list', null).then(
      (list) => ({ list, problem: null }),
      (error: unknown) => ({ list: null, problem: problemOf(error) }),
    );
    if (request !== this.requestCount) return;
    this.list = outcome.list;
    this.problem = outcome.problem;
    this.pending = false;
  }

  realRunsOf(experiment: Identified): RunSummary[] {
    return this.runs.filter((run) => run.experimentId === idOf(experiment) && !run.simulated);
  }
}

export const storedRuns: StoredRuns = new StoredRuns();

/** Returns a run's status. A run that has not ended counts as interrupted, unless it is the one that is going on. */
export function statusOf({ id, status }: RunSummary): RunSummary['status'] | 'in progress' {
  return app.liveRun?.id === id && app.liveRun.phase !== 'over' ? 'in progress' : status;
}

/** Returns the name of a run's experiment, with a mark if the session no longer has it. */
export function experimentTitleOf({ experiment, experimentId }: RunSummary): string {
  const exists =
    isScriptId(experimentId) || editor.session.experiments.some((each) => idOf(each) === experimentId);
  return exists || experiment.endsWith(DELETED_MARK) ? experiment : experiment + DELETED_MARK;
}
