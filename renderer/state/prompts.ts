import type { FileRequest } from '../../shared/api/exports';
import { call } from '../api';
import AskDialog from '../shell/AskDialog.svelte';
import FileChooser from '../shell/FileChooser.svelte';
import { app } from './app.svelte';
import { showDialog } from './dialogs.svelte';

/** Asks a question, and returns the index of the chosen button. Cancel is added as the last button. */
export async function ask(message: string, detail: string, ...buttons: string[]): Promise<number> {
  const request = { message, detail, buttons: [...buttons, 'Cancel'] };
  if (app.startup.host === 'electron') return call('host.ask', request);
  const index = await showDialog(AskDialog, request);
  return index ?? buttons.length;
}

/** Asks a question with one button and Cancel. Returns true if the user pressed that button. */
export async function confirmed(message: string, detail: string, button: string): Promise<boolean> {
  const index = await ask(message, detail, button);
  return index === 0;
}

/** Asks for a file or folder. Returns its path, or null if the user cancelled. Extensions have no dot. */
export function chooseFile(
  mode: FileRequest['mode'],
  title: string,
  extensions: string[],
  suggestedName?: string,
): Promise<string | null> {
  const request = { mode, title, extensions, suggestedName };
  return app.startup.host === 'electron'
    ? call('host.chooseFile', request)
    : showDialog(FileChooser, { request });
}
