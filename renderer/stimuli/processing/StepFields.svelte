<!-- The fields of one step. -->
<script lang="ts">
  import type { Processing } from '../../../shared/api/views';
  import { getField, type FieldValue } from '../../../shared/model/stimuli/fields';
  import {
    defaultInStep,
    keysOfStep,
    STEP_FIELDS,
    stepField,
    whyUnusedInStep,
  } from '../../../shared/model/stimuli/step-fields';
  import type { Processed } from '../../../shared/model/stimuli/stimulus';
  import Check from '../../controls/Check.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import PathField from '../../controls/PathField.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatValue, plainChoices } from '../../format';
  import DirectionPicker from './DirectionPicker.svelte';
  import PointTable from './PointTable.svelte';
  import { changeStep, chooseResponse, possibleInputs, setStepField } from './step-edits';

  interface Props {
    stimulus: Processed;
    index: number;
    /** The measured direction that the step uses. */
    used: Processing['directions'][number] | undefined;
    errorOf(field: string): string | null;
  }
  const { stimulus, index, used, errorOf }: Props = $props();
  const step = $derived(stimulus.steps[index]);
  const keys = $derived(keysOfStep(step).filter((key) => key !== 'enabled' && !whyUnusedInStep(step, key)));
  const stepError = $derived(errorOf(stepField(index, 'type')));

  async function chooseFile(): Promise<void> {
    const fields = await chooseResponse(step.type);
    if (fields) changeStep(stimulus, index, fields);
  }
</script>

{#if stepError}<p class="callout error" role="alert">{stepError}</p>{/if}
{#if step.type === 'match-spectrum'}
  <SelectField
    label="Like"
    value={step.like}
    choices={plainChoices(possibleInputs(stimulus))}
    onvalue={(like) => changeStep(stimulus, index, { like })}
  />
{:else if 'points' in step}
  <PointTable {stimulus} {index} {step} />
{/if}
{#each keys as key (key)}
  {@const { label, type, unit, choices, blank, step: increment } = STEP_FIELDS[key]}
  {@const value = getField(stimulus, stepField(index, key))}
  {@const error = errorOf(stepField(index, key))}
  {@const onvalue = (next: FieldValue): void => setStepField(stimulus, index, key, next)}
  {#if type === 'number'}
    <NumberField
      {label}
      {error}
      unit={unit || ' '}
      step={increment}
      blank={defaultInStep(step, key) === null ? blank : undefined}
      value={value as number | null}
      {onvalue}
    />
  {:else if type === 'choice'}
    <SelectField {label} {error} value={value as string} choices={Object.entries(choices ?? {})} {onvalue} />
  {:else if type === 'flag'}
    <Check {label} {error} value={value as boolean} {onvalue} />
  {:else}
    <PathField {label} {error} path={String(value)} onchoose={chooseFile} />
  {/if}
  {#if step.type === 'hrtf' && key === 'elevationDeg'}
    <div class="row">
      <DirectionPicker
        azimuthDeg={step.azimuthDeg}
        usedDeg={used?.azimuthDeg}
        onvalue={(deg) => setStepField(stimulus, index, 'azimuthDeg', deg)}
      />
      <p class="muted grow">
        Positive is to the right.
        {#if used}
          It uses the measurement at {formatValue(used.azimuthDeg)}°, with an elevation of {formatValue(
            used.elevationDeg,
          )}°.
        {/if}
      </p>
    </div>
  {/if}
{/each}
{#if step.type === 'ripple'}<p class="muted">
    A positive density drifts downwards. The plot shows the ripple at its start.
  </p>{/if}

<style>
  p.muted {
    font-size: 12px;
  }
  .row {
    flex-wrap: nowrap;
  }
</style>
