<!-- A list that renders only the visible rows, so that it stays fast with thousands of items. -->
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
    /** The keys of the selected entries. The keyboard cursor is on the last one. */
    selection: string[];
    onselect(keys: string[]): void;
    multiple?: boolean;
    /** Makes the rows higher, so that a title can take two lines. */
    wrapsTitles?: boolean;
    /** Is called with the index that the selection was dragged to. */
    onmove?(index: number): void;
    onkey?(event: KeyboardEvent): void;
  }
  const {
    label,
    items,
    entry,
    selection,
    onselect,
    multiple = false,
    wrapsTitles = false,
    onmove,
    onkey,
  }: Props = $props();

  const SPARE_ROWS = 6;
  const rowHeightPx = $derived(wrapsTitles ? 60 : 42);
  const id = $props.id();
  let box: HTMLElement;
  let scrollPx = $state(0);
  let heightPx = $state(0);
  let dropIndex: number | null = $state(null);
  let dragging = false;

  const entries = $derived(items.map(entry));
  const selectedKeys = $derived(new Set(selection));
  const cursor = $derived(entries.findIndex(({ key }) => key === selection.at(-1)));
  const firstIndex = $derived(Math.max(0, Math.floor(scrollPx / rowHeightPx) - SPARE_ROWS));
  const renderedCount = $derived(Math.ceil(heightPx / rowHeightPx) + 2 * SPARE_ROWS);
  const visible = $derived(entries.slice(firstIndex, firstIndex + renderedCount));
  const isCursorRendered = $derived(cursor >= firstIndex && cursor < firstIndex + visible.length);

  function scrollIntoView(index: number): void {
    const topPx = index * rowHeightPx;
    const minScrollPx = topPx + rowHeightPx - box.clientHeight;
    box.scrollTop = Math.min(topPx, Math.max(box.scrollTop, minScrollPx));
  }

  $effect(() => {
    const index = cursor;
    if (index >= 0) untrack(() => scrollIntoView(index));
  });

  function selectRow(index: number, event: MouseEvent | KeyboardEvent): void {
    const { key } = entries[index];
    const anchor = entries.findIndex((each) => each.key === selection[0]);
    if (multiple && event.shiftKey && anchor >= 0) {
      const start = Math.min(anchor, index);
      const end = Math.max(anchor, index) + 1;
      const span = entries.slice(start, end).map((each) => each.key);
      onselect(index < anchor ? span.reverse() : span);
    } else if (multiple && event instanceof MouseEvent && (event.ctrlKey || event.metaKey)) {
      onselect(selectedKeys.has(key) ? selection.filter((other) => other !== key) : [...selection, key]);
    } else {
      onselect([key]);
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    const pageRows = Math.floor(heightPx / rowHeightPx);
    const movesByKey: Record<string, number | undefined> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: pageRows,
      PageUp: -pageRows,
      Home: -Infinity,
      End: Infinity,
    };
    const move = movesByKey[event.key];
    if (move !== undefined && !event.altKey && entries.length > 0) {
      selectRow(Math.max(0, Math.min(entries.length - 1, cursor + move)), event);
    } else if (multiple && shortcutKey(event) === 'A' && (event.ctrlKey || event.metaKey)) {
      onselect(entries.map(({ key }) => key));
    } else {
      return onkey?.(event);
    }
    event.preventDefault();
  }

  /** Returns the position of the pointer in rows from the top of the list, with a fraction. */
  function pointerRow({ clientY }: MouseEvent): number {
    return (clientY - box.getBoundingClientRect().top + box.scrollTop) / rowHeightPx;
  }

  function onclick(event: MouseEvent): void {
    const position = pointerRow(event);
    if (position < entries.length) selectRow(Math.floor(position), event);
  }

  function ondragstart(event: DragEvent): void {
    const { key } = entries[Math.floor(pointerRow(event))];
    if (!selectedKeys.has(key)) onselect([key]);
    dragging = true;
  }

  function ondragover(event: DragEvent): void {
    if (!dragging) return;
    event.preventDefault();
    dropIndex = Math.min(entries.length, Math.round(pointerRow(event)));
  }

  function ondrop(): void {
    if (dropIndex !== null) onmove?.(dropIndex);
  }

  function ondragend(): void {
    dragging = false;
    dropIndex = null;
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
  aria-activedescendant={isCursorRendered ? `${id}-${cursor}` : undefined}
  onscroll={() => (scrollPx = box.scrollTop)}
  {onclick}
  {onkeydown}
  {ondragstart}
  {ondragover}
  {ondrop}
  {ondragend}
>
  <div class="rows" style:height="{entries.length * rowHeightPx}px">
    {#each visible as { key, title, detail }, i (key)}
      <div
        id="{id}-{firstIndex + i}"
        role="option"
        aria-selected={selectedKeys.has(key)}
        aria-posinset={firstIndex + i + 1}
        aria-setsize={entries.length}
        class:cursor={firstIndex + i === cursor}
        draggable={Boolean(onmove)}
        {title}
        style:top="{(firstIndex + i) * rowHeightPx}px"
        style:height="{rowHeightPx}px"
      >
        <div class="clip title" class:wrapped={wrapsTitles}>{title}</div>
        <div class="clip muted detail">{detail}</div>
      </div>
    {/each}
    {#if dropIndex !== null}<div class="mark" style:top="{dropIndex * rowHeightPx - 1}px"></div>{/if}
  </div>
</div>

<style>
  .rows {
    position: relative;
  }
  [role='option'] {
    position: absolute;
    inset-inline: 0;
    align-content: center;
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
  .wrapped {
    display: -webkit-box;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
    white-space: normal;
    overflow-wrap: anywhere;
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
