import type { Command } from '../../shared/api/commands';
import type { FileSource, OpenDocument } from '../../shared/api/contract';
import { SESSION_EXTENSION } from '../../shared/model/session';
import { baseName } from '../../shared/util/file-names';
import { call } from '../api';
import { settleFields, submitFocusedField } from '../controls/typed-fields';
import { experimentEditor } from '../experiments/experiment-editor.svelte';
import { preview } from '../experiments/preview.svelte';
import { forgetEarlierProcedures } from '../experiments/procedure-change';
import { Calibration } from '../rig/calibration.svelte';
import { app, attempt, showInfo } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { dialogs, showDialog } from '../state/dialogs.svelte';
import { editor } from '../state/editor.svelte';
import { ask, askingIfNeeded, chooseFile, confirmedDespiteRisk } from '../state/prompts';
import { addAfterSelection } from '../stimuli/actions';
import ExportDialog from '../stimuli/ExportDialog.svelte';
import ImportDialog from '../stimuli/ImportDialog.svelte';
import { studyView } from '../study/study-view.svelte';
import { addTemplate } from '../templates/add-template';
import DiagnosticsDialog from './DiagnosticsDialog.svelte';
import NewDialog from '../templates/NewDialog.svelte';
import ScriptsDialog from './ScriptsDialog.svelte';
import { undoOrRedo } from './undo';

/**
 * Saves the session. It first asks for a path if `askForPath` is true, which is the default for a session
 * that has no file. Returns false if the user cancelled.
 */
export async function save(
  askForPath: boolean = editor.info.path === null,
  title: string = 'Save the session',
): Promise<boolean> {
  let path: string | null = null;
  if (askForPath) {
    path = await chooseFile('save', title, [SESSION_EXTENSION], editor.info.title);
    if (path === null) return false;
  }
  const saved = await askingIfNeeded((isConfirmed) => editor.save(path, isConfirmed));
  return saved !== null;
}

const SAVE_BUTTON = 0;
const DONT_SAVE_BUTTON = 1;

/** Offers to save unsaved edits. Returns false if the user cancelled. */
async function offerToSave(): Promise<boolean> {
  if (!editor.dirty) return true;
  const choice = await ask(
    `Save the changes to "${editor.info.title}"?`,
    'If you do not save them, they are lost.',
    'Save',
    'Don’t Save',
  );
  if (choice === SAVE_BUTTON) return save();
  return choice === DONT_SAVE_BUTTON;
}

let isReplacingSession = false;
/** Resolves when the session that is being loaded has taken the place of the open one, or has failed to. */
let sessionLoaded: Promise<unknown> = Promise.resolve();

async function loadSession(load: () => Promise<OpenDocument>): Promise<void> {
  // A draft that was sent later would be stored as part of the next session.
  await editor.sendDraft();
  const earlierNotices = app.notices;
  const before = editor.checkpoint();
  const opened = await load();
  const wasEditedMeanwhile = !editor.isAt(before);
  editor.load(opened);
  // That edit may have reached the workstation as a draft of the new session.
  if (wasEditedMeanwhile) await editor.sendDraft();
  for (const notice of earlierNotices) app.dismiss(notice);
}

/** Replaces the open session, after asking about unsaved edits. Returns false if the user cancelled. */
export async function replaceSession(load: () => Promise<OpenDocument>): Promise<boolean> {
  isReplacingSession = true;
  try {
    const mayClose = await offerToSave();
    if (!mayClose) return false;
    const loading = loadSession(load);
    sessionLoaded = loading.catch(() => undefined);
    await loading;
  } finally {
    isReplacingSession = false;
  }
  app.liveRun = null;
  app.liveVisit = null;
  app.shownRun = null;
  experimentEditor.index = 0;
  preview.participant = '';
  studyView.reset();
  forgetEarlierProcedures();
  return true;
}

/** Shows the templates, and opens the chosen one or adds it to the session. */
export async function chooseTemplate(offersToAdd: boolean): Promise<void> {
  const choice = await showDialog(NewDialog, { offersToAdd });
  if (!choice) return;
  const { template, screen, adds } = choice;
  if (adds && template !== null) return addTemplate(template);
  const replaced = await replaceSession(() => call('document.new', { template }));
  if (replaced) app.screen = screen;
}

