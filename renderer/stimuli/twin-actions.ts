// "Make a tapered twin", of a stimulus and of an experiment.
import { least } from 'd3-array';
import { experimentSchema, type TrialExperiment } from '../../shared/model/experiments/experiment';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { isTwin } from '../../shared/model/stimuli/stimulus-traits';
import { complexesOf, withEdgeAsFactor, withStimulusTwin } from '../../shared/model/stimuli/twins';
import { parseOrRefuse } from '../../shared/util/validation';
import { call } from '../api';
import { experimentEditor } from '../experiments/experiment-editor.svelte';
import { app, showInfo } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { describeEdgeTones, describeTaperEffect, helpsLittle } from './taper-effect';

export const TWIN_LABEL = 'Make a tapered twin';

/** Says what the taper does where it does least. `done` tells what was made, and each `place` where its twin is. */
async function reportEffect(done: string, twins: { twin: Stimulus; place: string }[]): Promise<void> {
  const { sampleRateHz } = editor.session;
  const results = await call('stimulus.edgeTones', { sampleRateHz, stimuli: twins.map(({ twin }) => twin) });
  const effects = results.flatMap((tones, i) => (tones ? { tones, place: twins[i].place } : []));
  const weakest = least(effects, ({ tones }) => tones.hardDb - tones.ownDb);
  if (!weakest) return showInfo(done);
  const weakCount = effects.filter(({ tones }) => helpsLittle(tones)).length;
  const share =
    weakCount > 0
      ? `The taper helps little in ${weakCount} of ${effects.length} cases, and`
      : 'The taper helps';
  const effect =
    effects.length > 1
      ? `${share} least for ${weakest.place}. ${describeEdgeTones(weakest.tones)}`
      : describeTaperEffect(weakest.tones);
  const message = `${done} ${effect}`;
  app.notify({ tone: weakCount > 0 ? 'warning' : 'info', problem: { message } });
}

/** Adds the twin of a classic complex or of a mix, and shows both in Compare. Throws a Refusal if there can be none. */
export async function makeStimulusTwin(name: string): Promise<void> {
  const { session, twinName } = withStimulusTwin(editor.session, name);
  const isNew = session !== editor.session;
  const selection = [name, twinName];
  editor.edit(session, { selection });
  editor.select(selection);
  app.screen = 'Compare';
  const twins = withParts(session.stimuli, [twinName]).filter(isTwin);
  await reportEffect(
    isNew ? `“${twinName}” was added.` : `“${twinName}” is its twin already.`,
    twins.map((twin) => ({ twin, place: `“${twin.name}”` })),
  );
}

/** Gives each condition of the shown experiment a twin. Throws a Refusal if the edge cannot be a factor of it. */
export async function makeExperimentTwin(experiment: TrialExperiment): Promise<void> {
  const { stimuli } = editor.session;
  const next = withEdgeAsFactor(stimuli, experiment);
  experimentEditor.replace(parseOrRefuse(experimentSchema, next));
  const twins = next.conditions.flatMap((condition) =>
    complexesOf(stimuli, next, condition)
      .filter(isTwin)
      .map((twin) => ({ twin, place: `“${twin.name}” in “${condition.name}”` })),
  );
  await reportEffect(`The edge is now a factor, which makes ${next.conditions.length} conditions.`, twins);
}
