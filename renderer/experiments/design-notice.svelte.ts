import { untrack } from 'svelte';
import type { Notice } from '../../shared/api/contract';
import { designText, designValues } from '../../shared/model/designs/design-values';
import type { Experiment } from '../../shared/model/experiments/experiment';
import { designInSession } from '../../shared/model/designs/experiment-design';
import { idOf } from '../../shared/model/identity';
import { plural } from '../../shared/util/units';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { storedRuns } from '../state/stored-runs.svelte';

/** A value that is typed and taken back within this time brings no notice. */
const DELAY_MS = 600;

/** An experiment's design when it had this many real runs. `notice` is what the user was told of a change. */
interface Baseline {
  runCount: number;
  design: string;
  notice?: Notice;
}

function designOf(experiment: Experiment): string {
  return designText(designValues(designInSession(editor.session, experiment)));
}

/**
 * Tells the user when an edit changes the design of an experiment that has real runs, and then not again until it
 * has a further run, or has been changed back. Must be called while the root component initialises.
 */
export function watchDesignChanges(): void {
  let baselines: Record<string, Baseline | undefined> = {};
  const keyOf = (experiment: Experiment): string => `id ${idOf(experiment)}`;

  function noteBaselines(): void {
    if (storedRuns.list === null) baselines = {};
    for (const experiment of editor.session.experiments) {
      const runCount = storedRuns.realRunsOf(experiment).length;
      if (runCount === 0 || baselines[keyOf(experiment)]?.runCount === runCount) continue;
      baselines[keyOf(experiment)] = { runCount, design: designOf(experiment) };
    }
  }

  function tellOfChanges(): void {
    for (const experiment of editor.session.experiments) {
      const baseline = baselines[keyOf(experiment)];
      if (!baseline) continue;
      if (baseline.design === designOf(experiment)) {
        if (baseline.notice) app.dismiss(baseline.notice);
        baseline.notice = undefined;
        continue;
      }
      if (baseline.notice) continue;
      const message =
        `This edit changes the design of “${experiment.name}”, which has ${plural(baseline.runCount, 'real run')}. ` +
        'Later runs are kept apart from earlier ones in the group’s plot. Undo takes the edit back.';
      baseline.notice = { tone: 'warning', problem: { message } };
      app.notify(baseline.notice);
    }
  }

  $effect(() => {
    void storedRuns.list;
    untrack(noteBaselines);
  });
  $effect(() => {
    void editor.session;
    const timer = setTimeout(tellOfChanges, DELAY_MS);
    return () => clearTimeout(timer);
  });
}
