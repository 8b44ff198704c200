<!-- The input of a processed stimulus, and its chain of steps. -->
<script lang="ts">
  import type { Processing } from '../../../shared/api/views';
  import { STEP_TYPES } from '../../../shared/model/stimuli/step-fields';
  import type { StepType } from '../../../shared/model/stimuli/steps';
  import type { Processed } from '../../../shared/model/stimuli/stimulus';
  import Menu from '../../controls/Menu.svelte';
  import MoveButton from '../../controls/MoveButton.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { attempt } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { addStep, possibleInputs, setInput, setStepField, setSteps } from './step-edits';
  import StepFields from './StepFields.svelte';

  interface Props {
    stimulus: Processed;
    directions: Processing['directions'];
    errorOf(field: string): string | null;
  }
  const { stimulus, directions, errorOf }: Props = $props();
  const { steps } = $derived(stimulus);
  const inputs = $derived(plainChoices(possibleInputs(stimulus)));
  const addItems = Object.entries(STEP_TYPES).map(([type, { label, summary }]) => ({
    label,
    title: summary,
    action: () => attempt(() => addStep(stimulus, type as StepType)),
  }));
  /** Text that is half typed must not carry over to the step that takes a place. */
  let arrangementCount = $state(0);

  function arrange(next: object[]): void {
    setSteps(stimulus, next);
    arrangementCount++;
  }

  function swapWithNext(index: number): void {
    arrange(steps.toSpliced(index, 2, steps[index + 1], steps[index]));
  }
</script>

<div class="row">
  <div class="grow">
    <SelectField
      label="Input"
      value={stimulus.input}
      choices={inputs}
      onvalue={(name) => setInput(stimulus, name)}
    />
  </div>
  <button class="quiet" title="Selects the input, to edit it" onclick={() => editor.select([stimulus.input])}>
    Go to
  </button>
</div>
{#each steps as step, i (i)}
  <div class="stack step" role="group" aria-label="Step {i + 1}">
    <div class="row">
      <label class="grow" title="Switches the step on or off">
        <input
          type="checkbox"
          aria-label="Step {i + 1} is on"
          checked={step.enabled}
          onchange={(event) => setStepField(stimulus, i, 'enabled', event.currentTarget.checked)}
        />
        <b class:muted={!step.enabled}>
          {i + 1}. {STEP_TYPES[step.type].label}{step.enabled ? '' : ' (off)'}
        </b>
      </label>
      <MoveButton
        subject="step {i + 1}"
        direction="up"
        disabled={i === 0}
        onmove={() => swapWithNext(i - 1)}
      />
      <MoveButton
        subject="step {i + 1}"
        direction="down"
        disabled={i === steps.length - 1}
        onmove={() => swapWithNext(i)}
      />
      <RemoveButton
        label="Remove step {i + 1}"
        onclick={() => attempt(() => arrange(steps.toSpliced(i, 1)))}
      />
    </div>
    {#if step.enabled}
      {#key `${arrangementCount} ${step.type}`}
        <StepFields {stimulus} index={i} used={directions.find((each) => each.step === i)} {errorOf} />
      {/key}
    {/if}
  </div>
{/each}
<div class="row">
  <Menu label="Add a step" groups={[addItems]} />
  {#if steps.length > 1}<span class="muted">They act from the top down.</span>{/if}
</div>

<style>
  .step {
    gap: 4px;
    padding: 4px 6px 8px 8px;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  .step > .row {
    gap: 0;
  }
</style>
