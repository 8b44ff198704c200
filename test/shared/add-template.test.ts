import { expect, it } from 'vitest';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { withTemplateAdded } from '../../shared/model/add-template';
import { stimulusNamesOf } from '../../shared/model/experiments/experiment';
import { thresholdsNamedIn } from '../../shared/model/experiments/threshold-names';
import { designOf, sessionSchema } from '../../shared/model/session';
import { readJson, template } from '../support/project';
import { openSoundFile, TEMPLATE_IDS } from '../support/templates';

const load = (id: string) => sessionSchema.parse(readJson(template(id)));

it.each(TEMPLATE_IDS)('%s can be added to itself, and each copy keeps to its own stimuli', (id) => {
  const own = load(id);
  const both = sessionSchema.parse(withTemplateAdded(own, own));
  expect(both.stimuli.slice(0, own.stimuli.length)).toEqual(own.stimuli);
  expect(both.experiments.slice(0, own.experiments.length)).toEqual(own.experiments);
  const added = both.experiments.slice(own.experiments.length);
  const addedStimuli = both.stimuli.slice(own.stimuli.length).map(({ name }) => name);
  expect([added.length, addedStimuli.length]).toEqual([own.experiments.length, own.stimuli.length]);
  for (const experiment of added) {
    expect(addedStimuli).toEqual(expect.arrayContaining([...stimulusNamesOf(experiment)]));
    const sources = thresholdsNamedIn(experiment).map((each) => each.experiment);
    expect(added.map(({ name }) => name)).toEqual(expect.arrayContaining(sources));
  }
});

it('gives the added experiment the same trials as the template has alone', async () => {
  const masking = load('masking-period-pattern');
  const both = withTemplateAdded(load('masking-by-curvature'), masking);
  const check = (session) =>
    checkRun({ ...designOf(session), rig: null, openSoundFile }, session.experiments.at(-1));
  expect(await check(both)).toEqual(await check(masking));
  expect(both.experiments.at(-1).notes).toBe(masking.notes);
});
