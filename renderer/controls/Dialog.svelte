<script lang="ts">
  import type { Snippet } from 'svelte';
  import { call } from '../api';
  import { app } from '../state/app.svelte';

  interface Props {
    title: string;
    oncancel(): void;
    /** The main button, which Enter also presses. */
    accept?: { label: string; disabled?: boolean; action(): unknown };
    cancelLabel?: string;
    /** Gives Cancel the focus, so that a second Enter cannot accept what was not read. */
    isRisky?: boolean;
    widthPx?: number;
    children: Snippet;
    /** Further buttons, between the main one and Cancel. */
    buttons?: Snippet;
  }
  const {
    title,
    oncancel,
    accept,
    cancelLabel = 'Cancel',
    isRisky = false,
    widthPx = 480,
    children,
    buttons,
  }: Props = $props();

  function openAsModal(dialog: HTMLDialogElement): () => void {
    const focusedBefore = document.activeElement as HTMLElement | null;
    dialog.showModal();
    // The focus can go to a button at the end, and the text must still be read from its start.
    dialog.scrollTop = 0;
    if (isRisky) dialog.querySelector<HTMLElement>('[data-cancel]')?.focus();
    const restoreFocus = (): void => {
      if (document.activeElement === document.body) focusedBefore?.focus();
    };
    return () => queueMicrotask(restoreFocus);
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    if (!accept?.disabled) accept?.action();
  }
</script>

<dialog aria-label={title} style:width="{widthPx}px" {@attach openAsModal} onclose={oncancel}>
  <form class="stack loose" {onsubmit}>
    <h2>{title}</h2>
    {@render children()}
    <div class="row buttons">
      <!-- A dialog covers the bar with Stop, and a script can start a sound at any time. -->
      {#if app.isInScript && app.liveRun?.phase !== 'paused'}
        <button type="button" class="stop" data-uses-no-field onclick={() => call('sound.stop', null)}>
          Stop the sound
        </button>
      {/if}
      <span class="grow"></span>
      {#if accept}<button class:primary={!isRisky} disabled={accept.disabled}>{accept.label}</button>{/if}
      {@render buttons?.()}
      <button type="button" class:primary={isRisky} data-cancel data-uses-no-field onclick={oncancel}>
        {cancelLabel}
      </button>
    </div>
  </form>
</dialog>

<style>
  dialog {
    max-height: calc(100vh - 100px);
    padding: 0 18px;
    scroll-padding-block: 60px;
    border: 1px solid var(--line);
    border-radius: 10px;
    color: inherit;
    background: var(--panel);
    box-shadow: 0 12px 40px #0006;
  }
  /* The title and the buttons stay in sight while a long dialog scrolls. */
  h2,
  .buttons {
    position: sticky;
    z-index: 2;
    background: var(--panel);
  }
  h2 {
    top: 0;
    margin-bottom: -6px;
    padding-block: 18px 6px;
  }
  .buttons {
    bottom: 0;
    margin-top: -6px;
    padding-block: 6px 18px;
  }
  .stop {
    border-color: var(--bad);
    color: var(--bad);
  }
  dialog::backdrop {
    background: #0005;
  }
</style>
