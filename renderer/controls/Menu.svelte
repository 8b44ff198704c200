<script lang="ts">
  import { tick } from 'svelte';
  import type { MenuItem } from './menu-item';

  interface Props {
    label: string;
    groups: MenuItem[][];
    /** Draws the button without a border. */
    quiet?: boolean;
    /** Aligns the menu with the right edge of its button. */
    right?: boolean;
  }
  const { label, groups, quiet = false, right = false }: Props = $props();
  let open = $state(false);
  let root: HTMLElement;
  let opener: HTMLElement;

  function items(): HTMLElement[] {
    return [...root.querySelectorAll<HTMLElement>('[role=menuitem]')];
  }

  async function toggle(): Promise<void> {
    open = !open;
    await tick();
    items()[0]?.focus();
  }

  function close(): void {
    opener.focus();
    open = false;
  }

  function choose(item: MenuItem): void {
    close();
    item.action();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape') {
      // Otherwise a dialog around the menu would close too.
      event.preventDefault();
      close();
    }
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    const all = items();
    const focusedIndex = all.indexOf(document.activeElement as HTMLElement);
    const next = all.at((focusedIndex + move) % all.length);
    next?.focus();
  }

  function onfocusout({ relatedTarget }: FocusEvent): void {
    if (!root.contains(relatedTarget as Node | null)) queueMicrotask(() => (open = false));
  }
</script>

<div class="root" bind:this={root} {onfocusout}>
  <button
    bind:this={opener}
    type="button"
    class:quiet
    data-uses-no-field
    aria-haspopup="menu"
    aria-expanded={open}
    onclick={toggle}
  >
    {label} <span aria-hidden="true">▾</span>
  </button>
  {#if open}
    <div role="menu" aria-label={label} tabindex="-1" class:right {onkeydown}>
      {#each groups.filter((group) => group.length > 0) as group, i (i)}
        {#if i > 0}<hr />{/if}
        {#each group as item, j (j)}
          <button
            type="button"
            role="menuitem"
            class="quiet"
            tabindex="-1"
            title={item.title}
            onclick={() => choose(item)}
          >
            <span class="clip">{item.label}</span>
            <span class="muted" aria-hidden="true">{item.keys}</span>
          </button>
        {/each}
      {/each}
    </div>
  {/if}
</div>

<style>
  .root {
    position: relative;
  }
  [role='menu'] {
    position: absolute;
    z-index: 5;
    display: flex;
    flex-direction: column;
    width: max-content;
    max-width: 32em;
    margin-top: 3px;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 7px;
    background: var(--panel);
    box-shadow: 0 6px 20px #0004;
  }
  .right {
    right: 0;
  }
  [role='menuitem'] {
    display: flex;
    justify-content: space-between;
    gap: 24px;
  }
  hr {
    width: 100%;
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
