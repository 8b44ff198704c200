import { COMMANDS, type Command } from '../../shared/api/commands';
import { hasExtension } from '../../shared/api/exports';
import { SESSION_EXTENSION } from '../../shared/model/session';
import { RECORDING_EXTENSIONS } from '../../shared/model/stimuli/sound-paths';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { shortcutKey } from '../controls/shortcut-key';
import { holdClickForFields, submitFocusedField } from '../controls/typed-fields';
import { app, attempt, SCREENS, type ScreenName } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { importList, runCommand } from './commands';
import { availableScreens, spacePlaysOn } from './screens';

/** True if the focus was last moved by a click. Space then plays, and does not press that button again. */
let focusByPointer = false;

function isTextField(target: EventTarget | null): boolean {
  return (
    target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type === 'text')
  );
}

function spacePlays(target: EventTarget | null): boolean {
  if (!spacePlaysOn(app.screen)) return false;
  if (isTextField(target)) return (target as HTMLElement).inputMode === 'decimal';
  const isControl = target instanceof HTMLElement && target.matches('button, input, select, summary');
  return focusByPointer || !isControl;
}

function shortcutOf(event: KeyboardEvent): Command | undefined {
  const keys = `${event.shiftKey ? 'Shift+' : ''}${shortcutKey(event)}`;
  if (keys === 'Y') return 'redo';
  const commands = Object.keys(COMMANDS) as Command[];
  return commands.find((command) => COMMANDS[command].key === keys);
}

function commandOf(event: KeyboardEvent): Command | undefined {
  // AltGr, which types characters, arrives as Ctrl with Alt.
  const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (isShortcut) return shortcutOf(event);
  if (event.key === ' ' && spacePlays(event.target)) return 'play';
  return undefined;
}

/** Returns the screen that Alt with a digit selects. */
function screenOf(event: KeyboardEvent): ScreenName | undefined {
  if (!event.altKey || event.ctrlKey || !event.code.startsWith('Digit')) return undefined;
  const digit = Number(event.code.slice('Digit'.length));
  return availableScreens().find((screen) => screen === SCREENS[digit - 1]);
}

/** A long form can lie between the focus and what is wanted, so F6 goes to the next pane, and Shift+F6 back. */
function focusNextPane(event: KeyboardEvent): void {
  event.preventDefault();
  const firstControls = [...document.querySelectorAll('header, main .pane, footer')].flatMap((pane) => {
    const control = pane.querySelector<HTMLElement>(
      ':is(input, select, button, [tabindex="0"]):not(:disabled)',
    );
    return control ? { pane, control } : [];
  });
  const index = firstControls.findIndex(({ pane }) => pane.contains(document.activeElement));
  const next = event.shiftKey ? Math.max(index, 0) - 1 : (index + 1) % firstControls.length;
  focusByPointer = false;
  firstControls.at(next)?.control.focus();
}

/** Records that the focus was moved by a click. */
export function onPointer(): void {
  focusByPointer = true;
}

/** A refusal goes when a field has a new value, or the user asks for something again. If it still holds, it comes back. */
export function dismissRefusals({ target, isTrusted }: Event): void {
  const isElsewhere = target instanceof Element && target.closest('nav, [aria-label=Messages]') === null;
  if (isTrusted && isElsewhere) app.dismissRefusals();
}

/** Keeps a button from acting while a field shows something else than its value. */
export function onClick(event: MouseEvent): void {
  if (event.target instanceof Element && event.target.closest('button')) dismissRefusals(event);
  void attempt(() => holdClickForFields(event));
}

/** Handles the window's keyboard shortcuts. Escape stops the sound, even if a dialog is open. Only during a run does it first close a menu. */
export function onKey(event: KeyboardEvent): void {
  if (event.key === 'Escape') {
    const closesMenu = event.target instanceof Element && event.target.closest('[role=menu]') !== null;
    if (!closesMenu || !app.running) audition.stop();
    return;
  }
  if (event.key === 'Tab') focusByPointer = false;
  if (dialogs.open.length > 0) return;
  if (event.key === 'F6') return focusNextPane(event);
  const command = commandOf(event);
  const screen = screenOf(event);
  if (!command && !screen) return;
  event.preventDefault();
  const isRepeatedPlay = event.repeat && command === 'play';
  if (command && !isRepeatedPlay) void runCommand(command);
  if (!screen) return;
  submitFocusedField();
  app.screen = screen;
}

/** Offers to import cells that were copied from a spreadsheet as a stimulus list. */
export function onPaste(event: ClipboardEvent): void {
  const text = event.clipboardData?.getData('text/plain') ?? '';
  if (app.screen !== 'Stimuli' || dialogs.open.length > 0 || isTextField(event.target)) return;
  const hasSeveralLines = text.trim().includes('\n');
  if (!hasSeveralLines) return;
  void attempt(() => importList({ name: 'Pasted cells', bytes: new TextEncoder().encode(text) }));
}

/** Offers to import a dropped file as a stimulus list. */
export function onDrop(event: DragEvent): void {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  if (dialogs.open.length > 0) return;
  void attempt(async () => {
    if (hasExtension(file.name, [SESSION_EXTENSION])) {
      throw new Refusal('Open a session with File › Open, so that its results are opened too.');
    }
    if (hasExtension(file.name, RECORDING_EXTENSIONS)) {
      throw new Refusal('Add a sound with Add › WAV or FLAC file, on the Stimuli screen.');
    }
    if (file.size > LIMITS.textFileBytes) {
      throw new Refusal(
        `${file.name} is larger than the limit of ${LIMITS.textFileBytes / 2 ** 20} MB. Use a smaller file.`,
      );
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    await importList({ name: file.name, bytes });
  });
}
