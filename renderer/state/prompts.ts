import type { FileRequest } from '../../shared/api/exports';
import { call } from '../api';
import AskDialog from '../shell/AskDialog.svelte';
import FileChooser from '../shell/FileChooser.svelte';
import { app } from './app.svelte';
import { showDialog } from './dialogs.svelte';

/** Gives the place of the chosen button. The last is Cancel. */
export async function ask(message: string, detail: string, ...buttons: string[]): Promise<number> {
  const request = { message, detail, buttons: [...buttons, 'Cancel'] };
  if (app.startup.host === 'electron') return call('host.ask', request);
  return (await showDialog(AskDialog, request)) ?? buttons.length;
}

export async function confirmed(message: string, detail: string, button: string): Promise<boolean> {
  return (await ask(message, detail, button)) === 0;
}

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
