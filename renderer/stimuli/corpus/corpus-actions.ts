import type { PoolView } from '../../../shared/api/corpus';
import { newStimulus } from '../../../shared/model/session-edits';
import { CORPUS_EXTENSIONS } from '../../../shared/model/stimuli/sound-paths';
import { stimulusSchema, type Corpus } from '../../../shared/model/stimuli/stimulus';
import { baseName } from '../../../shared/util/file-names';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { parseOrRefuse } from '../../../shared/util/validation';
import { call } from '../../api';
import { app } from '../../state/app.svelte';
import { showDialog } from '../../state/dialogs.svelte';
import { editor } from '../../state/editor.svelte';
import { chooseFile } from '../../state/prompts';
import { addAfterSelection, changeSelected, selectedStimuli } from '../actions';
import FolderDialog from './FolderDialog.svelte';

type FolderFields = Pick<Corpus, 'path' | 'referenceDbFs' | 'resample'>;

/** Asks for a folder and its labels, and writes its table. Returns null if the user cancelled. */
async function chooseFolder(
  earlierLabels: PoolView['allLabels'] | null,
): Promise<{ name: string; fields: FolderFields } | null> {
  const folder = await chooseFile('folder', 'Choose a folder of recordings', []);
  if (folder === null) return null;
  const scan = await call('corpus.scan', { folder });
  const fields = await showDialog(FolderDialog, { folder, scan, earlierLabels });
  return fields && { name: scan.name || 'corpus', fields };
}

function addCorpus(name: string, fields: Partial<FolderFields>): void {
  const corpus = newStimulus('corpus', app.calibrated ? 'spl' : 'fs', []);
  addAfterSelection([
    parseOrRefuse(stimulusSchema, { ...corpus, ...fields, name: name.slice(0, LIMITS.nameLength) }),
  ]);
}

export async function addFolder(): Promise<void> {
  const chosen = await chooseFolder(null);
  if (chosen) addCorpus(chosen.name, chosen.fields);
}

/** Gives the selected corpus the recordings of another folder. Its picks and experiments stay as they are. */
export async function useAnotherFolder(earlierLabels: PoolView['allLabels']): Promise<void> {
  const chosen = await chooseFolder(earlierLabels);
  if (chosen) changeSelected('', (corpus) => parseOrRefuse(stimulusSchema, { ...corpus, ...chosen.fields }));
}

/** Returns the path of a table that the user chooses, or null. */
export function chooseTable(): Promise<string | null> {
  return chooseFile('open', 'Choose the table of a corpus', CORPUS_EXTENSIONS);
}

export async function addTable(): Promise<void> {
  const path = await chooseTable();
  if (path !== null) addCorpus(baseName(path).replace(/\.\w+$/, '') || 'corpus', { path });
}

/** Adds a pick from the selected corpus, from the pool of the selected pick, or else from the selected stimuli. */
export function addPick(): void {
  const selected = selectedStimuli();
  const only = selected.length === 1 ? selected[0] : undefined;
  if (selected.length === 0) throw new Refusal('Select a corpus first, or the stimuli to pick from.');
  const pick = newStimulus(
    'pick',
    'spl',
    selected.map(({ name }) => name),
  );
  let pool = {};
  if (only?.kind === 'corpus') pool = { corpus: only.name, stimuli: [] };
  if (only?.kind === 'pick') pool = { corpus: only.corpus, stimuli: only.stimuli };
  // The picks of a corpus stand in the order in which they were added.
  const earlierPick = editor.session.stimuli.findLast(
    (each) => each.kind === 'pick' && each.corpus === only?.name,
  );
  addAfterSelection([{ ...pick, ...pool }], earlierPick?.name);
}
