<!-- A text input for a parsed value. Invalid or refused text stays as typed, and the reason is shown. -->
<script lang="ts" generics="T">
  import { untrack } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { messageOf } from '../../shared/util/refusal';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: T | undefined;
    parse(text: string): T;
    format(value: T): string;
    /** May throw or reject, to refuse the value. */
    onvalue(value: T): unknown;
    /** Calls `onvalue` on Enter or when the user leaves the field, and not on each keystroke. */
    submitOnLeave?: boolean;
    /** Returns the new text after the up arrow (direction 1) or the down arrow (direction -1). */
    textAfterStep?(direction: number): string;
    unit?: string;
    error?: string | null;
    hint?: string;
    hideLabel?: boolean;
    input?: HTMLInputAttributes;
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
    ...field
  }: Props = $props();

  const valueText = $derived(value === undefined ? '' : format(value));
  let text = $state(untrack(() => valueText));
  let refusalMessage: string | null = $state(null);
  /** The value last passed to `onvalue`, formatted. */
  let submittedText: string | undefined;

  // A value that changed elsewhere, for example by an undo, replaces the text.
  // A value that was typed here stays as the user wrote it.
  $effect(() => {
    if (valueText !== submittedText) {
      text = valueText;
      refusalMessage = null;
    }
    submittedText = undefined;
  });

  async function submit(): Promise<void> {
    try {
      const parsed = parse(text);
      refusalMessage = null;
      if (format(parsed) === valueText && value !== undefined) return;
      submittedText = format(parsed);
      const result = onvalue(parsed);
      if (result instanceof Promise) {
        await result;
        // The user may have declined the change in a dialog. The field then shows the old value again.
        text = valueText;
      }
    } catch (problem) {
      submittedText = undefined;
      refusalMessage = messageOf(problem);
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction || !textAfterStep || submitOnLeave) return;
    event.preventDefault();
    text = textAfterStep(direction);
    void submit();
  }

  function oninput(event: { currentTarget: HTMLInputElement }): void {
    text = event.currentTarget.value;
    if (!submitOnLeave) void submit();
  }

  function onchange(): void {
    if (submitOnLeave) void submit();
  }
</script>

<Field {...field} error={refusalMessage ?? error}>
  {#snippet children(attributes)}
    <input
      {...attributes}
      {...input}
      autocomplete="off"
      spellcheck="false"
      data-refused={refusalMessage ? '' : undefined}
      value={text}
      {oninput}
      {onchange}
      {onkeydown}
    />
  {/snippet}
</Field>
