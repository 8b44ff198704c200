<script lang="ts">
  import type { ResultsFormat } from '../../shared/api/exports';
  import type { RunSummary } from '../../shared/api/results';
  import { plural } from '../../shared/util/units';
  import ListBox, { type Entry } from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { formatDateTime } from '../format';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { callAsking, chooseFile } from '../state/prompts';
  import { experimentTitleOf, statusOf, storedRuns } from '../state/stored-runs.svelte';
  import { hasResultInDoubt } from './run-table';
  import RunView from './RunView.svelte';

  const allRuns = $derived(storedRuns.runs);
  const problems = $derived(storedRuns.problem ? [storedRuns.problem] : (storedRuns.list?.problems ?? []));
  let wantsSimulated: boolean | undefined = $state(app.shownRun?.simulated);
  const hasOnlySimulated = $derived(allRuns.length > 0 && allRuns.every((run) => run.simulated));
  const simulated = $derived(wantsSimulated ?? hasOnlySimulated);
  const runs = $derived(allRuns.filter((run) => run.simulated === simulated).reverse());
  const summary = $derived(runs.find(({ id }) => id === app.shownRun?.id) ?? runs[0]);

  function entryOf(run: RunSummary): Entry {
    const mark = hasResultInDoubt(run) ? '⚠ ' : '';
    const usualDetail = `${mark}${run.visit === undefined ? '' : `${run.visit}, `}${formatDateTime(run.startedAt)}, ${statusOf(run)}`;
    return {
      key: run.id,
      title: `${run.participant}: ${experimentTitleOf(run)}`,
      detail: run.excluded ? `⊘ Excluded: ${run.exclusionReason} – ${usualDetail}` : usualDetail,
    };
  }

  async function exportAs(format: ResultsFormat): Promise<void> {
    const name = `${editor.info.title} ${simulated ? 'simulated ' : ''}${format}`;
    const path =
      format === 'bids' || format === 'tables'
        ? await chooseFile('folder', `Export ${format === 'bids' ? 'BIDS' : 'the tables'} to`, [])
        : await chooseFile('save', 'Export CSV', ['csv'], name);
    if (path === null) return;
    const exported = await callAsking('export.results', { path, format, simulated });
    if (!exported) return;
    showInfo(`Exported ${plural(exported.response.runs, simulated ? 'simulated run' : 'run')} to ${path}.`);
  }

  const EXPORT_FORMATS = [
    ['tables', 'Tables for R, pandas or Excel…'],
    ['trials', 'CSV, a row per trial…'],
    ['runs', 'CSV, a row per run…'],
    ['bids', 'BIDS…'],
  ] as const;
  const exportItems = EXPORT_FORMATS.map(([format, label]) => ({
    label,
    action: () => attempt(() => exportAs(format)),
  }));
</script>

<div class="fills screen">
  <section class="pane list stack" aria-label="Run list">
    <div class="row">
      <Segmented
        label="Kind of run"
        value={simulated}
        choices={[
          [false, 'Real'],
          [true, 'Simulated'],
        ]}
        onvalue={(value) => (wantsSimulated = value)}
      />
      {#if runs.length > 0}<Menu label="Export" groups={[exportItems]} />{/if}
    </div>
    {#each problems.slice(0, 3) as problem, i (i)}<p class="callout error">
        {problem.message}
      </p>{/each}
    {#if problems.length > 3}<p class="callout error">
        {plural(problems.length - 3, 'more run')} cannot be read.
      </p>{/if}
    <ListBox
      label="Runs"
      items={runs}
      entry={entryOf}
      selection={summary ? [summary.id] : []}
      onselect={([id]) => (app.shownRun = { id, simulated })}
    />
    {#if editor.info.path}<p class="muted place" title={storedRuns.list?.folder}>
        Runs are kept in “{editor.info.title}.sweepbench-data”. Move it with the session, or use File › Pack.
      </p>{/if}
  </section>
  {#if summary}
    {#key summary.id}<RunView {summary} runs={allRuns} />{/key}
  {:else if !storedRuns.pending}
    <p class="empty">
      This session has no {simulated ? 'simulated' : 'real'} runs yet. Start one on the Experiments screen.
    </p>
  {/if}
</div>

<style>
  .screen {
    display: grid;
    grid-template-columns: 280px minmax(0, 1fr);
  }
  .place {
    padding-bottom: 8px;
    font-size: 11.5px;
    overflow-wrap: anywhere;
  }
</style>
