import { componentsOf } from '../../../shared/model/stimuli/components';
import { LEVEL_UNIT_LABELS } from '../../../shared/model/stimuli/fields';
import { kindOf } from '../../../shared/model/kinds';
import { parameterField } from '../../../shared/model/stimuli/parameter-fields';
import { requireNotSet } from '../../../shared/model/stimuli/parameters';
import { addStimuli, newStimulus } from '../../../shared/model/session-edits';
import { stimulusSchema, type Components, type Stimulus } from '../../../shared/model/stimuli/stimulus';
import { isFresh } from '../../../shared/model/stimuli/stimulus-traits';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { plural, roundOffFloatError } from '../../../shared/util/units';
import { parseOrRefuse } from '../../../shared/util/validation';
import type { FileSource } from '../../../shared/api/contract';
import { call } from '../../api';
import { app, showInfo } from '../../state/app.svelte';
import { editor } from '../../state/editor.svelte';
import { changeSelected } from '../actions';

/** The fields that say which components there are. */
type Definition = Pick<Components, 'from' | 'to' | 'parameters' | 'formulas' | 'table'>;

const NO_FORMULAS = { from: 1, to: null, parameters: {}, formulas: null, seed: 1, fresh: false };
const COPY_SUFFIX = ', components';

function definitionOf({ from, to, parameters, formulas, table }: Components): Definition {
  return { from, to, parameters, formulas, table };
}

/** Changes the selected stimulus. Quick edits with the same key are one undo step. Throws a Refusal for a bad value. */
export function changeComponents(change: Partial<Components>, undoKey: string = ''): void {
  changeSelected(undoKey, (stimulus) => parseOrRefuse(stimulusSchema, { ...stimulus, ...change }));
}

function useTable(stimulus: Components, change: Partial<Components>): void {
  const fields = ['from', 'to', ...Object.keys(stimulus.parameters).map(parameterField)];
  requireNotSet(editor.session, stimulus.name, fields);
  changeComponents({ ...NO_FORMULAS, ...change });
}

/** Replaces the table with the formulas of a new stimulus. */
export function startFromFormulas(): void {
  changeComponents(definitionOf(newStimulus('components', 'fs', []) as Components));
  showInfo('Formulas have replaced the table. Undo brings it back.');
}

/** Replaces the formulas with a table of their results. */
export function writeOutAsTable(stimulus: Components): void {
  const table = componentsOf(stimulus).map(({ frequencyHz, gainDb, phaseDeg }) => ({
    frequencyHz: roundOffFloatError(frequencyHz),
    gainDb: roundOffFloatError(gainDb),
    phaseDeg: roundOffFloatError(phaseDeg),
  }));
  useTable(stimulus, { table });
  const proviso = isFresh(stimulus) ? ' It holds one draw, which no longer changes in a run.' : '';
  const message = `A table has replaced the formulas.${proviso} Undo brings them back.`;
  app.notify({ tone: proviso ? 'warning' : 'info', problem: { message } });
}

/** Replaces the selected stimulus's components with a table that was pasted or is in a file. */
export async function readTable(source: FileSource): Promise<void> {
  const stimulus = editor.current;
  const { table, level, notes } = await call('stimulus.readComponents', { source });
  if (stimulus?.kind !== 'components' || editor.current !== stimulus) {
    throw new Refusal('The stimulus was changed meanwhile. Read the table again.');
  }
  if (level) requireNotSet(editor.session, stimulus.name, ['levelDb']);
  useTable(stimulus, level ? { table, ...level, levelPer: 'component' } : { table });
  const sentences = [`The table now has ${plural(table.length, 'component')}.`, ...notes];
  if (level) {
    const strongest = `${level.levelDb} ${LEVEL_UNIT_LABELS[level.levelUnit]}`;
    sentences.push(`Each has the level that you gave it, and a gain of 0 dB is ${strongest}.`);
  }
  app.notify({ tone: sentences.length > 1 ? 'warning' : 'info', problem: { message: sentences.join(' ') } });
}

export function canBecomeComponents(stimulus: Stimulus): boolean {
  return kindOf(stimulus).hasSines ?? false;
}

/** Adds the same sound as a table of components, and selects it. */
export async function addAsComponents(stimulus: Stimulus): Promise<void> {
  const { name } = stimulus;
  const copy = await call('stimulus.toComponents', { design: editor.design([name]), name });
  const wanted = name.slice(0, LIMITS.nameLength - COPY_SUFFIX.length) + COPY_SUFFIX;
  const { session, names } = addStimuli(editor.session, [{ ...copy, name: wanted }], name);
  editor.edit(session, { selection: names });
  const proviso = isFresh(stimulus) ? ' Its phases are those of the seed, and stay the same in a run.' : '';
  showInfo(`“${names[0]}” is the same sound, as a table that you can edit.${proviso}`);
}
