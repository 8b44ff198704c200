<script lang="ts">
  import type { Preview } from '../../shared/api/views';
  import type { Stimulus } from '../../shared/model/stimulus';
  import { call } from '../api';
  import { formatValue } from '../format';
  import { figureWords } from '../plots/figure-words';
  import Plot from '../plots/Plot.svelte';
  import { stimulusSpecs } from '../plots/stimulus-plots';
  import type { ViewState } from '../plots/view.svelte';
  import ViewBar from '../plots/ViewBar.svelte';
  import { attempt, showInfo } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { editor } from '../state/editor.svelte';
  import type { LatestResponse } from '../state/latest.svelte';
  import DelayTable from './DelayTable.svelte';

  const {
    current,
    preview,
    viewState,
  }: { current: Stimulus; preview: LatestResponse<Preview>; viewState: ViewState } = $props();

  let lastGood: Preview | null = null;
  const good = $derived.by(() => (lastGood = preview.value?.rows.length ? preview.value : lastGood));
  const stale = $derived(good !== preview.value);
  const row = $derived(good?.rows[0]);
  const specs = $derived(good && row && stimulusSpecs(good, row));
  const tabled = $derived(current.kind === 'schroeder' && current.trajectory === 'table' ? current : null);
  const headroomDb = $derived(audition.levelCheck.value?.headroomDb);
  const figures = $derived([
    ...(row?.figures
      ? figureWords(row.figures)
      : [{ label: 'Duration', text: `${formatValue(row?.durationMs, 2)} ms`, help: 'With its ramps' }]),
    {
      label: 'Peak headroom',
      text: `${formatValue(headroomDb)} dB`,
      help: 'From the largest sample at the card to full scale, as Play would send it',
    },
  ]);

  async function copyMethods(): Promise<void> {
    await navigator.clipboard.writeText(
      await call('stimulus.methods', { design: editor.design([current.name]), name: current.name }),
    );
    showInfo('A methods paragraph is on the clipboard.');
  }
</script>

<section class="pane stack" aria-label="Plots" aria-busy={preview.pending}>
  <ViewBar state={viewState} preview={good}>
    <button onclick={() => attempt(copyMethods)}>Copy methods</button>
  </ViewBar>
  {#if stale && row}<p class="callout warning">
      This is the last picture that could be made, of “{row.name}”.
    </p>{/if}
  <div class="fills plots" class:stale>
    {#if specs}
      <Plot spec={specs.waveform} onzoom={viewState.zoomTime} />
      <Plot spec={specs.spectrum} onzoom={viewState.zoomFrequency} />
      <div class="cell" class:wide={!specs.groupDelay && !tabled}>
        <Plot spec={specs.spectrogram} onzoom={viewState.zoomTime} />
      </div>
    {/if}
    {#if specs?.groupDelay || tabled}
      <div class="cell" class:tabled>
        {#if tabled}<DelayTable stimulus={tabled} />{/if}
        {#if specs?.groupDelay}<Plot spec={specs.groupDelay} onzoom={viewState.zoomFrequency} />{/if}
      </div>
    {/if}
  </div>
  <dl aria-label="Figures">
    {#each figures as { label, text, help } (label)}
      <div title={help}>
        <dt class="muted">{label}</dt>
        <dd>{text}</dd>
      </div>
    {/each}
  </dl>
</section>

<style>
  .plots {
    display: grid;
    grid-template: repeat(2, minmax(150px, 1fr)) / repeat(2, minmax(0, 1fr));
    gap: 8px;
  }
  .stale :global(canvas) {
    opacity: 0.5;
  }
  .cell {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }
  .wide {
    grid-column: span 2;
  }
  .tabled {
    grid-template-columns: 160px minmax(0, 1fr);
  }
  dl {
    display: grid;
    grid-template-columns: repeat(5, auto);
    gap: 4px 12px;
    padding: 8px 12px;
    border-radius: 6px;
    background: var(--page);
  }
  dt {
    font-size: 11.5px;
  }
  dd {
    font-variant-numeric: tabular-nums;
    font-weight: 600;
  }
</style>
