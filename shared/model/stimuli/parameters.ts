// The parameters of a `components` stimulus. Its formulas and any experiment name them, and follow a new name.
import { Refusal } from '../../util/refusal';
import { parseOrRefuse } from '../../util/validation';
import { mapAddresses } from '../experiments/addresses';
import { COMPONENT_KEYS } from './component-formulas';
import { addressesOf, type Experiment } from '../experiments/experiment';
import { fieldInfo } from './fields';
import { renameInFormula } from '../formulas/formula-names';
import { parameterField, parameterIn, usedParameters } from './parameter-fields';
import type { Session } from '../session';
import { parameterNameSchema, type Components } from './stimulus';

/** Each new name by the old one. */
type Renames = ReadonlyMap<string, string>;

/** Returns the stimulus with new names for its parameters, also in its formulas. */
export function withParametersRenamed(stimulus: Components, renames: Renames): Components {
  const entries = Object.entries(stimulus.parameters);
  const parameters = Object.fromEntries(entries.map(([name, value]) => [renames.get(name) ?? name, value]));
  const formulas = stimulus.formulas && { ...stimulus.formulas };
  if (formulas) for (const key of COMPONENT_KEYS) formulas[key] = renameInFormula(formulas[key], renames);
  return { ...stimulus, parameters, formulas };
}

/** Returns the experiment with new names for the parameters of one stimulus. */
export function followingParameters(
  experiment: Experiment,
  stimulusName: string,
  renames: Renames,
): Experiment {
  return mapAddresses(experiment, (address) => {
    if (!('stimulus' in address) || address.stimulus !== stimulusName) return address;
    const name = renames.get(parameterIn(address.field) ?? '');
    return name === undefined ? address : { ...address, field: parameterField(name) };
  });
}

function withStimulus(session: Session, changed: Components): Session {
  return {
    ...session,
    stimuli: session.stimuli.map((each) => (each.name === changed.name ? changed : each)),
  };
}

/** Renames a parameter everywhere. Throws a Refusal if the name is taken, or cannot stand in a formula. */
export function renameParameter(session: Session, stimulus: Components, from: string, to: string): Session {
  parseOrRefuse(parameterNameSchema, to);
  if (Object.hasOwn(stimulus.parameters, to)) throw new Refusal(`"${to}" is already in use.`);
  const renames = new Map([[from, to]]);
  const experiments = session.experiments.map((each) => followingParameters(each, stimulus.name, renames));
  return withStimulus({ ...session, experiments }, withParametersRenamed(stimulus, renames));
}

/** Throws a Refusal if an experiment varies or sets one of these fields of the stimulus. */
export function requireNotSet(session: Session, stimulusName: string, fields: readonly string[]): void {
  for (const experiment of session.experiments) {
    for (const address of addressesOf(experiment)) {
      if (!('stimulus' in address) || address.stimulus !== stimulusName) continue;
      if (!fields.includes(address.field)) continue;
      const what = `“${fieldInfo(address.field)?.label}”`;
      throw new Refusal(`“${experiment.name}” varies or sets ${what}. Change that experiment first.`);
    }
  }
}

/** Removes a parameter. Throws a Refusal if a formula or an experiment uses it. */
export function removeParameter(session: Session, stimulus: Components, name: string): Session {
  requireNotSet(session, stimulus.name, [parameterField(name)]);
  if (usedParameters(stimulus).includes(name)) {
    throw new Refusal(`A formula uses ${name}. Take it out of the formula first.`);
  }
  const parameters = Object.fromEntries(
    Object.entries(stimulus.parameters).filter(([each]) => each !== name),
  );
  return withStimulus(session, { ...stimulus, parameters });
}
