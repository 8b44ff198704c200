<script lang="ts" module>
  import { ViewState } from '../plots/view.svelte';

  const viewState = new ViewState();
</script>

<script lang="ts">
  import { namesOf } from '../../shared/model/session-edits';
  import { describeProblem } from '../../shared/util/refusal';
  import { call } from '../api';
  import Menu from '../controls/Menu.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { plainChoices } from '../format';
  import { formatFigures, formatRealised } from '../plots/format-figures';
  import Plot from '../plots/Plot.svelte';
  import { stimulusSpecs } from '../plots/stimulus-plots';
  import ViewBar from '../plots/ViewBar.svelte';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { chooseFile } from '../state/prompts';
  import { chosenRows, MAX_ROWS, rememberRows } from './chosen-rows';
  import { figurePng } from './figure';

  function firstRows(): string[] {
    viewState.reset();
    const { stimuli } = editor.session;
    return stimuli.slice(0, stimuli.length > 5 ? 4 : 5).map(({ name }) => name);
  }

  let chosen = $state.raw(chosenRows() ?? firstRows());
  const sessionNames = $derived(namesOf(editor.session.stimuli));
  const names = $derived(chosen.filter((name) => sessionNames.has(name)));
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

  function onkeydown({ key, ctrlKey, altKey, metaKey, repeat, target }: KeyboardEvent): void {
    if (!/^[1-9]$/.test(key)) return;
    const name = preview?.rows[Number(key) - 1]?.name;
    if (!name || ctrlKey || altKey || metaKey || repeat) return;
    const isInDialogOrMenu = (target as HTMLElement).closest('dialog, select') !== null;
    if (!isInDialogOrMenu) togglePlayback(name);
  }

  async function exportAs(extension: 'png' | 'csv'): Promise<void> {
    if (!preview?.rows.length || !request) return;
    const path = await chooseFile('save', 'Export the comparison', [extension], editor.info.title);
    if (path === null) return;
    if (extension === 'png') {
      const bytes = await figurePng(preview);
      await call('export.png', { path, bytes });
    } else {
      await call('export.plots', { ...request, path });
    }
    showInfo(`Exported to ${path}.`);
  }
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
    <Menu
      right
      label="Export"
      groups={[
        [
          { label: 'Figure as PNG…', action: () => attempt(() => exportAs('png')) },
          { label: 'Plotted data as CSV…', action: () => attempt(() => exportAs('csv')) },
        ],
      ]}
    />
  </ViewBar>
  {#each preview?.problems ?? [] as problem, i (i)}<p class="callout error">
      {describeProblem(problem)}
    </p>{/each}
  {#if preview}
    {#each preview.rows as row, i (row.name)}
      {@const specs = stimulusSpecs(preview, row)}
      {@const figures = row.figures ? formatFigures(row.figures).slice(0, 5) : formatRealised(row.realised)}
      {@const isPlaying = app.playing?.name === row.name}
      <div class="line fills" class:sounding={isPlaying} role="group" aria-label={row.name}>
        <div class="stack about">
          <div class="row">
            <h2 class="grow clip" title={row.name}>{row.name}</h2>
            <RemoveButton
              label="Remove {row.name}"
              onclick={() => (chosen = names.filter((name) => name !== row.name))}
            />
          </div>
          <button aria-pressed={isPlaying} onclick={() => togglePlayback(row.name)}>
            {isPlaying ? 'Listening' : 'Listen'} <span class="muted">({i + 1})</span>
          </button>
          <dl>
            {#each figures as { label, text, help } (label)}
              <dt class="muted" title={help}>{label}</dt>
              <dd>{text}</dd>
            {/each}
          </dl>
        </div>
        <Plot spec={specs.waveform} onzoom={viewState.zoomTime} />
        <Plot spec={specs.spectrum} onzoom={viewState.zoomFrequency} />
        <Plot spec={specs.spectrogram} onzoom={viewState.zoomTime} />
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
  dl {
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
