<!-- The top of the Experiments screen: a picture of one trial, and the button that plays it. -->
<script lang="ts">
  import type { Diagram } from '../../../shared/api/experiment-views';
  import { conditionsOf, isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
  import { describeProblem, problemOf } from '../../../shared/util/refusal';
  import { call } from '../../api';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatSignificant } from '../../format';
  import { attempt } from '../../state/app.svelte';
  import { showDialog } from '../../state/dialogs.svelte';
  import { preview } from '../preview.svelte';
  import ExampleValue from './ExampleValue.svelte';
  import MethodsDialog from './MethodsDialog.svelte';
  import TrialDiagram from './TrialDiagram.svelte';

  const { experiment }: { experiment: Experiment } = $props();
  preview.watch();

  const { outline, response } = $derived(preview);
  const conditions = $derived(conditionsOf(experiment));
  const rangeWarning = $derived.by(() => {
    if (!outline?.range || preview.value === null) return null;
    const { min, max } = outline.range;
    if (preview.value >= min && preview.value <= max) return null;
    const range = `${formatSignificant(min)} to ${formatSignificant(max)} ${outline.unit}`.trim();
    return `The example’s value lies outside the experiment’s range, ${range}.`;
  });
  const hasLogSteps = $derived('staircase' in experiment && experiment.staircase.stepType === 'multiply');

  let lastDiagram: Diagram | null = null;
  /** The newest diagram that could be made. It stays on the screen while a field holds a bad value. */
  const diagram = $derived.by(() => {
    lastDiagram = outline?.diagram ?? lastDiagram;
    return lastDiagram;
  });
  const isStale = $derived(diagram !== outline?.diagram);

  /** A refusal is shown until anything that it may depend on has changed. */
  const example = $derived({ experiment, value: preview.value, condition: preview.condition });
  let refusal: { example: object; message: string } | null = $state.raw(null);

  async function play(): Promise<void> {
    const played = example;
    refusal = null;
    try {
      await preview.play(experiment);
    } catch (error) {
      refusal = { example: played, message: describeProblem(problemOf(error)) };
    }
  }

  async function showMethods(): Promise<void> {
    const paragraph = await call('experiment.methods', preview.requestFor(experiment));
    await showDialog(MethodsDialog, { paragraph });
  }
</script>

<section class="stack" aria-label="Example trial" aria-busy={response?.pending}>
  <div class="picture" class:stale={isStale}>
    {#if diagram}<TrialDiagram {diagram} />{/if}
  </div>
  {#if !isStale}
    <p class="muted caption">{diagram?.caption}</p>
  {:else if outline || response?.problem}
    <p class="warning caption">
      {response?.problem?.message ?? 'This trial cannot be made. “Before the run” says why.'}
      {diagram ? 'The diagram shows the last valid settings.' : ''}
    </p>
  {:else}
    <p class="caption"></p>
  {/if}
  <div class="row">
    <button
      class="primary"
      title={isPlaylist(experiment) ? 'Plays the first few stimuli' : 'Plays one trial'}
      onclick={play}
    >
      Play example
    </button>
    {#if conditions.length > 1}
      <span class="muted">of</span>
      <div class="condition">
        <SelectField
          hideLabel
          label="Example’s condition"
          value={preview.condition}
          choices={conditions.map(({ name }, i) => [i, name] as const)}
          onvalue={(index) => (preview.chosenCondition = index)}
        />
      </div>
    {/if}
    {#if outline?.range}<ExampleValue range={outline.range} unit={outline.unit} {hasLogSteps} />{/if}
    <button class="methods" title="A paragraph for a paper" onclick={() => attempt(showMethods)}>
      Methods…
    </button>
  </div>
  {#if rangeWarning}<p class="callout warning" role="status">{rangeWarning}</p>{/if}
  {#if refusal?.example === example}<p class="callout error" role="alert">{refusal.message}</p>{/if}
</section>

<style>
  section {
    flex: none;
    gap: 4px;
    padding: 10px 12px;
    border-right: 1px solid var(--line);
    border-bottom: 1px solid var(--line);
  }
  .picture {
    min-height: 108px;
  }
  .stale {
    opacity: 0.5;
  }
  .caption {
    min-height: 17px;
    border-radius: 4px;
    font-size: 12px;
    text-align: center;
  }
  .condition {
    max-width: 210px;
  }
  .methods {
    margin-left: auto;
  }
</style>
