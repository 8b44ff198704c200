<!-- A list that draws only the rows in sight, so that thousands scroll as lightly as ten. -->
<script lang="ts" module>
  import { shortcutKey } from './shortcut-key';

  export interface Entry {
    key: string;
    title: string;
    detail: string;
  }
</script>

<script lang="ts" generics="T">
  import { untrack } from 'svelte';

  interface Props {
    label: string;
    items: readonly T[];
    entry(item: T): Entry;
    /** Keys. The last has the cursor. */
    selection: string[];
    onselect(keys: string[]): void;
    multiple?: boolean;
    /** Called with the place that the selection was dragged to. */
    onmove?(index: number): void;
    onkey?(event: KeyboardEvent): void;
  }
  const { label, items, entry, selection, onselect, multiple = false, onmove, onkey }: Props = $props();

  const ROW_PX = 42;
  const SPARE_ROWS = 6;
  const id = $props.id();
  let box: HTMLElement;
  let scrollPx = $state(0);
  let heightPx = $state(0);
  let dropAt: number | null = $state(null);
  let dragging = false;

  const entries = $derived(items.map(entry));
  const chosen = $derived(new Set(selection));
  const cursor = $derived(entries.findIndex(({ key }) => key === selection.at(-1)));
  const first = $derived(Math.max(0, Math.floor(scrollPx / ROW_PX) - SPARE_ROWS));
  const visible = $derived(entries.slice(first, first + Math.ceil(heightPx / ROW_PX) + 2 * SPARE_ROWS));

  $effect(() => {
    const topPx = cursor * ROW_PX;
    if (cursor >= 0) {
      untrack(
        () => (box.scrollTop = Math.min(topPx, Math.max(box.scrollTop, topPx + ROW_PX - box.clientHeight))),
      );
    }
  });

  function pick(index: number, event: MouseEvent | KeyboardEvent): void {
    const { key } = entries[index];
    const anchor = entries.findIndex((each) => each.key === selection[0]);
    if (multiple && event.shiftKey && anchor >= 0) {
      const span = entries
        .slice(Math.min(anchor, index), Math.max(anchor, index) + 1)
        .map((each) => each.key);
      onselect(index < anchor ? span.reverse() : span);
    } else if (multiple && event instanceof MouseEvent && (event.ctrlKey || event.metaKey)) {
      onselect(chosen.has(key) ? selection.filter((other) => other !== key) : [...selection, key]);
    } else onselect([key]);
  }

  function onkeydown(event: KeyboardEvent): void {
    const page = Math.floor(heightPx / ROW_PX);
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity }[
      event.key
    ];
    if (move !== undefined && !event.altKey && entries.length > 0) {
      pick(Math.max(0, Math.min(entries.length - 1, cursor + move)), event);
    } else if (multiple && shortcutKey(event) === 'A' && (event.ctrlKey || event.metaKey)) {
      onselect(entries.map(({ key }) => key));
    } else return onkey?.(event);
    event.preventDefault();
  }

  function placeOf({ clientY }: MouseEvent): number {
    return (clientY - box.getBoundingClientRect().top + box.scrollTop) / ROW_PX;
  }
</script>

<div
  bind:this={box}
  bind:clientHeight={heightPx}
  class="fills scroll"
  role="listbox"
  tabindex="0"
  aria-label={label}
  aria-multiselectable={multiple}
  aria-activedescendant={cursor >= first && cursor < first + visible.length ? `${id}-${cursor}` : undefined}
  onscroll={() => (scrollPx = box.scrollTop)}
  onclick={(event) => placeOf(event) < entries.length && pick(Math.floor(placeOf(event)), event)}
  {onkeydown}
  ondragstart={(event) => {
    const { key } = entries[Math.floor(placeOf(event))];
    if (!chosen.has(key)) onselect([key]);
    dragging = true;
  }}
  ondragover={(event) => {
    if (!dragging) return;
    event.preventDefault();
    dropAt = Math.min(entries.length, Math.round(placeOf(event)));
  }}
  ondrop={() => dropAt !== null && onmove?.(dropAt)}
  ondragend={() => ([dragging, dropAt] = [false, null])}
>
  <div class="rows" style:height="{entries.length * ROW_PX}px">
    {#each visible as { key, title, detail }, i (key)}
      <div
        id="{id}-{first + i}"
        role="option"
        aria-selected={chosen.has(key)}
        aria-posinset={first + i + 1}
        aria-setsize={entries.length}
        class:cursor={first + i === cursor}
        draggable={Boolean(onmove)}
        {title}
        style:top="{(first + i) * ROW_PX}px"
        style:height="{ROW_PX}px"
      >
        <div class="clip title">{title}</div>
        <div class="clip muted detail">{detail}</div>
      </div>
    {/each}
    {#if dropAt !== null}<div class="mark" style:top="{dropAt * ROW_PX - 1}px"></div>{/if}
  </div>
</div>

<style>
  .rows {
    position: relative;
  }
  [role='option'] {
    position: absolute;
    inset-inline: 0;
    padding: 3px 10px 3px 8px;
    border-left: 3px solid transparent;
    cursor: default;
    user-select: none;
  }
  [aria-selected='true'] {
    background: var(--chosen);
  }
  .cursor {
    border-left-color: var(--accent);
  }
  .title {
    font-weight: 600;
  }
  .detail {
    font-size: 11.5px;
  }
  .mark {
    position: absolute;
    inset-inline: 0;
    height: 2px;
    background: var(--accent);
  }
</style>
