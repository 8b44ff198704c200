import { replaceExperiment } from './experiments/experiment-names';
import { newId } from './identity';
import type { Session } from './session';
import { addStimuli, freeName, namesOf, renameStimulus } from './session-edits';

/**
 * Returns the session with a template's stimuli and experiments after its own. A name that is taken gets a number,
 * wherever the template uses it. The template's notes go to its experiments. Refuses too many stimuli.
 */
export function withTemplateAdded(session: Session, template: Session): Session {
  let added = template;
  const ownStimuli = namesOf(session.stimuli);
  for (const { name } of template.stimuli.filter((each) => ownStimuli.has(each.name))) {
    added = renameStimulus(added, name, freeName(name, namesOf([...session.stimuli, ...added.stimuli])));
  }
  const ownExperiments = namesOf(session.experiments);
  for (const [index, { name }] of template.experiments.entries()) {
    if (!ownExperiments.has(name)) continue;
    const free = freeName(name, namesOf([...session.experiments, ...added.experiments]));
    added = replaceExperiment(added, index, { ...added.experiments[index], name: free });
  }
  // With the template's own id, an experiment would inherit the runs of an earlier one from the same template.
  const experiments = added.experiments.map((each) => ({
    ...each,
    id: newId(),
    notes: each.notes || template.notes,
  }));
  return {
    ...addStimuli(session, added.stimuli).session,
    experiments: [...session.experiments, ...experiments],
  };
}
