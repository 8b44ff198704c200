<!-- Chooses what the procedure varies: a stimulus's field, or a variable. -->
<script lang="ts">
  import type { TrialExperiment } from '../../../shared/model/experiment';
  import type { Address } from '../../../shared/model/variables';
  import SelectField from '../../controls/SelectField.svelte';
  import { fieldChoices } from '../../format';
  import {
    experimentEditor,
    findStimulus,
    numericFieldAt,
    numericFields,
    stimulusChoices,
  } from '../experiment-editor.svelte';
  import { preview } from '../preview.svelte';

  const { experiment, isOptional }: { experiment: TrialExperiment; isOptional: boolean } = $props();
  const { vary, variables } = $derived(experiment);
  const variedField = $derived(vary && 'field' in vary ? vary : null);
  // A stimulus and a variable may have the same name, so each choice starts with its kind.
  const chosen = $derived.by(() => {
    if (!vary) return null;
    return 'variable' in vary ? `variable ${vary.variable}` : `stimulus ${vary.stimulus}`;
  });
  const choices: [string | null, string][] = $derived([
    ...(isOptional ? [[null, 'Nothing, only the conditions'] as [null, string]] : []),
    ...variables.map(({ name }): [string, string] => [`variable ${name}`, `${name} (variable)`]),
    ...stimulusChoices().map(([name]): [string, string] => [`stimulus ${name}`, name]),
  ]);

  function setVaried(address: Address | null): void {
    experimentEditor.setInOneStep(address ? { vary: address } : { vary: null, values: [] });
    // The example's value was in the old unit.
    preview.value = null;
  }

  function choose(choice: string | null): void {
    if (choice === null) return setVaried(null);
    const name = choice.slice(choice.indexOf(' ') + 1);
    setVaried(choice.startsWith('variable') ? { variable: name } : numericFieldAt(name, variedField?.field));
  }
</script>

<SelectField label="Vary" value={chosen} {choices} onvalue={choose} />
{#if variedField}
  <SelectField
    label="Field"
    value={variedField.field}
    choices={fieldChoices(numericFields(findStimulus(variedField.stimulus)))}
    onvalue={(field) => setVaried({ ...variedField, field })}
  />
{/if}
