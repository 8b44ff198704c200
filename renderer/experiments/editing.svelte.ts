import {
  experimentSchema,
  PROCEDURE_LABELS,
  type Experiment,
  type StaircaseRules,
} from '../../shared/model/experiment';
import { activeFields, fieldInfo, getField } from '../../shared/model/fields';
import { freeName, namesOf, requireFreeName } from '../../shared/model/session-edits';
import { withParts, type Stimulus } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';
import { checked } from '../../shared/util/validation';
import { editor } from '../state/editor.svelte';

export function numericFields(stimulus: Stimulus | undefined): string[] {
  return stimulus ? activeFields(stimulus).filter((field) => fieldInfo(field)?.type === 'number') : [];
}

export function stimulusCalled(name: string | undefined): Stimulus | undefined {
  return editor.session.stimuli.find((stimulus) => stimulus.name === name);
}

/** A track on the level of a mix's last part (a signal) or its first (a masker), from where that stands. */
function startingTrack(target: Stimulus, harder: StaircaseRules['harder']): object {
  const part = target.kind === 'mix' ? target.parts.at(harder === 'lower' ? -1 : 0)?.stimulus : target.name;
  const source =
    withParts(editor.session.stimuli, [part ?? '']).findLast(({ kind }) => kind !== 'mix') ?? target;
  const start = Number(getField(source, 'levelDb') ?? 0);
  const [min, max] = harder === 'lower' ? [start - 80, start + 10] : [start - 30, start + 20];
  return {
    vary: { stimulus: source.name, field: 'levelDb' },
    staircase: { start, harder, steps: [8, 4, 2], reversals: [2, 2, 6], min, max },
  };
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

  addNew(procedure: Experiment['procedure'], harder: StaircaseRules['harder'] = 'lower'): void {
    const name = PROCEDURE_LABELS[procedure];
    const target = editor.current ?? editor.session.stimuli[0];
    if (!target) throw new Refusal('An experiment needs a stimulus. Add one on the Stimuli screen.');
    const reference = target.kind === 'mix' ? (target.parts[0]?.stimulus ?? null) : null;
    const choice = {
      target: target.name,
      reference,
      ...(procedure === 'staircase' && startingTrack(target, harder)),
    };
    this.add(
      experimentSchema.parse({
        name,
        procedure,
        ...(procedure === 'playlist' ? { stimuli: [target.name] } : choice),
      }),
    );
  }

  remove(): void {
    editor.edit({
      ...editor.session,
      experiments: editor.session.experiments.filter((each) => each !== this.current),
    });
  }
}

export const editing: Editing = new Editing();
