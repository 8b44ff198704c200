<!-- One trial on a time line: its intervals to scale, the sources in each, the gaps and the background. -->
<script lang="ts">
  import { MediaQuery } from 'svelte/reactivity';
  import type { Diagram } from '../../../shared/api/experiment-views';
  import { capitalized, formatValue } from '../../format';
  import { DARK, LIGHT } from '../../plots/spec';

  type Interval = Diagram['intervals'][number];

  const { diagram }: { diagram: Diagram } = $props();
  const BOX_TOP_PX = 18;
  const MARGIN_PX = 14;
  const BACKGROUND_PX = 18;
  const INSET_PX = 3;
  const TIMES_PX = 18;
  /** The boxes grow until this many sources each have room for a name. */
  const MOST_NAMED_LANES = 8;
  const NAMED_LANE_PX = 16;
  /** A generous mean width of a letter, for deciding how much of a text fits. */
  const LETTER_PX = 6.6;
  /** Titles are bold. */
  const TITLE_LETTER_PX = 7.5;
  const EAR_NOTES = { both: '', left: ', left', right: ', right' };
  const dark = new MediaQuery('prefers-color-scheme: dark');
  let widthPx = $state(0);

  const { intervals, background } = $derived(diagram);
  const laneCount = $derived(Math.max(1, ...intervals.map(({ parts }) => parts.length)));
  const namedLanesPx = $derived(laneCount <= MOST_NAMED_LANES ? laneCount * NAMED_LANE_PX + INSET_PX : 0);
  const boxHeightPx = $derived(Math.max(background ? 52 : 72, namedLanesPx));
  const boxBottomPx = $derived(BOX_TOP_PX + boxHeightPx);
  const wholeHeightPx = $derived(boxBottomPx + TIMES_PX + (background ? BACKGROUND_PX + 2 : 0));
  const totalMs = $derived(Math.max(1, ...intervals.map(({ onsetMs, durationMs }) => onsetMs + durationMs)));
  /** A single interval that filled the width would look like a background. */
  const leftPx = $derived(intervals.length === 1 ? widthPx / 4 : MARGIN_PX);
  const pxPerMs = $derived(Math.max(0, widthPx - 2 * leftPx) / totalMs);
  const lanePx = $derived((boxHeightPx - INSET_PX) / laneCount);
  const sourceNames = $derived(
    [...new Set(intervals.flatMap(({ parts }) => parts.map(({ name }) => name)))].sort(),
  );
  const description = $derived.by(() => {
    const lines = intervals.map(
      (each, i) => `${titleOf(each, i)}: ${each.stimulus ?? 'silence'}, ${msText(each.durationMs)}`,
    );
    if (background) lines.push(`Background: ${background}`);
    return `Diagram. ${lines.join('. ')}.`;
  });

  function xOf(timeMs: number): number {
    return leftPx + timeMs * pxPerMs;
  }

  function colourOf(name: string): string {
    const { colours } = dark.current ? DARK : LIGHT;
    return colours[sourceNames.indexOf(name) % colours.length];
  }

  function msText(ms: number): string {
    return `${formatValue(ms)} ms`;
  }

  function titleOf({ role, stimulus }: Interval, index: number): string {
    const title = role === 'item' ? (stimulus ?? '') : capitalized(role);
    return intervals.length > 1 && role !== 'item' ? `${index + 1} ${title}` : title;
  }

  /** The last title ends at the right edge, and may reach back to the title before it. */
  function lastTitleRoomPx(): number {
    const previous = intervals.at(-2);
    if (!previous) return widthPx;
    const titlePx = titleOf(previous, intervals.length - 2).length * TITLE_LETTER_PX;
    const titleEndPx = Math.min(
      xOf(previous.onsetMs) + titlePx,
      xOf(intervals[intervals.length - 1].onsetMs),
    );
    return widthPx - titleEndPx - MARGIN_PX;
  }

  function shortened(text: string, roomPx: number, letterPx: number = LETTER_PX): string {
    const letters = Math.floor(roomPx / letterPx);
    if (text.length <= letters) return text;
    return letters < 4 ? '' : `${text.slice(0, letters - 1)}…`;
  }
</script>

