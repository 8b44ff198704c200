<!-- A plot of results, with its notes and a menu that saves it. -->
<script lang="ts">
  import { call } from '../api';
  import Menu from '../controls/Menu.svelte';
  import Plot from '../plots/Plot.svelte';
  import { attempt, showInfo } from '../state/app.svelte';
  import { chooseFile } from '../state/prompts';
  import type { Figure } from './figure';
  import { figurePng } from './figure-png';

  interface Props {
    figure: Figure;
    /** Whose results these are. It is the heading of the saved picture. */
    source: string;
    /** Without it, the plot is as large as in the saved picture. */
    heightPx?: number;
  }
  const { figure, source, heightPx }: Props = $props();
  const CAPTION_PX = 24;

  async function saveAs(extension: 'png' | 'csv'): Promise<void> {
    const path = await chooseFile('save', 'Save the plot', [extension], figure.fileName);
    if (path === null) return;
    if (extension === 'png') {
      const bytes = await figurePng(figure, source);
      await call('export.png', { path, bytes });
    } else {
      await call('export.table', { path, rows: figure.rows });
    }
    showInfo(`Saved as ${path}.`);
  }

  const saveItems = [
    { label: 'Figure as PNG…', action: () => attempt(() => saveAs('png')) },
    { label: 'Plotted data as CSV…', action: () => attempt(() => saveAs('csv')) },
  ];
</script>

<div style:max-width={heightPx ? undefined : `${figure.printPx.width + 40}px`}>
  <Plot spec={figure.spec} heightPx={heightPx ?? figure.printPx.height + CAPTION_PX}>
    {#snippet actions()}<div class="save">
        <Menu quiet right label="Save" groups={[saveItems]} />
      </div>{/snippet}
  </Plot>
  {#each figure.notes as note, i (i)}<p class="muted">{note}</p>{/each}
</div>

<style>
  .save {
    font-weight: 400;
  }
  p {
    padding-left: 4px;
  }
</style>
