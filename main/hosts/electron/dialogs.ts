import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserWindow, Dialog } from 'electron';
import { DIAGNOSTICS_COPIED } from '../../../shared/api/commands';
import type { Request } from '../../../shared/api/contract';
import { withExtension, type FileRequest } from '../../../shared/api/exports';
import { safeFileName } from '../../../shared/util/file-names';

/** Shows a question, and returns the index of the chosen button. Escape chooses the last one, which must be safe. */
export async function ask(
  dialog: Dialog,
  window: BrowserWindow,
  { isRisky, ...request }: Request<'host.ask'>,
): Promise<number> {
  const cancelId = request.buttons.length - 1;
  const options = {
    ...request,
    type: isRisky ? 'warning' : 'question',
    defaultId: isRisky ? cancelId : 0,
    cancelId,
    noLink: true,
  } as const;
  const { response } = await dialog.showMessageBox(window, options);
  return response;
}

/** Says that the diagnostics are on the clipboard, and what they hold. */
export async function sayDiagnosticsAreCopied(dialog: Dialog, window: BrowserWindow): Promise<void> {
  await dialog.showMessageBox(window, { type: 'info', ...DIAGNOSTICS_COPIED });
}

/** Shows the system's file dialog. Returns the chosen path, or null if the user cancels. */
export async function chooseFile(
  dialog: Dialog,
  window: BrowserWindow,
  request: FileRequest,
  folder: string,
): Promise<string | null> {
  const { mode, title, extensions, suggestedName } = request;
  const named = (list: string[]): Electron.FileFilter => ({
    name: list.map((extension) => `.${extension}`).join(', '),
    extensions: list,
  });
  if (mode !== 'save') {
    const { filePaths } = await dialog.showOpenDialog(window, {
      title,
      defaultPath: folder,
      filters: mode === 'open' ? [named(extensions), { name: 'All files', extensions: ['*'] }] : [],
      properties: mode === 'open' ? ['openFile'] : ['openDirectory', 'createDirectory'],
    });
    return filePaths[0] ?? null;
  }
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title,
    defaultPath: join(folder, withExtension(safeFileName(suggestedName ?? 'Untitled'), extensions)),
    filters: extensions.map((extension) => named([extension])),
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled) return null;
  const path = withExtension(filePath, extensions);
  // Linux's dialog adds no extension, so it has not asked about this name.
  if (path === filePath || !existsSync(path)) return path;
  const question = { message: 'Replace the file?', detail: path, buttons: ['Replace', 'Cancel'] };
  const button = await ask(dialog, window, question);
  return button === 0 ? path : null;
}
