import { call } from '../../api';
import { replaceSession } from '../../shell/commands';
import { editor } from '../../state/editor.svelte';
import { ask } from '../../state/prompts';

const OPEN_BUTTON = 0;
const RUN_BUTTON = 1;

/** Asks what to do if another program has changed the session's file. Returns true if a run may start as shown. */
export async function mayRunAsShown(): Promise<boolean> {
  const { path, title } = editor.info;
  if (path === null || !(await call('document.hasChangedOnDisk', null))) return true;
  // A run saves the session first, and edits cannot be saved over the other program's.
  const canRun = !editor.dirty;
  const advice = canRun ? '' : ' To keep your own edits, cancel and use Save As.';
  const choice = await ask(
    `The file of “${title}” was changed by another program.`,
    `This window still shows the session as it was before.${advice}`,
    'Open the changed file',
    ...(canRun ? ['Run what is shown'] : []),
  );
  if (choice === OPEN_BUTTON) await replaceSession(() => call('document.open', { path }));
  return canRun && choice === RUN_BUTTON;
}