/** Shows the import dialog for a stimulus list, and adds the stimuli if the user accepts. */
export async function importList(source: FileSource): Promise<void> {
  const stimuli = await showDialog(ImportDialog, { source });
  if (!stimuli) return;
  addAfterSelection(stimuli);
  app.screen = 'Stimuli';
}

async function pack(designOnly: boolean): Promise<void> {
  const saved = await save();
  if (!saved) return;
  const title = designOnly
    ? 'Pack the session with its sounds, and no results'
    : 'Pack the session with its results and sounds';
  const path = await chooseFile('save', title, ['zip'], editor.info.title + (designOnly ? ' design' : ''));
  if (path === null) return;
  await call('document.pack', { path, designOnly });
  const hasPrivateField = editor.session.study?.forms.some(({ fields }) =>
    fields.some((field) => field.private),
  );
  const advice = designOnly
    ? 'It has no runs and no participants.'
    : `Unzip it on the other PC.${hasPrivateField ? ' Private answers stay here.' : ''}`;
  showInfo(`Packed into ${path}. ${advice}`);
}

/** These commands use no field's value, so a typing error does not hold them up. */
const INDEPENDENT_COMMANDS: Command[] = ['new', 'open', 'undo', 'redo', 'stop', 'copyDiagnostics', 'quit'];

const ACTIONS: Record<Command, (argument: string | null) => unknown> = {
  new: () => chooseTemplate(false),
  async open(givenPath) {
    const path = givenPath || (await chooseFile('open', 'Open a session', [SESSION_EXTENSION]));
    if (path !== null) await replaceSession(() => call('document.open', { path }));
  },
  save: () => save(),
  saveAs: () => save(true),
  pack: () => pack(false),
  packDesign: () => pack(true),
  async importList() {
    editor.requireUnlocked();
    const path = await chooseFile('open', 'Import a stimulus list', ['csv', 'tsv', 'txt', 'xlsx']);
    if (path !== null) await importList({ path });
  },
  async exportList() {
    const path = await chooseFile(
      'save',
      'Export the stimulus list',
      ['xlsx', 'csv', 'tsv'],
      editor.info.title,
    );
    if (path === null) return;
    await call('export.list', { path, stimuli: editor.session.stimuli });
    showInfo(`Exported to ${path}.`);
  },
  async exportWav() {
    const runExport = await showDialog(ExportDialog, {});
    if (runExport) await runExport();
  },
  scripts: () => showDialog(ScriptsDialog, {}),
  undo: () => undoOrRedo('undo'),
  redo: () => undoOrRedo('redo'),
  play: () => audition.play(),
  stop: () => audition.stop(),
  copyDiagnostics: () => showDialog(DiagnosticsDialog, {}),
  async quit() {
    if (app.running) {
      const detail = app.isInScript
        ? 'Every trial is saved, but the run of a script cannot be resumed.'
        : 'Every answered trial is saved, and the run can be resumed.';
      const agreed = await confirmedDespiteRisk('Quit during a run?', detail, 'Quit');
      if (!agreed) return;
    }
    if (Calibration.hasUnkeptWork) {
      const detail = 'A table or a measurement on the Rig screen was not kept, and would be lost.';
      const agreed = await confirmedDespiteRisk('Quit without keeping it?', detail, 'Quit');
      if (!agreed) return;
    }
    if (await offerToSave()) await call('host.quit', null);
  },
};

/** Runs a menu or keyboard command. For "open", `argument` may be a path. Errors are shown, not thrown. */
export async function runCommand(command: Command, argument: string | null = null): Promise<void> {
  // The native menu and the desktop can still send commands while a dialog is open.
  const hasDialog = dialogs.open.length + dialogs.nativeCount > 0;
  if (argument !== null && (hasDialog || app.running || isReplacingSession)) {
    const cause = app.running ? 'a run is in progress' : 'Sweepbench was busy with a dialog or another file';
    const message = `${baseName(argument)} was not opened, because ${cause}. Open it again afterwards.`;
    return app.notify({ tone: 'warning', problem: { message } });
  }
  if (hasDialog && !['undo', 'redo', 'stop', 'quit'].includes(command)) return;
  // A command that comes while a session loads is meant for that session.
  if (isReplacingSession && command !== 'stop') await sessionLoaded;
  if (!['undo', 'redo', 'stop'].includes(command)) submitFocusedField();
  const mayAct = INDEPENDENT_COMMANDS.includes(command) || (await attempt(settleFields));
  if (mayAct) await attempt(() => ACTIONS[command](argument));
}
