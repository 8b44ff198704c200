// Decides what Undo and Redo act on: the text that is being typed, or the session.
import type { Session } from '../../shared/model/session';
import { discardOwnTexts } from '../controls/typed-fields';
import { summaryOf } from '../format';
import { app, showInfo } from '../state/app.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { editor, type Checkpoint } from '../state/editor.svelte';
import { studyView } from '../study/study-view.svelte';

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

/** Returns what an undo has changed, if that is not on this screen. */
function describeUnseenChange(before: Session): string | undefined {
  const { stimuli, experiments, sampleRateHz, notes, study } = editor.session;
  const oldStimuli = new Set(before.stimuli);
  const stimulus = stimuli.find((each) => !oldStimuli.has(each));
  if (stimuli !== before.stimuli) {
    if (app.screen === 'Stimuli') return undefined;
    return stimulus
      ? `the stimulus “${stimulus.name}”. It is now: ${summaryOf(stimulus, sampleRateHz)}`
      : 'the list of stimuli';
  }
  if (study !== before.study && app.screen === 'Study') return undefined;
  if (experiments !== before.experiments) {
    const experiment = experiments.find((each) => !before.experiments.includes(each));
    if (app.screen === 'Experiments') return undefined;
    return experiment ? `the experiment “${experiment.name}”` : 'the list of experiments';
  }
  if (study !== before.study) return 'the study';
  return notes === before.notes ? undefined : 'the session’s notes';
}

/** Undoes or redoes an edit of the session. If that changes something that is not on this screen, a notice says what. */
export function stepSession(direction: Direction): void {
  if (direction === 'undo' && discardOwnTexts()) return;
  if (editor.isLocked) return showInfo('The design is locked, so there is nothing to undo.');
  if (app.screen === 'Study' && studyView.tab === 'run') {
    return showInfo('Undo and Redo act on the design. To take back a skip, repeat the step.');
  }
  if (app.screen === 'Results') {
    return showInfo(
      'Undo and Redo act on stimuli and experiments, on their own screens. To take back an exclusion, press “Include again”.',
    );
  }
  // An undo can bring back the session from before a keystroke, which would then seem to have edited nothing.
  lastKeystroke = undefined;
  const before = editor.session;
  editor[direction]();
  const change = describeUnseenChange(before);
  if (!change) return;
  const message = `${direction === 'undo' ? 'Undo' : 'Redo'} has changed ${change}.`;
  app.notify({ tone: 'warning', problem: { message } });
}

/** For the shortcuts and the menu. Text that was refused is taken back first. */
export function undoOrRedo(direction: Direction): void {
  if (!isEditingText()) return stepSession(direction);
  if (direction === 'redo' || !discardOwnTexts()) document.execCommand(direction);
}
