<!--
  A text input for a parsed value. The value follows the typing, but each keystroke replaces the one before it, so
  nothing is left of a half-typed text. Invalid or refused text stays as typed with the reason, and the value is then
  the one from before the typing.
-->
<script lang="ts" generics="T">
  import { flushSync, onDestroy, untrack } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { messageOf } from '../../shared/util/refusal';
  import { app } from '../state/app.svelte';
  import { editor, type Checkpoint } from '../state/editor.svelte';
  import Field from './Field.svelte';
  import { registerField, trackSubmission } from './typed-fields';

  interface Props {
    label: string;
    value: T | undefined;
    parse(text: string): T;
    format(value: T): string;
    /** May throw or reject, to refuse the value. It may resolve with false if the user has declined it. */
    onvalue(value: T): unknown;
    /** Calls `onvalue` on Enter or when the user leaves the field, and not on each keystroke. */
    submitOnLeave?: boolean;
    /** Returns the new text after the up arrow (direction 1) or the down arrow (direction -1). Not called with no value. */
    textAfterStep?(direction: number): string;
    unit?: string;
    error?: string | null;
    hint?: string;
    hideLabel?: boolean;
    input?: HTMLInputAttributes;
    /** Is called when Enter is released, so that the same press cannot also push a button that gets the focus. */
    onenter?(): void;
  }
  const {
    value,
    parse,
    format,
    onvalue,
    submitOnLeave = false,
    textAfterStep,
    error,
    input,
    onenter,
    ...field
  }: Props = $props();

  /** How things stood before the first keystroke. It lasts until Enter, a command or leaving the field. */
  interface Typing {
    value: T | undefined;
    valueText: string;
    before: Checkpoint;
    /** The session after the last keystroke. If it has moved on since, something else has edited it. */
    after: Checkpoint;
    /** False for a value that is not part of the session. */
    hasEditedSession: boolean;
  }

  const valueText = $derived(value === undefined ? '' : format(value));
  let text = $state(untrack(() => valueText));
  let refusalMessage: string | null = $state(null);
  let typing: Typing | undefined;
  /** The text that `valueText` will have because of the typing here. */
  let expectedText: string | undefined;
  /** Set while a field that submits on leaving has been typed in. */
  let isUnsubmitted = false;
  /** What to say if the typed text is refused and then goes off the screen. A dialog's text goes only by Cancel. */
  let droppedTextWarning: string | undefined;

  // A value that changed elsewhere, for example by an undo, replaces the text.
  // A value that was typed here stays as the user wrote it.
  $effect(() => {
    if (valueText !== expectedText) untrack(replaceText);
    expectedText = undefined;
  });

  function replaceText(): void {
    warnOfDroppedText();
    showValue();
  }

  /** The reason beside the field goes away with the text, and the user may believe that the value has changed. */
  function warnOfDroppedText(): void {
    if (refusalMessage === null || droppedTextWarning === undefined) return;
    app.notify({ tone: 'warning', problem: { message: droppedTextWarning } });
  }

  function showValue(): void {
    text = valueText;
    isUnsubmitted = false;
    refusalMessage = null;
    typing = undefined;
  }

  /** Gives the field the value from before the typing. In the session, that also takes back what followed from it. */
  function restore({ value: oldValue, valueText: oldText, before, hasEditedSession }: Typing): void {
    expectedText = oldText;
    if (!editor.isAt(before)) editor.rollBackTo(before);
    else if (!hasEditedSession && oldValue !== undefined && valueText !== oldText) onvalue(oldValue);
  }

  function followTyping(): void {
    if (!typing || !editor.isAt(typing.after)) {
      const now = editor.checkpoint();
      typing = { value, valueText, before: now, after: now, hasEditedSession: false };
    }
    const started = typing;
    try {
      refusalMessage = null;
      // An emptied field that showed "several" is as it was.
      const parsed = text === '' && started.value === undefined ? undefined : parse(text);
      const isAsBefore =
        parsed === undefined || (started.value !== undefined && format(parsed) === started.valueText);
      if (isAsBefore || !editor.isAt(started.before)) restore(started);
      if (isAsBefore) return;
      // A name is how `onvalue` finds what it renames, so the page must first show the old name again.
      if (typeof parsed === 'string') flushSync();
      expectedText = format(parsed);
      onvalue(parsed);
    } catch (problem) {
      restore(started);
      refusalMessage = messageOf(problem);
    } finally {
      started.after = editor.checkpoint();
      started.hasEditedSession ||= !editor.isAt(started.before);
    }
  }

  /** Returns false if the user has declined the value. */
  async function submitWhole(): Promise<boolean> {
    try {
      isUnsubmitted = false;
      refusalMessage = null;
      const parsed = parse(text);
      if (format(parsed) === valueText && value !== undefined) return true;
      const result = onvalue(parsed);
      if (!(result instanceof Promise)) return true;
      const isAccepted = (await result) !== false;
      if (!isUnsubmitted) showValue();
      return isAccepted;
    } catch (problem) {
      refusalMessage = messageOf(problem);
      return true;
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction || !textAfterStep || submitOnLeave) return;
    event.preventDefault();
    if (value === undefined) return;
    typing = undefined;
    text = textAfterStep(direction);
    followTyping();
    typing = undefined;
  }

  function oninput(event: { currentTarget: HTMLInputElement }): void {
    text = event.currentTarget.value;
    const warning = `“${field.label}” was left as it was, because “${text}” could not be used.`;
    droppedTextWarning = event.currentTarget.closest('dialog') ? undefined : warning;
    if (submitOnLeave) isUnsubmitted = true;
    else followTyping();
  }

  function onchange(): void {
    typing = undefined;
    if (isUnsubmitted) trackSubmission(submitWhole());
  }

  function register(element: HTMLInputElement): () => void {
    return registerField(element, {
      isRefused: () => refusalMessage !== null,
      hasOwnText: () => refusalMessage !== null || isUnsubmitted,
      discardText: showValue,
    });
  }

  // The notice waits until Svelte has finished with this change of the page.
  onDestroy(() => queueMicrotask(warnOfDroppedText));
</script>

<Field {...field} error={refusalMessage ?? error}>
  {#snippet children(attributes)}
    <input
      {...attributes}
      {...input}
      autocomplete="off"
      spellcheck="false"
      data-typed
      value={text}
      {oninput}
      {onchange}
      onblur={onchange}
      {@attach register}
      {onkeydown}
      onkeyup={({ key }) => key === 'Enter' && refusalMessage === null && onenter?.()}
    />
  {/snippet}
</Field>
