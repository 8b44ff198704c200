<!-- A plot with a cursor readout and a menu that saves it. Dragging zooms in, and a double click zooms back out. -->
<script lang="ts" module>
  import type { Range } from '../../shared/api/views';

  /** The ranges to zoom in to. Null shows the whole plot again. */
  export type Zoom = { x: Range; y?: Range } | null;
</script>

<script lang="ts">
  import { onMount } from 'svelte';
  import { MediaQuery } from 'svelte/reactivity';
  import Menu from '../controls/Menu.svelte';
  import type { MenuItem } from '../controls/menu-item';
  import { PlotChart } from './chart';
  import { PageBuilder, type Page } from './print/page';
  import { figureItems } from './print/save-items';
  import { readout } from './readout';
  import { axisTitle, DARK, LIGHT, type PlotSpec } from './spec';

  interface PointPx {
    x: number;
    y: number;
  }

  interface Props {
    spec: PlotSpec;
    /** If given, the parent handles zooming. This is for plots that share axes or fetch more detail. */
    onzoom?(zoom: Zoom): void;
    onpick?(x: number): void;
    heightPx?: number;
    /** How it is saved. Null if it is saved only as a part of a larger figure. */
    saving?: {
      /** What the plot is of. It stands above the title. */
      heading?: string;
      fileName?: string;
      printPx?: { width: number; height: number };
      notes?: string[];
      moreItems?: MenuItem[];
    } | null;
  }
  const { spec, onzoom: onParentZoom, onpick, heightPx, saving = {} }: Props = $props();

  const MIN_DRAG_PX = 8;
  /** With its margins, this prints as wide as one column of a journal. */
  const USUAL_PRINT_PX = { width: 440, height: 280 };
  const dark = new MediaQuery('prefers-color-scheme: dark');
  let canvas: HTMLCanvasElement;
  let plot: PlotChart | undefined;
  let ownZoom: Zoom = $state.raw(null);
  let readoutText = $state('');
  let drag: { from: PointPx; to: PointPx } | null = $state.raw(null);

  const theme = $derived(dark.current ? DARK : LIGHT);
  const zoomedSpec = $derived.by(() => {
    if (!ownZoom) return spec;
    return { ...spec, x: { ...spec.x, range: ownZoom.x } };
  });

  /** A picture is stretched over its axes, so only a parent that makes a new one can zoom it. */
  const canZoom = $derived(!spec.aspect && (!spec.image || onParentZoom !== undefined));

  function onzoom(zoom: Zoom): void {
    if (onParentZoom) onParentZoom(zoom);
    else ownZoom = zoom;
  }

  function printedPage(): Page {
    const { heading, printPx = USUAL_PRINT_PX, notes = [] } = saving ?? {};
    const page = new PageBuilder(printPx.width);
    if (heading) page.addHeading(heading);
    page.addPlots([zoomedSpec], printPx.height);
    page.addNotes(notes);
    return page.finish();
  }

  function dragLengthPx(axis: 'x' | 'y'): number {
    return drag ? Math.abs(drag.to[axis] - drag.from[axis]) : 0;
  }

  /** Only a spectrogram can be zoomed vertically. */
  const zoomsBothAxes = $derived(Boolean(spec.image) && dragLengthPx('y') > MIN_DRAG_PX);

  onMount(() => {
    plot = new PlotChart(canvas, zoomedSpec, theme);
    return () => plot?.chart.destroy();
  });
  $effect(() => plot?.draw(zoomedSpec, theme));

  function onpointerdown({ offsetX, offsetY, pointerId }: PointerEvent): void {
    if (!canZoom) return;
    canvas.setPointerCapture(pointerId);
    const point = { x: offsetX, y: offsetY };
    drag = { from: point, to: point };
  }

  function onpointermove({ offsetX, offsetY }: PointerEvent): void {
    if (plot) readoutText = readout(spec, plot.valuesAt(offsetX, offsetY));
    if (drag) drag = { ...drag, to: { x: offsetX, y: offsetY } };
  }

  function onpointerup(): void {
    if (!plot || !drag) return;
    const from = plot.valuesAt(drag.from.x, drag.from.y);
    const to = plot.valuesAt(drag.to.x, drag.to.y);
    const range = (axis: 'x' | 'y'): Range => [
      Math.min(from[axis], to[axis]),
      Math.max(from[axis], to[axis]),
    ];
    if (dragLengthPx('x') <= MIN_DRAG_PX) {
      onpick?.(to.x);
    } else if (from.x !== to.x) {
      const hasYRange = zoomsBothAxes && from.y !== to.y;
      onzoom({ x: range('x'), y: hasYRange ? range('y') : undefined });
    }
    drag = null;
  }
</script>

<figure style:height={heightPx && `${heightPx}px`} class:picks={onpick}>
  <figcaption>
    <span class="clip grow" title={spec.title}>{spec.title}</span><span class="muted readout">
      {readoutText}
    </span>
    {#if saving}
      {@const items = figureItems(saving.fileName ?? spec.title, printedPage)}
      <div class="save">
        <Menu quiet right label="Save" groups={[[...items, ...(saving.moreItems ?? [])]]} />
      </div>
    {/if}
  </figcaption>
  <div class="area" role="img" aria-label="{spec.title}: {axisTitle(spec.y)} against {axisTitle(spec.x)}">
    <canvas
      bind:this={canvas}
      {onpointerdown}
      {onpointermove}
      {onpointerup}
      onpointerleave={() => (readoutText = '')}
      ondblclick={() => onzoom(null)}
    ></canvas>
    {#if drag && dragLengthPx('x') > MIN_DRAG_PX}
      <div
        class="band"
        style:left="{Math.min(drag.from.x, drag.to.x)}px"
        style:width="{dragLengthPx('x')}px"
        style:top="{zoomsBothAxes ? Math.min(drag.from.y, drag.to.y) : 0}px"
        style:height={zoomsBothAxes ? `${dragLengthPx('y')}px` : '100%'}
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
    align-items: baseline;
    gap: 8px;
    padding-inline: 4px;
    font-size: 12px;
    font-weight: 600;
  }
  .save {
    font-weight: 400;
    white-space: nowrap;
  }
  .save :global([aria-haspopup]) {
    min-height: 0;
    padding-block: 0;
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
