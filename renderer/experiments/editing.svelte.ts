import {
  experimentSchema,
  PROCEDURES,
  type Experiment,
  type ProcedureName,
  type TrialExperiment,
} from '../../shared/model/experiment';
import { activeFields, fieldInfo, unitOf } from '../../shared/model/fields';
import { freeName, namesOf, requireFreeName } from '../../shared/model/session-edits';
import type { Stimulus } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';
import { checked } from '../../shared/util/validation';
import { editor } from '../state/editor.svelte';
import type { Preset } from './presets';

export function numericFields(stimulus: Stimulus | undefined): string[] {
  return stimulus ? activeFields(stimulus).filter((field) => fieldInfo(field)?.type === 'number') : [];
}

export function stimulusCalled(name: string | undefined): Stimulus | undefined {
  return editor.session.stimuli.find((stimulus) => stimulus.name === name);
}

/** Returns the unit of the experiment's variable. A space keeps a field with no unit aligned with the others. */
export function unitOfVariable({ vary }: TrialExperiment): string {
  const unit = vary && unitOf(stimulusCalled(vary.stimulus), vary.field);
  return unit || ' ';
}

/** The experiment that the Experiments screen shows, and the edits to it. */
class Editing {
  index: number = $state(0);
  readonly current: Experiment | undefined = $derived(
    editor.session.experiments[this.index] ?? editor.session.experiments.at(-1),
  );

  /** Refuses fields that the experiment cannot hold. */
  set(fields: Record<string, unknown>, key: string = Object.keys(fields).join()): void {
    const { experiments } = editor.session;
    const at = experiments.indexOf(this.current as Experiment);
    if (typeof fields.name === 'string') requireFreeName(fields.name, experiments.toSpliced(at, 1));
    const next = checked(experimentSchema, { ...this.current, ...fields });
    editor.edit(
      { ...editor.session, experiments: experiments.with(at, next) },
      { key: `experiment ${at} ${key}` },
    );
  }

  add(experiment: Experiment): void {
    const { experiments } = editor.session;
    editor.edit({
      ...editor.session,
      experiments: [...experiments, { ...experiment, name: freeName(experiment.name, namesOf(experiments)) }],
    });
    this.index = experiments.length;
  }

  /** Adds an experiment on the selected stimulus. Refuses if the session has no stimuli. */
  addNew(procedure: ProcedureName, preset: Preset): void {
    const { stimuli } = editor.session;
    const selected = editor.current ?? stimuli[0];
    if (!selected) throw new Refusal('An experiment needs a stimulus. Add one on the Stimuli screen.');
    const name = PROCEDURES[procedure].label;
    this.add(experimentSchema.parse({ name, procedure, ...preset.fields(selected, stimuli) }));
  }

  remove(): void {
    editor.edit({
      ...editor.session,
      experiments: editor.session.experiments.filter((each) => each !== this.current),
    });
  }
}

export const editing: Editing = new Editing();
