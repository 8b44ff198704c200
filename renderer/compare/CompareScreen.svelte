<script lang="ts" module>
  import { ViewState } from '../plots/view.svelte';

  const viewState = new ViewState();
  /** The rows that the zoom was made for. */
  let zoomedRows = '';
</script>

<script lang="ts">
  import { untrack } from 'svelte';
  import { namesOf } from '../../shared/model/session-edits';
  import { describeProblem } from '../../shared/util/refusal';
  import { call } from '../api';
  import Menu from '../controls/Menu.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { plainChoices, summaryOf } from '../format';
  import { formatFigures, formatRealised } from '../plots/format-figures';
  import Plot from '../plots/Plot.svelte';
  import { figureItems, saveItem } from '../plots/print/save-items';
  import { describeSilence, stimulusSpecs } from '../plots/stimulus-plots';
  import ViewBar from '../plots/ViewBar.svelte';
  import { app } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { chosenRows, MAX_ROWS, rememberRows } from './chosen-rows';
  import { comparisonPage } from './figure';

  function firstRows(): string[] {
    const { stimuli } = editor.session;
    return stimuli.slice(0, stimuli.length > 5 ? 4 : 5).map(({ name }) => name);
  }

  let chosen = $state.raw(chosenRows() ?? firstRows());
  const sessionNames = $derived(namesOf(editor.session.stimuli));
  const names = $derived(chosen.filter((name) => sessionNames.has(name)));
  const rowsKey = $derived(JSON.stringify([editor.generation, names]));
  untrack(() => {
    if (rowsKey !== zoomedRows) viewState.reset();
  });
  $effect(() => {
    zoomedRows = rowsKey;
  });
  const request = $derived(
    names.length ? { design: editor.design(names), names, view: viewState.view } : undefined,
  );
  const previewResponse = latestResponse(
    'stimulus.preview',
    () => request,
    () => app.rigState,
  );
  const preview = $derived(previewResponse.value);
  $effect(() => rememberRows(chosen));

  function togglePlayback(name: string): void {
    if (app.playing?.name === name) return audition.stop();
    editor.select([name]);
    void audition.play(true);
  }

  function removeRow(name: string): void {
    audition.stopIfPlaying(name);
    chosen = names.filter((each) => each !== name);
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key, ctrlKey, altKey, metaKey, repeat, target } = event;
    if (!/^[1-9]$/.test(key)) return;
    const name = preview?.rows[Number(key) - 1]?.name;
    if (!name || ctrlKey || altKey || metaKey || repeat) return;
    if ((target as HTMLElement).closest('dialog')) return;
    // A list of choices that has the focus would otherwise jump to the one that starts with this digit.
    event.preventDefault();
    togglePlayback(name);
  }

  const exportItems = $derived.by(() => {
    if (!preview?.rows.length || !request) return [];
    const { title } = editor.info;
    return [
      ...figureItems(title, () => comparisonPage(preview, request.view.side)),
      saveItem('Plotted data as CSV', 'csv', title, (path) => call('export.plots', { ...request, path })),
    ];
  });
</script>

<svelte:window {onkeydown} />

<section class="pane stack fills" aria-label="Comparison" aria-busy={previewResponse.pending}>
  <ViewBar state={viewState} {preview}>
    {#if names.length < MAX_ROWS}
      <div class="adder">
        <SelectField
          hideLabel
          label="Add a row"
          placeholder="Add a row…"
          value={undefined}
          choices={plainChoices([...sessionNames].filter((name) => !names.includes(name)))}
          onvalue={(name) => (chosen = [...names, name])}
        />
      </div>
    {/if}
    {#if exportItems.length > 0}<Menu right label="Export" groups={[exportItems]} />{/if}
  </ViewBar>
  {#each preview?.problems ?? [] as problem (problem.name)}
    <div class="callout error row" role="group" aria-label={problem.name}>
      <p class="grow">
        {problem.stimulus === problem.name ? '' : `"${problem.name}" cannot be made.`}
        {describeProblem(problem)}
      </p>
      <RemoveButton label="Remove {problem.name}" onclick={() => removeRow(problem.name)} />
    </div>
  {/each}
  {#if preview}
    {#each preview.rows as row, i (row.name)}
      {@const specs = stimulusSpecs(preview, row)}
      {@const figures = row.figures ? formatFigures(row.figures).slice(0, 5) : formatRealised(row.realised)}
      {@const stimulus = editor.session.stimuli.find(({ name }) => name === row.name)}
      {@const summary = stimulus && summaryOf(stimulus, editor.session.sampleRateHz)}
      {@const isPlaying = app.playing?.name === row.name}
      <div class="line fills" class:sounding={isPlaying} role="group" aria-label={row.name}>
        <div class="stack about">
          <div class="row">
            <h2 class="grow clip" title={row.name}>{row.name}</h2>
            <RemoveButton label="Remove {row.name}" onclick={() => removeRow(row.name)} />
          </div>
          {#if summary}<p class="muted clip summary" title={summary}>{summary}</p>{/if}
          <button aria-pressed={isPlaying} onclick={() => togglePlayback(row.name)}>
            {isPlaying ? 'Listening' : 'Listen'} <span class="muted">({i + 1})</span>
          </button>
          {#if row.isSilent}<p class="callout warning">{describeSilence(row)}</p>{/if}
          <dl hidden={row.isSilent}>
            {#each figures as { label, text, help } (label)}
              <dt class="muted" title={help}>{label}</dt>
              <dd>{text}</dd>
            {/each}
          </dl>
        </div>
        <Plot saving={null} spec={specs.waveform} onzoom={viewState.zoomTime} />
        <Plot saving={null} spec={specs.spectrum} onzoom={viewState.zoomFrequency} />
        <Plot saving={null} spec={specs.spectrogram} onzoom={viewState.zoomTime} />
      </div>
    {/each}
  {:else if !previewResponse.pending}
    <p class="empty">
      {previewResponse.problem?.message ??
        'Add rows to see stimuli on shared axes, and to switch between them while you listen.'}
    </p>
  {/if}
</section>

<style>
  .summary {
    margin-top: -6px;
    font-size: 12px;
  }
  .adder {
    width: 150px;
  }
  .line {
    display: grid;
    grid-template: minmax(0, 1fr) / 205px 1fr 1fr 1.25fr;
    gap: 10px;
    min-height: 185px;
    max-height: 320px;
    padding: 5px 0 0 8px;
    border-top: 1px solid var(--line);
  }
  .sounding {
    box-shadow: inset 3px 0 var(--accent);
  }
  dl:not([hidden]) {
    display: grid;
    grid-template-columns: auto auto;
    font-size: 12px;
  }
  dd {
    font-variant-numeric: tabular-nums;
    font-weight: 600;
    text-align: right;
  }
</style>
