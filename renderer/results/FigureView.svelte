<!-- A plot of results, with its notes. -->
<script lang="ts">
  import { call } from '../api';
  import Plot from '../plots/Plot.svelte';
  import { saveItem } from '../plots/print/save-items';
  import type { Figure } from './figure';

  interface Props {
    figure: Figure;
    /** Whose results these are. It is the heading of the saved picture. */
    source: string;
    /** Without it, the plot is as large as in the saved picture. */
    heightPx?: number;
  }
  const { figure, source, heightPx }: Props = $props();
  const CAPTION_PX = 24;

  const csvItem = $derived(
    saveItem('Plotted data as CSV', 'csv', figure.fileName, (path) =>
      call('export.table', { path, rows: figure.rows }),
    ),
  );
</script>

<div style:max-width={heightPx ? undefined : `${figure.printPx.width + 40}px`}>
  <Plot
    spec={figure.spec}
    heightPx={heightPx ?? figure.printPx.height + CAPTION_PX}
    saving={{ ...figure, heading: source, moreItems: [csvItem] }}
  />
  {#each figure.notes as note, i (i)}<p class="muted">{note}</p>{/each}
</div>

<style>
  p {
    padding-left: 4px;
  }
</style>