{#snippet time(fromMs: number, lengthMs: number)}
  {#if msText(lengthMs).length * LETTER_PX < lengthMs * pxPerMs}
    <text class="note" x={xOf(fromMs + lengthMs / 2)} y={boxBottomPx + 13}>{msText(lengthMs)}</text>
  {/if}
{/snippet}

<div bind:clientWidth={widthPx}>
  <svg role="img" aria-label={description} width="100%" height={wholeHeightPx}>
    {#each intervals as interval, i (i)}
      {@const { onsetMs, durationMs, role, parts } = interval}
      {@const endMs = onsetMs + durationMs}
      {@const nextMs = intervals.at(i + 1)?.onsetMs ?? endMs}
      {@const boxPx = Math.max(2, durationMs * pxPerMs)}
      {@const title = titleOf(interval, i)}
      {@const roomPx = (nextMs - onsetMs) * pxPerMs}
      {#if nextMs > endMs}
        <line x1={xOf(endMs)} x2={xOf(nextMs)} y1={boxBottomPx} y2={boxBottomPx} />
        {@render time(endMs, nextMs - endMs)}
      {:else if i === intervals.length - 1 && roomPx < title.length * TITLE_LETTER_PX}
        <text class="title last {role}" x={widthPx} y="12">
          {shortened(title, lastTitleRoomPx(), TITLE_LETTER_PX)}
        </text>
      {/if}
      {#if i < intervals.length - 1 || roomPx >= title.length * TITLE_LETTER_PX}
        <text class="title {role}" x={xOf(onsetMs)} y="12">{shortened(title, roomPx, TITLE_LETTER_PX)}</text>
      {/if}
      <rect class="box {role}" x={xOf(onsetMs)} y={BOX_TOP_PX} width={boxPx} height={boxHeightPx} rx="4">
        <title>{title}: {interval.stimulus ?? 'silence'}, {msText(durationMs)}</title>
      </rect>
      {#each parts as part, lane (lane)}
        {@const x = xOf(onsetMs + part.onsetMs)}
        {@const y = BOX_TOP_PX + INSET_PX + lane * lanePx}
        {@const partPx = Math.max(2, part.durationMs * pxPerMs)}
        {@const heightPx = Math.max(1, lanePx - INSET_PX)}
        {@const insetPx = Math.min(INSET_PX, partPx / 8)}
        {@const label = part.name + EAR_NOTES[part.ear]}
        {@const beforePx = part.onsetMs * pxPerMs}
        {@const afterPx = boxPx - beforePx}
        <rect
          class="part"
          style:color={colourOf(part.name)}
          x={x + insetPx}
          {y}
          width={partPx - 2 * insetPx}
          height={heightPx}
          rx="2"
        >
          <title>{label}: {msText(part.durationMs)}, from {msText(part.onsetMs)}</title>
        </rect>
        {#if heightPx >= 12 && label !== title}
          {@const goesBefore = afterPx < label.length * LETTER_PX + 10 && beforePx > afterPx}
          <text class:last={goesBefore} x={goesBefore ? x - 3 : x + 9} y={y + heightPx / 2 + 4}>
            {shortened(label, Math.max(afterPx, goesBefore ? beforePx : 0) - 10)}
          </text>
        {/if}
      {:else}
        <text class="note" x={xOf(onsetMs) + boxPx / 2} y={BOX_TOP_PX + boxHeightPx / 2 + 4}>
          {shortened('silence', boxPx)}
        </text>
      {/each}
      {@render time(onsetMs, durationMs)}
    {/each}
    {#if background}
      <rect class="background" y={wholeHeightPx - BACKGROUND_PX} width="100%" height={BACKGROUND_PX} />
      <text x={MARGIN_PX} y={wholeHeightPx - 5}>
        {shortened(`Background: ${background}, without a pause`, widthPx)}
      </text>
    {/if}
  </svg>
</div>

<style>
  svg {
    display: block;
  }
  text {
    font-size: 12px;
    fill: var(--text);
    pointer-events: none;
  }
  .title {
    font-weight: 600;
    fill: var(--muted);
  }
  .title.target {
    fill: var(--accent);
  }
  .last {
    text-anchor: end;
  }
  .note {
    font-size: 11px;
    fill: var(--muted);
    text-anchor: middle;
  }
  line,
  .box {
    fill: var(--panel);
    stroke: var(--edge);
  }
  line,
  .box.cue {
    stroke-dasharray: 3 3;
  }
  .box.target {
    stroke: var(--accent);
    stroke-width: 2;
  }
  .part {
    fill: currentColor;
    fill-opacity: 0.25;
    stroke: currentColor;
    stroke-opacity: 0.6;
  }
  .background {
    fill: var(--edge);
    fill-opacity: 0.3;
  }
</style>
