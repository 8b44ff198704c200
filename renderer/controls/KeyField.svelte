<!-- Assigns a key, or a gamepad's button: the user clicks the field and then presses it. -->
<script lang="ts">
  import { messageOf } from '../../shared/util/refusal';
  import Field from './Field.svelte';
  import { keyName } from './key-names.svelte';
  import RemoveButton from './RemoveButton.svelte';

  interface Props {
    label: string;
    /** A KeyboardEvent's code, or "Gamepad" and a button's number. Null if none is assigned. */
    value: string | null;
    /** Names the keys that work if none is assigned. */
    placeholder: string;
    /** May throw, to refuse the key. */
    onvalue(value: string | null): unknown;
  }
  const { label, value, placeholder, onvalue }: Props = $props();
  let isWaiting = $state(false);
  let refusalMessage: string | null = $state(null);

  function assign(code: string | null): void {
    isWaiting = false;
    refusalMessage = null;
    try {
      onvalue(code);
    } catch (problem) {
      refusalMessage = messageOf(problem);
    }
  }

  function onclick(): void {
    refusalMessage = null;
    isWaiting = !isWaiting;
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!isWaiting || event.key === 'Tab') return;
    event.preventDefault();
    // The Enter that started the wait may still be held down.
    if (!event.repeat) assign(event.code);
  }

  function pressedButtons(): string[] {
    const buttons = navigator.getGamepads().flatMap((pad) => [...(pad?.buttons.entries() ?? [])]);
    return buttons.filter(([, button]) => button.pressed).map(([index]) => `Gamepad${index}`);
  }

  // A gamepad sends no events for its buttons, so it is read on every frame.
  $effect(() => {
    if (!isWaiting) return;
    let held = pressedButtons();
    let frame = requestAnimationFrame(function poll(): void {
      const pressed = pressedButtons();
      const code = pressed.find((each) => !held.includes(each));
      held = pressed;
      if (code) assign(code);
      else frame = requestAnimationFrame(poll);
    });
    return () => cancelAnimationFrame(frame);
  });
</script>

<Field {label} error={refusalMessage}>
  {#snippet children({ id, 'aria-describedby': noteId })}
    <button
      {id}
      class="key clip"
      class:muted={value === null && !isWaiting}
      title="Click here, then press a key or a gamepad’s button"
      aria-describedby="{id}-key {noteId ?? ''}"
      aria-pressed={isWaiting}
      {onclick}
      {onkeydown}
      onblur={() => (isWaiting = false)}
    >
      <span id="{id}-key">
        {#if isWaiting}Press a key…{:else if value === null}{placeholder}{:else}<b>{keyName(value)}</b>{/if}
      </span>
    </button>
    {#if value !== null}<RemoveButton label="Clear: {label}" onclick={() => assign(null)} />{/if}
  {/snippet}
</Field>

<style>
  .key {
    flex: 1;
    text-align: left;
  }
</style>
