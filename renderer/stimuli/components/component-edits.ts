import { componentsOf } from '../../../shared/model/components';
import { parameterField } from '../../../shared/model/parameter-fields';
import { requireNotSet } from '../../../shared/model/parameters';
import { addStimuli, newStimulus } from '../../../shared/model/session-edits';
import { stimulusSchema, type Components, type Stimulus } from '../../../shared/model/stimulus';
import { isFresh } from '../../../shared/model/stimulus-traits';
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

const NO_FORMULAS = { from: 1, to: null, parameters: {}, formulas: null };
const COPY_SUFFIX = ', components';
/** What each stimulus had before and after its last change between formulas and a table. */
const lastSwitches = new Map<string, { before: Definition; after: Definition }>();

function definitionOf({ from, to, parameters, formulas, table }: Components): Definition {
  return { from, to, parameters, formulas, table };
}

/** Changes the selected stimulus. Quick edits with the same key are one undo step. Throws a Refusal for a bad value. */
export function changeComponents(change: Partial<Definition>, undoKey: string = ''): void {
  changeSelected(undoKey, (stimulus) => parseOrRefuse(stimulusSchema, { ...stimulus, ...change }));
}

function switchKey({ name }: Components): string {
  return `${editor.generation} ${name}`;
}

function switchTo(stimulus: Components, after: Definition): void {
  if (!after.formulas) {
    const fields = ['from', 'to', ...Object.keys(stimulus.parameters).map(parameterField)];
    requireNotSet(editor.session, stimulus.name, fields);
  }
  changeComponents(after);
  const hasOtherForm = Boolean(stimulus.formulas) !== Boolean(after.formulas);
  if (hasOtherForm) lastSwitches.set(switchKey(stimulus), { before: definitionOf(stimulus), after });
}

/** Brings back the formulas that the stimulus last had, or else those of a new one. */
export function useFormulas(stimulus: Components): void {
  const earlier = lastSwitches.get(switchKey(stimulus))?.before;
  const usual = newStimulus('components', 'fs', []) as Components;
  switchTo(stimulus, earlier?.formulas ? earlier : definitionOf(usual));
}

/** Writes the formulas' results into the table. If they were not edited, it brings back the table that they replaced. */
export function useTable(stimulus: Components): void {
  const last = lastSwitches.get(switchKey(stimulus));
  const isUnedited = JSON.stringify(last?.after) === JSON.stringify(definitionOf(stimulus));
  if (last && isUnedited) return switchTo(stimulus, last.before);
  const table = componentsOf(stimulus).map(({ frequencyHz, gainDb, phaseDeg }) => ({
    frequencyHz: roundOffFloatError(frequencyHz),
    gainDb: roundOffFloatError(gainDb),
    phaseDeg: roundOffFloatError(phaseDeg),
  }));
  switchTo(stimulus, { ...NO_FORMULAS, table });
}

/** Replaces the selected stimulus's components with a table that was pasted or is in a file. */
export async function readTable(source: FileSource): Promise<void> {
  const stimulus = editor.current;
  const { table, notes } = await call('stimulus.readComponents', { source });
  if (stimulus?.kind !== 'components' || editor.current !== stimulus) {
    throw new Refusal('The stimulus was changed meanwhile. Read the table again.');
  }
  switchTo(stimulus, { ...NO_FORMULAS, table });
  const message = [`The table now has ${plural(table.length, 'component')}.`, ...notes].join(' ');
  app.notify({ tone: notes.length > 0 ? 'warning' : 'info', problem: { message } });
}

export function pastedText(text: string): FileSource {
  return { name: 'The pasted text', bytes: new TextEncoder().encode(text) };
}

export function canBecomeComponents({ kind }: Stimulus): boolean {
  return kind === 'tone' || kind === 'schroeder' || kind === 'fm-sweep';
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
