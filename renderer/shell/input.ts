import { COMMANDS, type Command } from '../../shared/api/commands';
import { hasExtension } from '../../shared/api/exports';
import { SESSION_EXTENSION } from '../../shared/model/session';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { shortcutKey } from '../controls/shortcut-key';
import { app, attempt, SCREENS } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { importList, perform } from './commands';

/** Whether the focus got where it is by a click. Space then plays, and does not press that button again. */
let focusByPointer = false;

function takesText(target: EventTarget | null): boolean {
  return (
    target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type === 'text')
  );
}

function spacePlays(target: EventTarget | null): boolean {
  if (app.screen !== 'Stimuli' && app.screen !== 'Compare') return false;
  if (takesText(target)) return (target as HTMLElement).inputMode === 'decimal';
  return (
    focusByPointer || !(target instanceof HTMLElement && target.matches('button, input, select, summary'))
  );
}

function shortcutOf(event: KeyboardEvent): Command | undefined {
  const keys = `${event.shiftKey ? 'Shift+' : ''}${shortcutKey(event)}`;
  return keys === 'Y'
    ? 'redo'
    : (Object.keys(COMMANDS) as Command[]).find((each) => COMMANDS[each].key === keys);
}

export function onPointer(): void {
  focusByPointer = true;
}

export function onKey(event: KeyboardEvent): void {
  if (event.key === 'Escape') return audition.stop();
  if (event.key === 'Tab') focusByPointer = false;
  if (dialogs.open.length > 0) return;
  // AltGr, which types characters, arrives as Ctrl with Alt.
  const control = (event.ctrlKey || event.metaKey) && !event.altKey;
  const command = control
    ? shortcutOf(event)
    : event.key === ' ' && spacePlays(event.target)
      ? 'play'
      : undefined;
  const screen =
    event.altKey && !event.ctrlKey && /^Digit/.test(event.code)
      ? SCREENS[Number(event.code.slice(5)) - 1]
      : undefined;
  if (!command && !screen) return;
  event.preventDefault();
  if (screen) app.screen = screen;
  else if (command && !(event.repeat && command === 'play')) void perform(command);
}

/** Cells copied from a spreadsheet become a list to import. */
export function onPaste(event: ClipboardEvent): void {
  const text = event.clipboardData?.getData('text/plain') ?? '';
  if (
    app.screen !== 'Stimuli' ||
    dialogs.open.length > 0 ||
    takesText(event.target) ||
    !text.trim().includes('\n')
  ) {
    return;
  }
  void attempt(() => importList({ name: 'Pasted cells', bytes: new TextEncoder().encode(text) }));
}

export function onDrop(event: DragEvent): void {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  if (dialogs.open.length > 0) return;
  void attempt(async () => {
    if (hasExtension(file.name, [SESSION_EXTENSION])) {
      throw new Refusal('Open a session with File › Open, so that its results come along.');
    }
    if (hasExtension(file.name, ['wav'])) {
      throw new Refusal('Add a sound with Add › WAV file, on the Stimuli screen.');
    }
    if (file.size > LIMITS.textFileBytes) {
      throw new Refusal(`${file.name} is past the limit of ${LIMITS.textFileBytes / 2 ** 20} MB.`);
    }
    await importList({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
  });
}
