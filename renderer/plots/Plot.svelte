<!-- A plot with a cursor readout. Dragging zooms in, and a double click zooms back out. -->
<script lang="ts" module>
  import type { Range } from '../../shared/api/views';

  /** Null is back to the whole. */
  export type Zoom = { x: Range; y?: Range } | null;
</script>

<script lang="ts">
  import { onMount } from 'svelte';
  import { MediaQuery } from 'svelte/reactivity';
  import { PlotChart } from './chart';
  import { readout } from './readout';
  import { axisTitle, DARK, LIGHT, type PlotSpec } from './spec';

  interface Props {
    spec: PlotSpec;
    /** Takes over zooming, for plots that share axes or fetch more detail. */
    onzoom?(zoom: Zoom): void;
    onpick?(x: number): void;
    heightPx?: number;
  }
  const { spec, onzoom = (zoom) => (ownZoom = zoom), onpick, heightPx }: Props = $props();

  const LEAST_DRAG_PX = 8;
  const dark = new MediaQuery('prefers-color-scheme: dark');
  let canvas: HTMLCanvasElement;
  let plot: PlotChart | undefined;
  let ownZoom: Zoom = $state.raw(null);
  let words = $state('');
  let drag: { from: [number, number]; to: [number, number] } | null = $state.raw(null);

  const theme = $derived(dark.current ? DARK : LIGHT);
  const drawn = $derived(
    ownZoom ? { ...spec, x: { ...spec.x, range: (ownZoom as NonNullable<Zoom>).x } } : spec,
  );
  const spanPx = (axis: 0 | 1): number => (drag ? Math.abs(drag.to[axis] - drag.from[axis]) : 0);
  const boxed = $derived(Boolean(spec.image) && spanPx(1) > LEAST_DRAG_PX);

  onMount(() => {
    plot = new PlotChart(canvas, drawn, theme);
    return () => plot?.chart.destroy();
  });
  $effect(() => plot?.draw(drawn, theme));

  function onpointermove({ offsetX, offsetY }: PointerEvent): void {
    if (plot) words = readout(spec, plot.valuesAt(offsetX, offsetY));
    if (drag) drag = { ...drag, to: [offsetX, offsetY] };
  }

  function onpointerup(): void {
    if (!plot || !drag) return;
    const [a, b] = [plot.valuesAt(...drag.from), plot.valuesAt(...drag.to)];
    const range = (axis: 'x' | 'y'): Range => [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])];
    if (spanPx(0) <= LEAST_DRAG_PX) onpick?.(b.x);
    else if (a.x !== b.x) onzoom({ x: range('x'), y: boxed && a.y !== b.y ? range('y') : undefined });
    drag = null;
  }
</script>

<figure style:height={heightPx && `${heightPx}px`} class:picks={onpick}>
  <figcaption><span class="clip">{spec.title}</span><span class="muted readout">{words}</span></figcaption>
  <div class="area" role="img" aria-label="{spec.title}: {axisTitle(spec.y)} against {axisTitle(spec.x)}">
    <canvas
      bind:this={canvas}
      onpointerdown={({ offsetX, offsetY, pointerId }) => {
        canvas.setPointerCapture(pointerId);
        drag = { from: [offsetX, offsetY], to: [offsetX, offsetY] };
      }}
      {onpointermove}
      {onpointerup}
      onpointerleave={() => (words = '')}
      ondblclick={() => onzoom(null)}
    ></canvas>
    {#if drag && spanPx(0) > LEAST_DRAG_PX}
      <div
        class="band"
        style:left="{Math.min(drag.from[0], drag.to[0])}px"
        style:width="{spanPx(0)}px"
        style:top="{boxed ? Math.min(drag.from[1], drag.to[1]) : 0}px"
        style:height={boxed ? `${spanPx(1)}px` : '100%'}
      ></div>
    {/if}
  </div>
</figure>

<style>
  figure {
    display: flex;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  figcaption {
    display: flex;
    justify-content: space-between;
    gap: 8px;
    padding-inline: 4px;
    font-size: 12px;
    font-weight: 600;
  }
  .readout {
    font-variant-numeric: tabular-nums;
    font-weight: 400;
    white-space: nowrap;
  }
  .area {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
  }
  canvas {
    position: absolute;
    cursor: crosshair;
  }
  .picks canvas {
    cursor: pointer;
  }
  .band {
    position: absolute;
    border: 1px solid var(--accent);
    background: #6cb8e840;
    pointer-events: none;
  }
</style>
