import type { BrowserWindow, Dialog } from 'electron';
import type { Role } from '../../../shared/api/wire';
import { logPath } from '../../services/diagnostics';

/** Chromium's code for a load that was given up, as when its window is closed. */
const ERR_ABORTED = -3;
const WORDS = {
  experimenter: {
    owner: 'Sweepbench’s',
    endButton: 'Quit',
    consequence: 'Every answered trial is saved. Your unsaved edits are kept too, also if you quit.',
  },
  listener: {
    owner: 'The listener’s',
    endButton: 'Close the window',
    consequence: 'A run is paused until you resume it.',
  },
} satisfies Record<Role, object>;

export interface PageFailure {
  role: Role;
  /** Completes a sentence that starts with the window, such as "has crashed". */
  what: string;
  /** Set if the page may still work, or may yet answer. */
  mayRecover: boolean;
}

/** To end means to quit for the experimenter's window, and to close for the listener's. */
export type Remedy = 'reload' | 'end' | 'continue';

/** Calls `onFailure` whenever Electron says that a window's page is gone or cannot load. `what` holds no text of the user's. */
export function watchPage({ webContents }: BrowserWindow, onFailure: (what: string) => void): void {
  webContents.on('render-process-gone', (_event, { reason, exitCode }) => {
    const verb = reason === 'launch-failed' ? 'could not be started' : 'has crashed';
    onFailure(`${verb} (${reason}, code ${exitCode})`);
  });
  webContents.on('did-fail-load', (_event, code, description, _url, isMainFrame) => {
    if (isMainFrame && code !== ERR_ABORTED) onFailure(`could not be loaded (${description})`);
  });
}

/** Returns the sentence that tells the user where the log is. */
export function logAdvice(home: string): string {
  return `To report this, send the log, ${logPath(home)}, or afterwards choose Help › Copy diagnostics.`;
}

/**
 * Tells the user of a failure in a native message, and returns what they choose to do. Escape never ends
 * anything. Aborting `signal` closes the message, as if they had pressed Escape.
 */
export async function askAboutFailure(
  dialog: Dialog,
  parent: BrowserWindow,
  { role, what, mayRecover }: PageFailure,
  { home, signal }: { home: string; signal: AbortSignal },
): Promise<Remedy> {
  const { owner, endButton, consequence } = WORDS[role];
  const choices: [Remedy, string][] = [
    ['reload', 'Reload the window'],
    ['end', endButton],
  ];
  if (mayRecover) choices.push(['continue', 'Continue']);
  const { response } = await dialog.showMessageBox(parent, {
    type: 'error',
    message: `${owner} window ${what}.`,
    detail: `The sound was stopped. ${consequence}\n\n${logAdvice(home)}`,
    buttons: choices.map(([, label]) => label),
    cancelId: mayRecover ? choices.length - 1 : 0,
    noLink: true,
    signal,
  });
  const [remedy] = choices[response];
  return remedy;
}
