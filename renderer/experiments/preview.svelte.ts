import type { Request } from '../../shared/api/contract';
import type { Outline } from '../../shared/api/experiment-views';
import { conditionsOf, stimulusNamesOf, type Experiment } from '../../shared/model/experiments/experiment';
import { fieldsNamedIn } from '../../shared/model/experiments/field-names';
import { designFor } from '../../shared/model/session';
import { isNamed, thresholdsNamedIn } from '../../shared/model/experiments/threshold-names';
import { call } from '../api';
import { app } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { editor } from '../state/editor.svelte';
import { latestResponse, type LatestResponse } from '../state/latest.svelte';
import { experimentEditor } from './experiment-editor.svelte';

/** The example trial that the Experiments screen draws and plays, and the participant that it is made for. */
class Preview {
  /** Formulas get this participant's earlier thresholds. It is empty until an ID is typed. */
  participant: string = $state('');
  chosenCondition: number = $state(0);
  /** Null stands for the procedure's first value. */
  value: number | null = $state(null);
  response: LatestResponse<Outline> | null = $state.raw(null);
  private playing: { experiment: Experiment } | null = $state.raw(null);

  readonly outline: Outline | null = $derived(this.response?.value ?? null);
  /** The index of the condition that is shown. The chosen one may have been removed. */
  readonly condition: number = $derived.by(() => {
    const count = experimentEditor.current ? conditionsOf(experimentEditor.current).length : 0;
    return this.chosenCondition < count ? this.chosenCondition : 0;
  });

  /** Returns what every request about an experiment holds. */
  requestFor(experiment: Experiment): Request<'experiment.check'> {
    const { session } = editor;
    const request = {
      design: designFor(session, experiment),
      experiment,
      participant: this.participant || undefined,
    };
    const references = thresholdsNamedIn(experiment);
    if (references.length === 0 && fieldsNamedIn(experiment).length === 0) return request;
    const named = session.experiments.filter((each) =>
      references.some((reference) => isNamed(each, reference.experiment)),
    );
    const stimulusNames = named.flatMap((each) => [...stimulusNamesOf(each)]);
    return {
      ...request,
      sources: { ...editor.design(stimulusNames), experiments: session.experiments, study: session.study },
    };
  }

  /** Keeps the outline up to date. Must be called while the component that shows an experiment initialises. */
  watch(): void {
    this.chosenCondition = 0;
    this.value = null;
    this.response = latestResponse(
      'experiment.outline',
      () => experimentEditor.current && this.trialRequest(experimentEditor.current),
      () => app.rigState,
    );
    // An edit stops the old sound and never starts the new one, as for a stimulus.
    $effect(() => {
      const wasEdited = this.playing && this.playing.experiment !== experimentEditor.current;
      if (wasEdited) audition.stop();
    });
  }

  /** Plays the example trial, and resolves when it has ended. Throws a Refusal if it cannot be played. */
  async play(experiment: Experiment): Promise<void> {
    const playing = { experiment };
    this.playing = playing;
    try {
      await call('experiment.playExample', this.trialRequest(experiment));
    } finally {
      if (this.playing === playing) this.playing = null;
    }
  }

  private trialRequest(experiment: Experiment): Request<'experiment.outline'> {
    return { ...this.requestFor(experiment), condition: this.condition, value: this.value };
  }
}

export const preview: Preview = new Preview();
