<!-- Moves one item of a list by one place. The focus follows the item, so that pressing again moves it further. -->
<script lang="ts">
  import { tick } from 'svelte';

  interface Props {
    /** Such as "step 2". */
    subject: string;
    direction: 'up' | 'down';
    disabled: boolean;
    onmove(): void;
  }
  const { subject, direction, disabled, onmove }: Props = $props();

  function depthOf(element: Element): number {
    return element.parentElement ? 1 + depthOf(element.parentElement) : 0;
  }

  /** Returns each item's button for this direction, without those of any list inside them. */
  function buttonsIn(list: Element, depth: number): HTMLElement[] {
    const all = list.querySelectorAll<HTMLElement>(`[data-move=${direction}]`);
    return [...all].filter((button) => depthOf(button) === depth);
  }

  async function onclick({ currentTarget: button }: { currentTarget: HTMLElement }): Promise<void> {
    const depth = depthOf(button);
    let list: Element = button;
    while (list.parentElement && buttonsIn(list, depth).length < 2) list = list.parentElement;
    const place = buttonsIn(list, depth).indexOf(button) + (direction === 'up' ? -1 : 1);
    onmove();
    await tick();
    const moved = buttonsIn(list, depth).at(place);
    // At the end of the list that button is disabled, so the focus goes to the first other one of the same item.
    moved?.parentElement?.querySelector<HTMLElement>('button:enabled')?.focus();
    moved?.focus();
  }
</script>

<button
  class="quiet"
  data-move={direction}
  aria-label="Move {subject} {direction}"
  title="Move {direction}"
  {disabled}
  {onclick}
>
  {direction === 'up' ? '↑' : '↓'}
</button>
