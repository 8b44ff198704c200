import {
  asNewExperiment,
  experimentSchema,
  type Experiment,
  type ProcedureName,
  type TrialExperiment,
} from '../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../shared/model/experiments/procedure-table';
import { replaceExperiment } from '../../shared/model/experiments/experiment-names';
import { editableFields, fieldInfo, formUnitOf, unitOf } from '../../shared/model/stimuli/fields';
import { levelOwnerOf } from '../../shared/model/experiments/held-levels';
import { freeName, namesOf, requireFreeName } from '../../shared/model/session-edits';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import type { Address, FieldAddress } from '../../shared/model/experiments/variables';
import { Refusal } from '../../shared/util/refusal';
import { parseOrRefuse } from '../../shared/util/validation';
import { plainChoices } from '../format';
import { editor } from '../state/editor.svelte';
import { mayDeleteExperiment } from './deleting';
import type { Preset } from './presets';

/** Returns the names of the number fields that apply to a stimulus with its present settings. */
export function numericFields(stimulus: Stimulus | undefined): string[] {
  return stimulus ? editableFields(stimulus).filter((field) => fieldInfo(field)?.type === 'number') : [];
}

export function findStimulus(name: string | undefined): Stimulus | undefined {
  return editor.session.stimuli.find((stimulus) => stimulus.name === name);
}

/**
 * Returns the address of a stimulus's number field: the preferred one if the stimulus has it, or else its level, or
 * else its first. Throws a Refusal if it has none.
 */
export function numericFieldAt(stimulus: string, preferred: string | undefined): FieldAddress {
  const fields = numericFields(findStimulus(stimulus));
  const field = [preferred, 'levelDb', fields[0]].find((each) => each && fields.includes(each));
  if (!field) throw new Refusal(`"${stimulus}" has no number to set. Give it a part first.`);
  return { stimulus, field };
}

/** Returns the unit of a variable or of a stimulus's field, or an empty string. */
export function unitAt({ variables }: Experiment, address: Address): string {
  const levelOwner = findStimulus(levelOwnerOf(address, editor.session.stimuli));
  if (levelOwner) return formUnitOf(levelOwner, 'levelDb');
  if ('stimulus' in address) return unitOf(findStimulus(address.stimulus), address.field);
  return variables.find(({ name }) => name === address.variable)?.unit ?? '';
}

/** Returns a menu choice for each of the session's stimuli. */
export function stimulusChoices(): [string, string][] {
  return plainChoices(editor.session.stimuli.map(({ name }) => name));
}

/** Returns the unit of the experiment's variable. A space keeps a field with no unit aligned with the others. */
export function unitOfVariable(experiment: TrialExperiment): string {
  const unit = experiment.vary && unitAt(experiment, experiment.vary);
  return unit || ' ';
}

/** Returns the unit of a difference between two values. For levels it is dB, whatever their reference. */
export function unitOfDifference(unit: string): string {
  return unit.replace(/^dB.+/, 'dB');
}

/** The experiment that the Experiments screen shows, and the edits to it. */
class ExperimentEditor {
  index: number = $state(0);
  readonly current: Experiment | undefined = $derived(
    editor.session.experiments[this.index] ?? editor.session.experiments.at(-1),
  );

  /**
   * Changes fields of the current experiment. Quick edits with the same `key` join into one undo step. Throws
   * a Refusal if a value is invalid or the name is in use.
   */
  set(fields: Record<string, unknown>, key: string = Object.keys(fields).join()): void {
    const { experiments } = editor.session;
    const index = experiments.indexOf(this.current as Experiment);
    if (typeof fields.name === 'string') requireFreeName(fields.name, experiments.toSpliced(index, 1));
    const next = parseOrRefuse(experimentSchema, { ...this.current, ...fields });
    editor.edit(replaceExperiment(editor.session, index, next), { key: key && `experiment ${index} ${key}` });
  }

  /** Like `set`, but always makes an undo step of its own. Use it for a click, and `set` for typing. */
  setInOneStep(fields: Record<string, unknown>): void {
    this.set(fields, '');
  }

  /** Puts another experiment in the place of the current one, in one undo step. */
  replace(next: Experiment): void {
    const index = editor.session.experiments.indexOf(this.current as Experiment);
    editor.edit(replaceExperiment(editor.session, index, next));
  }

  /** Adds a copy of an experiment under an unused name and with none of its runs, and shows it. */
  add(experiment: Experiment): void {
    const { experiments } = editor.session;
    const name = freeName(experiment.name, namesOf(experiments));
    editor.edit({
      ...editor.session,
      experiments: [...experiments, { ...asNewExperiment(experiment), name }],
    });
    this.index = experiments.length;
  }

  /** Adds an experiment that uses the selected stimulus. Throws a Refusal if the session has no stimuli. */
  addNew(procedure: ProcedureName, preset: Preset): void {
    const { stimuli } = editor.session;
    const selected = editor.current ?? stimuli[0];
    if (!selected) throw new Refusal('An experiment needs a stimulus. Add one on the Stimuli screen.');
    const name = preset.name ?? PROCEDURES[procedure].label;
    this.add(experimentSchema.parse({ name, procedure, ...preset.fields(selected, stimuli) }));
  }

  /** Removes the current experiment. It asks first if that has runs, or a formula uses it. */
  async remove(): Promise<void> {
    const { current } = this;
    if (!current || !(await mayDeleteExperiment(current))) return;
    editor.edit({
      ...editor.session,
      experiments: editor.session.experiments.filter((each) => each !== current),
    });
  }
}

export const experimentEditor: ExperimentEditor = new ExperimentEditor();
