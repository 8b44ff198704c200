import type { Component } from 'svelte';
import type { Experiment, ProcedureName } from '../../shared/model/experiments/experiment';
import type { Preset } from './presets';

/** What each file in procedures/ exports. The file has the procedure's name. */
interface ProcedureForm {
  default: Component<{ experiment: Experiment }>;
  /** Its entries in the Add menu. */
  presets: Preset[];
}

const FORMS = import.meta.glob<ProcedureForm>('./procedures/*.svelte', { eager: true });

/** Returns the form of a procedure. Throws if it has none. */
export function formOf(procedure: ProcedureName): ProcedureForm {
  const form = FORMS[`./procedures/${procedure}.svelte`];
  if (!form) throw new Error(`There is no file renderer/experiments/procedures/${procedure}.svelte.`);
  return form;
}
