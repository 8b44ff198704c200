<!-- The results of all participants in one experiment, against the factors that the user chooses. -->
<script lang="ts" module>
  import { SvelteMap, SvelteSet } from 'svelte/reactivity';
  import { participants } from '../../state/participants.svelte';
  import { measureTitle } from '../measures';
  import MeanTable from './MeanTable.svelte';
  import type { Arrangement } from './factors';

  /** By experiment, so that a choice stays when the user looks at another run. */
  const chosenArrangements = new SvelteMap<string, Arrangement>();
  const chosenMeasures = new SvelteMap<string, string>();
  /** Pairs of design hashes that the user has joined, in both orders. */
  const joinedPairs = new SvelteSet<string>();
</script>

<script lang="ts">
  import type { RunSummary } from '../../../shared/api/results';
  import { plural } from '../../../shared/util/units';
  import Check from '../../controls/Check.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { latestResponse } from '../../state/latest.svelte';
  import { storedRuns } from '../../state/stored-runs.svelte';
  import FigureView from '../FigureView.svelte';
  import { answerTitles, defaultArrangement, factorTitles, linesFor } from './factors';
  import { formFactorsOf } from './form-factors';
  import { groupFigure } from './group-figure';
  import { groupData, plottableMeasures, VISIT_FACTOR, type OtherDesign } from './observations';

  const { summary, runs }: { summary: RunSummary; runs: RunSummary[] } = $props();
  const joinedHashes = $derived([...new Set(runs.map(({ designHash }) => designHash))].filter(isJoined));
  const data = $derived(
    groupData(
      summary,
      runs,
      joinedHashes,
      formFactorsOf(participants.all),
      chosenMeasures.get(summary.experimentId),
    ),
  );
  const measureChoices = $derived(
    plottableMeasures(summary).map((each) => [each.id, measureTitle(each)] as const),
  );
  const otherIds = $derived(JSON.stringify(data.otherDesigns.map((design) => design.runs[0].id)));
  const differences = latestResponse('results.differences', () =>
    otherIds === '[]' ? undefined : { id: summary.id, otherIds: JSON.parse(otherIds) as string[] },
  );

  function isJoined(designHash: string): boolean {
    return joinedPairs.has(`${summary.designHash} ${designHash}`);
  }

  function setJoined({ designHash }: OtherDesign, joins: boolean): void {
    for (const pair of [`${summary.designHash} ${designHash}`, `${designHash} ${summary.designHash}`]) {
      if (joins) joinedPairs.add(pair);
      else joinedPairs.delete(pair);
    }
  }

  function describeRuns({ runs: alike }: OtherDesign): string {
    const ids = [...new Set(alike.map(({ participant }) => participant))];
    const named = ids.length > 6 ? plural(ids.length, 'participant') : ids.join(', ');
    return `${plural(alike.length, 'run')} of ${named}`;
  }

  function differenceAt(index: number): string {
    if (differences.pending) return '';
    const text = differences.value?.[index];
    return text ? `In that design: ${text}` : (differences.problem?.message ?? '');
  }

  const designNotes = $derived(
    data.otherDesigns.flatMap((design, i) =>
      design.canJoin && isJoined(design.designHash)
        ? `It includes ${describeRuns(design)} with another design. ${differenceAt(i)}`
        : [],
    ),
  );
  const damagedCount = $derived(storedRuns.list?.problems.length ?? 0);
  const damageNotes = $derived(
    damagedCount > 0
      ? [`${plural(damagedCount, 'run')} of the session cannot be read, and may be missing here.`]
      : [],
  );
  const titles = $derived([...factorTitles(data.observations), ...answerTitles(data.observations)]);

  function isPossible({ x, lines }: Arrangement): boolean {
    return [x, ...lines].every((title) => title === null || titles.includes(title));
  }

  const arrangement = $derived.by(() => {
    const chosen = chosenArrangements.get(summary.experimentId);
    return chosen && isPossible(chosen) ? chosen : defaultArrangement(data.observations);
  });
  const figure = $derived(groupFigure(summary, data, arrangement, [...designNotes, ...damageNotes]));
  const source = $derived(summary.experiment + (summary.simulated ? ' (simulated)' : ''));

  /** Each choice is a list of factors. It is written as JSON, because a menu compares its values with ===. */
  const lineChoices = $derived.by(() => {
    const ofConditions = factorTitles(data.observations).filter((title) => title !== VISIT_FACTOR);
    const lists = titles
      .filter((title) => title !== arrangement.x && (arrangement.x !== null || !ofConditions.includes(title)))
      .map((title) => [title]);
    const combined = linesFor(data.observations, arrangement.x);
    if (combined.length > 1) lists.push(combined);
    return [[], ...lists].map((list) => [JSON.stringify(list), list.join(' and ') || 'None'] as const);
  });

  function chooseX(x: string | null): void {
    chosenArrangements.set(summary.experimentId, { x, lines: linesFor(data.observations, x) });
  }

  function chooseLines(json: string): void {
    chosenArrangements.set(summary.experimentId, { ...arrangement, lines: JSON.parse(json) as string[] });
  }
</script>

<section class="stack" aria-label="All participants">
  <h3>All participants in “{summary.experiment}”</h3>
  {#if data.otherDesigns.length > 0}
    <div
      class="stack callout warning designs"
      role="group"
      aria-label="Other designs"
      aria-busy={differences.pending}
    >
      <p>
        This experiment was also run with {plural(data.otherDesigns.length, 'other design')}. The plot keeps
        designs apart unless you join them.
      </p>
      {#each data.otherDesigns as design, i (design.designHash)}
        <div>
          {#if design.canJoin}
            <Check
              label="Join {describeRuns(design)}"
              value={isJoined(design.designHash)}
              onvalue={(joins) => setJoined(design, joins)}
            />
          {:else}
            <p>{describeRuns(design)} measured something else, and cannot be joined.</p>
          {/if}
          <p class="difference">{differenceAt(i)}</p>
        </div>
      {/each}
    </div>
  {/if}
  {#if measureChoices.length > 1}
    <div class="columns">
      <SelectField
        label="Measure"
        value={data.measure.id}
        choices={measureChoices}
        onvalue={(id) => chosenMeasures.set(summary.experimentId, id)}
      />
    </div>
  {/if}
  {#if titles.length > 0}
    <div class="columns">
      <SelectField
        label="Horizontal axis"
        value={arrangement.x}
        choices={[[null, 'Condition'], ...plainChoices(titles)]}
        onvalue={chooseX}
      />
      {#if lineChoices.length > 1}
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
    {#key `${data.measure.id} ${arrangement.x}`}<FigureView {figure} {source} heightPx={340} />{/key}
    <MeanTable {data} {arrangement} />
  {:else}
    <p class="muted">There are no results to plot. {figure.notes.join(' ')}</p>
  {/if}
</section>

<style>
  section {
    max-width: 820px;
  }
  .designs {
    white-space: normal;
  }
  .difference {
    padding-left: 19px;
  }
</style>
