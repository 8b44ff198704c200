import type { Method, Request, Response } from '../../shared/api/contract';
import type { FileRequest } from '../../shared/api/exports';
import { problemOf } from '../../shared/util/refusal';
import { call } from '../api';
import AskDialog from '../shell/AskDialog.svelte';
import FileChooser from '../shell/FileChooser.svelte';
import { app } from './app.svelte';
import { dialogs, showDialog } from './dialogs.svelte';

async function showNative<T>(answer: Promise<T>): Promise<T> {
  dialogs.nativeCount += 1;
  return answer.finally(() => (dialogs.nativeCount -= 1));
}

async function showQuestion(request: Request<'host.ask'>): Promise<number> {
  if (app.startup.host === 'electron') return showNative(call('host.ask', request));
  const index = await showDialog(AskDialog, request);
  return index ?? request.buttons.length - 1;
}

/** Asks a question, and returns the index of the chosen button. Cancel is added as the last button. */
export function ask(message: string, detail: string, ...buttons: string[]): Promise<number> {
  return showQuestion({ message, detail, buttons: [...buttons, 'Cancel'] });
}

/** Asks a question with one button and Cancel. Returns true if the user pressed that button. */
export async function confirmed(message: string, detail: string, button: string): Promise<boolean> {
  const index = await ask(message, detail, button);
  return index === 0;
}

/** Like `confirmed`, for a step that could hurt a listener or lose something. Enter chooses Cancel. */
export async function confirmedDespiteRisk(
  message: string,
  detail: string,
  button: string,
): Promise<boolean> {
  const index = await showQuestion({ message, detail, buttons: [button, 'Cancel'], isRisky: true });
  return index === 0;
}

/**
 * Runs an action that may be refused with a question. It then asks the user, and after a yes runs it again with
 * `confirmed`. Returns the result in an object, or null if the user said no.
 */
export async function askingIfNeeded<T>(
  action: (confirmed?: true) => Promise<T>,
): Promise<{ response: T } | null> {
  try {
    return { response: await action() };
  } catch (error) {
    const { message, confirmation } = problemOf(error);
    if (!confirmation) throw error;
    const isConfirmed = await confirmedDespiteRisk(confirmation.question, message, confirmation.button);
    return isConfirmed ? { response: await action(true) } : null;
  }
}

/** Like `askingIfNeeded`, for a call of one method. */
export function callAsking<M extends Method>(
  method: M,
  request: Request<M>,
): Promise<{ response: Response<M> } | null> {
  return askingIfNeeded((confirmed) => call(method, confirmed ? { ...request, confirmed } : request));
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
    ? showNative(call('host.chooseFile', request))
    : showDialog(FileChooser, { request });
}
