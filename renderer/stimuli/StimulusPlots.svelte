<script lang="ts">
  import type { Preview } from '../../shared/api/views';
  import type { Stimulus } from '../../shared/model/stimuli/stimulus';
  import { call } from '../api';
  import { formatValue } from '../format';
  import { formatFigures, formatRealised } from '../plots/format-figures';
  import Plot, { type Zoom } from '../plots/Plot.svelte';
  import { describeSignal, describeSilence, filterSpec, stimulusSpecs } from '../plots/stimulus-plots';
  import type { PlotSpec } from '../plots/spec';
  import type { ViewState } from '../plots/view.svelte';
  import ViewBar from '../plots/ViewBar.svelte';
  import { attempt, showInfo } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import type { LatestResponse } from '../state/latest.svelte';
  import ComponentTable from './components/ComponentTable.svelte';
  import DelayTable from './DelayTable.svelte';
  import MeasureDialog from './measure/MeasureDialog.svelte';

  const {
    current,
    preview,
    viewState,
  }: { current: Stimulus; preview: LatestResponse<Preview>; viewState: ViewState } = $props();

  let lastValidPreview: Preview | null = null;
  /** The newest preview that has a plot. It stays on the screen while a field holds a bad value. */
  const shownPreview = $derived.by(() => {
    if (preview.value?.rows.length) lastValidPreview = preview.value;
    return lastValidPreview;
  });
  const stale = $derived(shownPreview !== preview.value);
  const row = $derived(shownPreview?.rows[0]);
  const specs = $derived(shownPreview && row && stimulusSpecs(shownPreview, row));
  const filters = $derived(row && filterSpec(row));
  const stimulusWithTable = $derived(
    current.kind === 'schroeder' && current.trajectory === 'table' ? current : null,
  );
  const headroomDb = $derived(audition.levelCheck.value?.headroomDb);
  const figures = $derived.by(() => {
    const headroom = {
      label: 'Peak headroom',
      text: `${formatValue(headroomDb)} dB`,
      help: 'From the largest sample at the card to full scale, as Play would send it',
    };
    if (row?.figures) return [...formatFigures(row.figures), headroom];
    const duration = {
      label: 'Duration',
      text: `${formatValue(row?.durationMs, 2)} ms`,
      help: 'With its ramps',
    };
    return [duration, ...formatRealised(row?.realised ?? {}), headroom];
  });

  async function copyMethods(): Promise<void> {
    const { name } = current;
    const paragraph = await call('stimulus.methods', { design: editor.design([name]), name });
    await navigator.clipboard.writeText(paragraph);
    showInfo('A methods paragraph is on the clipboard.');
  }
</script>

{#snippet plot(spec: PlotSpec, word: string, onzoom: (zoom: Zoom) => void)}
  {@const heading = row && `${row.name}, ${describeSignal(row, viewState.view.side)}`}
  <Plot {spec} {onzoom} saving={{ heading, fileName: `${row?.name} ${word}` }} />
{/snippet}

<section class="pane stack" aria-label="Plots" aria-busy={preview.pending}>
  <ViewBar state={viewState} preview={shownPreview} />
  {#if stale && row}<p class="callout warning">
      This is the last picture that could be made, of “{row.name}”.
    </p>{/if}
  {#if row?.isSilent && !stale}<p class="callout warning">{describeSilence(row)}</p>{/if}
  <div class="fills plots" class:stale>
    {#if specs}
      {@render plot(specs.waveform, 'waveform', viewState.zoomTime)}
      {@render plot(specs.spectrum, 'spectrum', viewState.zoomFrequency)}
      <div
        class="cell"
        class:wide={!specs.groupDelay && !filters && !stimulusWithTable && current.kind !== 'components'}
      >
        {@render plot(specs.spectrogram, 'spectrogram', viewState.zoomTime)}
      </div>
    {/if}
    {#if current.kind === 'components'}
      {#key editor.session.stimuli.indexOf(current)}<ComponentTable stimulus={current} />{/key}
    {:else if filters}
      {@render plot(filters, 'filters', viewState.zoomFrequency)}
    {:else if specs?.groupDelay || stimulusWithTable}
      <div class="cell" class:tabled={stimulusWithTable}>
        {#if stimulusWithTable}<DelayTable stimulus={stimulusWithTable} />{/if}
        {#if specs?.groupDelay}{@render plot(specs.groupDelay, 'group delay', viewState.zoomFrequency)}{/if}
      </div>
    {/if}
  </div>
  <div class="row figures">
    <!-- These come first, since notices cover the right end. -->
    <div class="row actions">
      <button
        title="Plays it to the rig’s microphone, and shows what arrived"
        onclick={() => showDialog(MeasureDialog, { name: current.name, firstEar: row?.ear ?? 'left' })}
      >
        Measure…
      </button>
      <button onclick={() => attempt(copyMethods)}>Copy methods</button>
    </div>
    <dl aria-label="Figures">
      {#each figures as { label, text, help } (label)}
        <div title={help}>
          <dt class="muted">{label}</dt>
          <dd>{text}</dd>
        </div>
      {/each}
    </dl>
  </div>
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
  /* Half of a narrow window has no room for a plot beside the table. */
  @media (width < 1200px) {
    .plots:has(.tabled) {
      grid-template-rows: repeat(3, minmax(140px, 1fr));
      min-height: 440px;
    }
    .tabled,
    .cell:has(+ .tabled) {
      grid-column: span 2;
    }
  }
  .figures {
    padding: 8px 12px;
    border-radius: 6px;
    background: var(--page);
  }
  dl {
    display: grid;
    flex: 100 1 30em;
    grid-template-columns: repeat(5, auto);
    gap: 4px 12px;
  }
  .actions {
    flex: 1 0 9em;
  }
  .actions button {
    flex: 1 0 auto;
  }
  dt {
    font-size: 11.5px;
  }
  dd {
    font-variant-numeric: tabular-nums;
    font-weight: 600;
  }
</style>
