import { getField, type FieldValue } from '../../shared/model/stimuli/fields';
import { withNewSeeds } from '../../shared/model/stimuli/noise-seeds';
import {
  addStimuli,
  moveItems,
  moveItemsBy,
  newStimulus,
  removeStimuli,
  usersOf,
} from '../../shared/model/session-edits';
import { RECORDING_EXTENSIONS } from '../../shared/model/stimuli/sound-paths';
import type { Kind, Stimulus } from '../../shared/model/stimuli/stimulus';
import { call } from '../api';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { chooseFile, confirmed } from '../state/prompts';

/** Returns the selected stimuli, in the order of the list. */
export function selectedStimuli(): Stimulus[] {
  const names = new Set(editor.selection);
  return editor.session.stimuli.filter(({ name }) => names.has(name));
}

/** Adds stimuli after the selection, or after the stimulus that is named, and selects them. */
export function addAfterSelection(
  stimuli: Stimulus[],
  after: string | undefined = selectedStimuli().at(-1)?.name,
): void {
  const { session, names } = addStimuli(editor.session, stimuli, after);
  editor.edit(session, { selection: names.toReversed() });
}

/**
 * Applies `revise` to each selected stimulus. Quick edits with the same `key` join into one undo step, unless
 * the key is empty.
 */
export function changeSelected(key: string, revise: (stimulus: Stimulus) => Stimulus): void {
  const names = new Set(editor.selection);
  const stimuli = editor.session.stimuli.map((stimulus) =>
    names.has(stimulus.name) ? revise(stimulus) : stimulus,
  );
  editor.edit({ ...editor.session, stimuli }, { key: key && `${key} of ${editor.selection.at(-1)}` });
}

/** Returns the value that all these stimuli share, or undefined if they differ. */
export function commonValue<T>(stimuli: Stimulus[], valueOf: (stimulus: Stimulus) => T): T | undefined {
  const first = valueOf(stimuli[0]);
  // Some values are lists.
  const firstText = JSON.stringify(first);
  return stimuli.every((stimulus) => JSON.stringify(valueOf(stimulus)) === firstText) ? first : undefined;
}

/** Returns a field's value if all these stimuli share it, and otherwise undefined. */
export function commonField(stimuli: Stimulus[], field: string): FieldValue | undefined {
  return commonValue(stimuli, (stimulus) => getField(stimulus, field));
}

/**
 * Asks for a WAV, FLAC or SOFA file, and whether to resample it if its rate differs. Returns null if no file was chosen.
 */
export async function chooseSound(
  title: string = 'Choose a sound',
  extensions: string[] = RECORDING_EXTENSIONS,
): Promise<{ name: string; path: string; resample: boolean } | null> {
  const chosen = await chooseFile('open', title, extensions);
  if (chosen === null) return null;
  const { path, sampleRateHz } = await call('stimulus.adoptSound', { path: chosen });
  const sessionHz = editor.session.sampleRateHz;
  const detail = `The file is at ${sampleRateHz} Hz and the session at ${sessionHz} Hz. A conversion is recorded with the stimulus; without one it cannot play.`;
  const resample =
    sampleRateHz !== sessionHz && (await confirmed('Convert the sample rate?', detail, 'Convert'));
  return { name: path.replace(/-\w+\.(wav|flac)$/, ''), path, resample };
}

/** Adds a stimulus with default values. For the kind "file", it first asks for the file. */
export async function addNew(kind: Kind): Promise<void> {
  const levelUnit = app.calibrated ? 'spl' : 'fs';
  const selectedNames = selectedStimuli().map(({ name }) => name);
  const stimulus = newStimulus(kind, levelUnit, selectedNames);
  const sound = kind === 'file' ? await chooseSound() : {};
  if (sound) addAfterSelection(withNewSeeds([{ ...stimulus, ...sound }], editor.session.stimuli));
}

/** Adds copies of the selected stimuli. Copies of noises get new seeds. */
export function duplicateSelected(): void {
  if (editor.current) addAfterSelection(withNewSeeds(selectedStimuli(), editor.session.stimuli));
}

/** Deletes the selected stimuli. It asks first if a mix or an experiment uses one of them. */
export async function removeSelected(): Promise<void> {
  const names = new Set(editor.selection);
  const users = usersOf(editor.session, names);
  if (names.size === 0) return;
  if (users.length > 0) {
    const detail = `In use by: ${users.slice(0, 8).join(', ')}. A playlist loses them, and anything else cannot play until you choose another. You can undo the deletion.`;
    const agreed = await confirmed('Delete stimuli that are in use?', detail, 'Delete');
    if (!agreed) return;
  }
  const firstIndex = editor.session.stimuli.findIndex(({ name }) => names.has(name));
  const session = removeStimuli(editor.session, names);
  const next = session.stimuli[firstIndex] ?? session.stimuli.at(-1);
  editor.edit(session, { selection: next ? [next.name] : [] });
}

function reorder(stimuli: Stimulus[]): void {
  if (stimuli.some((stimulus, i) => stimulus !== editor.session.stimuli[i])) {
    editor.edit({ ...editor.session, stimuli });
  }
}

/** Moves the selected stimuli to just before the row that is now at `index`. */
export function moveTo(index: number): void {
  reorder(moveItems(editor.session.stimuli, new Set(editor.selection), index));
}

/** Moves each of the selected stimuli one row up (-1) or down (1). */
export function moveBy(direction: 1 | -1): void {
  reorder(moveItemsBy(editor.session.stimuli, new Set(editor.selection), direction));
}
