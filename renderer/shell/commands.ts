import type { Command } from '../../shared/api/commands';
import type { FileSource, OpenDocument } from '../../shared/api/contract';
import { SESSION_EXTENSION } from '../../shared/model/session';
import { call } from '../api';
import { editing } from '../experiments/editing.svelte';
import { app, attempt, showInfo } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { dialogs, showDialog } from '../state/dialogs.svelte';
import { editor } from '../state/editor.svelte';
import { ask, chooseFile, confirmed } from '../state/prompts';
import { add } from '../stimuli/actions';
import ExportDialog from '../stimuli/ExportDialog.svelte';
import ImportDialog from '../stimuli/ImportDialog.svelte';
import NewDialog from './NewDialog.svelte';

/** False where the user cancelled. */
export async function save(choose: boolean = editor.info.path === null): Promise<boolean> {
  const path = choose
    ? await chooseFile('save', 'Save the session', [SESSION_EXTENSION], editor.info.title)
    : null;
  if (choose && path === null) return false;
  await editor.save(path);
  return true;
}

async function mayDropEdits(): Promise<boolean> {
  if (!editor.dirty) return true;
  const choice = await ask(
    `Save the changes to "${editor.info.title}"?`,
    'They are lost otherwise.',
    'Save',
    'Don’t Save',
  );
  return choice === 0 ? save() : choice === 1;
}

/** Puts another session in place of this one, after asking about unsaved edits. False where the user cancelled. */
export async function replaceSession(load: () => Promise<OpenDocument>): Promise<boolean> {
  if (!(await mayDropEdits())) return false;
  // A draft still on its way would land in the next session.
  await editor.sendDraft();
  editor.load(await load());
  [app.live, app.shownRun, editing.index] = [null, null, 0];
  return true;
}

export async function importList(source: FileSource): Promise<void> {
  const stimuli = await showDialog(ImportDialog, { source });
  if (!stimuli) return;
  add(stimuli);
  app.screen = 'Stimuli';
}

async function withPath(
  chosen: Promise<string | null>,
  action: (path: string) => Promise<unknown>,
): Promise<void> {
  const path = await chosen;
  if (path !== null) await action(path);
}

const ACTIONS: Record<Command, (argument: string | null) => unknown> = {
  async new() {
    const choice = await showDialog(NewDialog, {});
    if (choice) await replaceSession(() => call('document.new', choice));
  },
  open: (given) =>
    withPath(
      given ? Promise.resolve(given) : chooseFile('open', 'Open a session', [SESSION_EXTENSION]),
      (path) => replaceSession(() => call('document.open', { path })),
    ),
  save: () => save(),
  saveAs: () => save(true),
  async pack() {
    if (!(await save())) return;
    await withPath(
      chooseFile('save', 'Pack the session with its results and sounds', ['zip'], editor.info.title),
      async (path) => {
        await call('document.pack', { path });
        showInfo(`Packed into ${path}. Unzip it on the other PC.`);
      },
    );
  },
  importList: () =>
    withPath(chooseFile('open', 'Import a stimulus list', ['csv', 'tsv', 'txt', 'xlsx']), (path) =>
      importList({ path }),
    ),
  exportList: () =>
    withPath(
      chooseFile('save', 'Export the stimulus list', ['xlsx', 'csv', 'tsv'], editor.info.title),
      async (path) => {
        await call('export.list', { path, stimuli: editor.session.stimuli });
        showInfo(`Exported to ${path}.`);
      },
    ),
  exportWav: () => showDialog(ExportDialog, {}).then((job) => job?.()),
  undo: () => editor.undo(),
  redo: () => editor.redo(),
  play: () => audition.play(),
  stop: () => audition.stop(),
  async quit() {
    if (
      app.running &&
      !(await confirmed(
        'Quit during a run?',
        'Every answered trial is saved, and the run can be resumed.',
        'Quit',
      ))
    ) {
      return;
    }
    if (await mayDropEdits()) await call('host.quit', null);
  },
};

export async function perform(command: Command, argument: string | null = null): Promise<void> {
  // Outside the session's screens, undo belongs to the text that is being typed.
  const inText = app.screen === 'Rig' || dialogs.open.length > 0;
  if (inText && (command === 'undo' || command === 'redo')) return void document.execCommand(command);
  // A native menu stays live behind a dialog in the page.
  if (dialogs.open.length > 0 && command !== 'stop' && command !== 'quit') return;
  await attempt(() => ACTIONS[command](argument));
}
