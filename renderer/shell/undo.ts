// Decides what Undo and Redo act on: the text that is being typed, or the session.
import { discardOwnTexts } from '../controls/typed-fields';
import { summaryOf } from '../format';
import { app } from '../state/app.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { editor, type Checkpoint } from '../state/editor.svelte';

type Direction = 'undo' | 'redo';

let lastKeystroke: { field: EventTarget | null; sessionBefore: Checkpoint } | undefined;

/** For the window's input events, before they reach their target. */
export function noteKeystroke({ target }: Event): void {
  const isText = target instanceof HTMLElement && target.matches('textarea, input:read-write');
  lastKeystroke = isText ? { field: target, sessionBefore: editor.checkpoint() } : undefined;
}

/** True on the Rig screen, in a dialog, and in a field such as "Participant" whose typing has not edited the session. */
function isEditingText(): boolean {
  if (app.screen === 'Rig' || dialogs.open.length > 0) return true;
  return lastKeystroke?.field === document.activeElement && editor.isAt(lastKeystroke.sessionBefore);
}

/** Undoes or redoes an edit of the session. If that changes something that is not on this screen, a notice says what. */
export function stepSession(direction: Direction): void {
  if (direction === 'undo' && discardOwnTexts()) return;
  // An undo can bring back the session from before a keystroke, which would then seem to have edited nothing.
  lastKeystroke = undefined;
  const before = editor.session;
  editor[direction]();
  const { stimuli, experiments, sampleRateHz } = editor.session;
  const oldStimuli = new Set(before.stimuli);
  const stimulus = stimuli.find((each) => !oldStimuli.has(each));
  const experiment = experiments.find((each) => !before.experiments.includes(each));
  let change: string | undefined;
  if (stimulus && app.screen !== 'Stimuli') {
    change = `the stimulus “${stimulus.name}”. It is now: ${summaryOf(stimulus, sampleRateHz)}`;
  } else if (experiment && !stimulus && app.screen !== 'Experiments') {
    change = `the experiment “${experiment.name}”`;
  }
  if (!change) return;
  const message = `${direction === 'undo' ? 'Undo' : 'Redo'} has changed ${change}.`;
  app.notify({ tone: 'warning', problem: { message } });
}

/** For the shortcuts and the menu. Text that was refused is taken back first. */
export function undoOrRedo(direction: Direction): void {
  if (!isEditingText()) return stepSession(direction);
  if (direction === 'redo' || !discardOwnTexts()) document.execCommand(direction);
}
