<!-- The results of all participants in one experiment, against the factors that the user chooses. -->
<script lang="ts" module>
  import { SvelteMap } from 'svelte/reactivity';
  import type { Arrangement } from './factors';

  /** By experiment, so that a choice stays when the user looks at another run. */
  const chosenArrangements = new SvelteMap<string, Arrangement>();
</script>

<script lang="ts">
  import type { RunSummary } from '../../../shared/api/results';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import FigureView from '../FigureView.svelte';
  import { defaultArrangement, factorTitles, linesFor } from './factors';
  import { groupFigure } from './group-figure';
  import { groupData } from './observations';

  const { summary, runs }: { summary: RunSummary; runs: RunSummary[] } = $props();
  const data = $derived(groupData(summary, runs));
  const titles = $derived(factorTitles(data.observations));

  function isPossible({ x, lines }: Arrangement): boolean {
    return [x, ...lines].every((title) => title === null || titles.includes(title));
  }

  const arrangement = $derived.by(() => {
    const chosen = chosenArrangements.get(summary.experiment);
    return chosen && isPossible(chosen) ? chosen : defaultArrangement(data.observations);
  });
  const figure = $derived(groupFigure(summary, data, arrangement));
  const source = $derived(summary.experiment + (summary.simulated ? ' (simulated)' : ''));

  /** Each choice is a list of factors. It is written as JSON, because a menu compares its values with ===. */
  const lineChoices = $derived.by(() => {
    const lists = titles.filter((title) => title !== arrangement.x).map((title) => [title]);
    const combined = linesFor(data.observations, arrangement.x);
    if (combined.length > 1) lists.push(combined);
    return [[], ...lists].map((list) => [JSON.stringify(list), list.join(' and ') || 'None'] as const);
  });

  function chooseX(x: string | null): void {
    chosenArrangements.set(summary.experiment, { x, lines: linesFor(data.observations, x) });
  }

  function chooseLines(json: string): void {
    chosenArrangements.set(summary.experiment, { ...arrangement, lines: JSON.parse(json) as string[] });
  }
</script>

<section class="stack" aria-label="All participants">
  <h3>All participants in “{summary.experiment}”</h3>
  {#if titles.length > 0}
    <div class="columns">
      <SelectField
        label="Horizontal axis"
        value={arrangement.x}
        choices={[[null, 'Condition'], ...plainChoices(titles)]}
        onvalue={chooseX}
      />
      {#if arrangement.x !== null && lineChoices.length > 1}
        <SelectField
          label="One line for each"
          value={JSON.stringify(arrangement.lines)}
          choices={lineChoices}
          onvalue={chooseLines}
        />
      {/if}
    </div>
  {/if}
  {#if data.observations.length > 0}
    <!-- A zoom into one axis means nothing on another. -->
    {#key arrangement.x}<FigureView {figure} {source} heightPx={340} />{/key}
  {:else}
    <p class="muted">There are no results to plot. {figure.notes.join(' ')}</p>
  {/if}
</section>

<style>
  section {
    max-width: 820px;
  }
</style>
