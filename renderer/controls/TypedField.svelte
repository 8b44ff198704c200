<!-- Text that stands for a value. What cannot be read or is refused stays as typed, with the reason. -->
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
    /** Takes the value on Enter or on leaving, and not on each keystroke. */
    settled?: boolean;
    /** Gives the text that an arrow key makes. */
    stepped?(direction: number): string;
    unit?: string;
    error?: string | null;
    hint?: string;
    bare?: boolean;
    input?: HTMLInputAttributes;
  }
  const { value, parse, format, onvalue, settled = false, stepped, error, input, ...field }: Props = $props();

  const wanted = $derived(value === undefined ? '' : format(value));
  let text = $state(untrack(() => wanted));
  let refused: string | null = $state(null);
  let sent: string | undefined;

  // A value that came from elsewhere, such as an undo, replaces the text. One typed here keeps its spelling.
  $effect(() => {
    if (wanted !== sent) [text, refused] = [wanted, null];
    sent = undefined;
  });

  async function submit(): Promise<void> {
    try {
      const parsed = parse(text);
      refused = null;
      if (format(parsed) === wanted && value !== undefined) return;
      sent = format(parsed);
      const result = onvalue(parsed);
      // A change that was declined leaves the value as it was.
      if (result instanceof Promise) await result.then(() => (text = wanted));
    } catch (problem) {
      [sent, refused] = [undefined, messageOf(problem)];
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction || !stepped || settled) return;
    event.preventDefault();
    text = stepped(direction);
    void submit();
  }
</script>

<Field {...field} error={refused ?? error}>
  {#snippet children(attributes)}
    <input
      {...attributes}
      {...input}
      autocomplete="off"
      spellcheck="false"
      data-refused={refused ? '' : undefined}
      value={text}
      oninput={(event) => {
        text = event.currentTarget.value;
        if (!settled) void submit();
      }}
      onchange={() => settled && submit()}
      {onkeydown}
    />
  {/snippet}
</Field>
