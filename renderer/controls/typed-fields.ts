// Makes sure that nothing acts on another value than the one that a field shows. Every TypedField registers here,
// and the window asks before each button and each command.
import { Refusal } from '../../shared/util/refusal';

export interface TypedFieldHandle {
  /** True if the field shows text that was refused. */
  isRefused(): boolean;
  /** True if the field shows text that is not its value, because it was refused or is not submitted yet. */
  hasOwnText(): boolean;
  /** Shows the value again. */
  discardText(): void;
}

/** A button with this attribute, or inside an element with it, uses no field's value. It always works. */
const INDEPENDENT_BUTTON = '[data-uses-no-field]';

const fields = new Map<HTMLInputElement, TypedFieldHandle>();
/** Each resolves with false if the user has declined the value in a dialog. */
const submissions = new Set<Promise<boolean>>();

/** Registers a field, and returns a function that removes it. */
export function registerField(input: HTMLInputElement, handle: TypedFieldHandle): () => void {
  fields.set(input, handle);
  return () => void fields.delete(input);
}

/** Notes a value that is still being stored. The promise must not reject. */
export function trackSubmission(submission: Promise<boolean>): void {
  submissions.add(submission);
  void submission.then(() => submissions.delete(submission));
}

/** Returns the fields of the dialog that is on top, or with none, those of the screen. */
function reachableFields(): [HTMLInputElement, TypedFieldHandle][] {
  const dialog = [...document.querySelectorAll('dialog[open]')].at(-1) ?? null;
  return [...fields].filter(([input]) => input.closest('dialog') === dialog);
}

/** Submits the text of the field that has the focus, as leaving it would. */
export function submitFocusedField(): void {
  const focused = document.activeElement;
  if (focused?.matches('textarea, input[data-typed]')) {
    focused.dispatchEvent(new Event('change', { bubbles: true }));
  }
}

/** Submits the focused field. Throws a Refusal, and shows the field, if any field holds text that was refused. */
export function requireNoRefusedField(): void {
  submitFocusedField();
  const [input] = reachableFields().find(([, handle]) => handle.isRefused()) ?? [];
  if (!input) return;
  input.closest('details')?.setAttribute('open', '');
  input.focus();
  const label = input.labels?.[0]?.textContent?.trim();
  throw new Refusal(`A field has a value that cannot be used: “${label}”. Correct it first.`);
}

/** Like `requireNoRefusedField`, but first waits until every value is stored. Returns false if one was declined. */
export async function settleFields(): Promise<boolean> {
  submitFocusedField();
  const results = await Promise.all(submissions);
  requireNoRefusedField();
  return results.every(Boolean);
}

/** For Undo. Takes back the text of fields that show something else than their value. Returns false if none does. */
export function discardOwnTexts(): boolean {
  const withOwnText = reachableFields().filter(([, handle]) => handle.hasOwnText());
  for (const [, handle] of withOwnText) handle.discardText();
  return withOwnText.length > 0;
}

/**
 * For the window's clicks, before they reach their target. It stops the click of a button while a field is refused or
 * is being stored, and repeats it once the value is stored. Rejects with the Refusal to show.
 */
export async function holdClickForFields(event: MouseEvent): Promise<void> {
  const button = event.target instanceof Element ? event.target.closest('button') : null;
  if (!button || button.closest(INDEPENDENT_BUTTON)) return;
  submitFocusedField();
  // The dialog that a value has opened must be able to answer for it.
  const mustWait = submissions.size > 0 && !button.closest('dialog');
  if (!mustWait && !reachableFields().some(([, handle]) => handle.isRefused())) return;
  event.preventDefault();
  event.stopPropagation();
  if (!mustWait) return requireNoRefusedField();
  if (await settleFields()) button.click();
}
