<!-- The plots of one condition in one run. -->
<script lang="ts">
  import type { RunDetail, RunSummary } from '../../shared/api/results';
  import SelectField from '../controls/SelectField.svelte';
  import GroupedMeasures from './GroupedMeasures.svelte';
  import { confusionFigure } from './confusion-matrix';
  import FigureView from './FigureView.svelte';
  import { measureIn } from './measures';
  import { psychometricFigure, scoreLabelOf, trackFigure } from './result-plots';
  import ScoreTable from './ScoreTable.svelte';
  import TrackTable from './TrackTable.svelte';
  import { valueFigure } from './value-figure';
  import ValueTable from './ValueTable.svelte';

  interface Props {
    summary: RunSummary;
    detail: RunDetail;
    /** Whose run this is, for the heading of a saved picture. */
    runSource: string;
  }
  const { summary, detail, runSource }: Props = $props();

  let conditionIndex = $state(0);
  const hasSeveral = $derived(summary.conditions.length > 1);
  const result = $derived(summary.conditions[conditionIndex]);
  const source = $derived(hasSeveral ? `${runSource}, ${result.condition}` : runSource);
  const tracks = $derived(detail.tracks.filter(({ condition }) => condition === result.condition));
  const psychometric = $derived(scoreLabelOf(summary) ? detail.functions.at(conditionIndex) : undefined);
  const breakdown = $derived(detail.breakdowns[conditionIndex]);
  const threshold = $derived(measureIn(result.measures, 'threshold'));
  const confusion = $derived(confusionFigure(summary, result));
</script>

{#if hasSeveral}
  <div class="half">
    <SelectField
      label="Condition shown"
      value={conditionIndex}
      choices={summary.conditions.map(({ condition }, i) => [i, condition] as const)}
      onvalue={(value) => (conditionIndex = value)}
    />
  </div>
{/if}
{#if breakdown.tracks.some(({ stoppedAt }) => stoppedAt !== undefined)}
  <TrackTable
    tracks={breakdown.tracks}
    measure={{ id: 'stoppedAt', label: 'Stopped at', unit: summary.unit, value: null }}
  />
{:else if threshold && breakdown.tracks.length > 1}
  <TrackTable tracks={breakdown.tracks} measure={threshold} />
{/if}
{#if confusion}<FigureView figure={confusion} {source} />{/if}
<div class="columns">
  {#if tracks.length > 0}
    <FigureView figure={trackFigure(summary, tracks)} {source} heightPx={255} />
  {:else if psychometric}
    <ScoreTable {summary} points={psychometric.points} />
  {:else if detail.form && breakdown.byValue.length > 0}
    <FigureView
      figure={valueFigure(summary, result.condition, breakdown.byValue, detail.form)}
      {source}
      heightPx={255}
    />
    <ValueTable byValue={breakdown.byValue} unit={summary.unit} />
  {/if}
  {#if psychometric && summary.variable}
    <FigureView figure={psychometricFigure(summary, psychometric)} {source} heightPx={255} />
  {/if}
</div>
<GroupedMeasures measures={result.measures} />

<style>
  .half {
    max-width: 380px;
  }
</style>
