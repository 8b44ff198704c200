<!-- The fields of stimuli that get their values from formulas. -->
<script lang="ts">
  import type { Experiment } from '../../../shared/model/experiments/experiment';
  import type { FormulaSetting } from '../../../shared/model/experiments/variables';
  import RemoveButton from '../../controls/RemoveButton.svelte';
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
  import type { Completion } from './formula-text';
  import FormulaField from './FormulaField.svelte';
  import FormulaValues from './FormulaValues.svelte';

  const { experiment, completions }: { experiment: Experiment; completions: Completion[] } = $props();
  const { set } = $derived(experiment);
  const hasLimits = $derived(experiment.vary !== null);

  function edit(index: number, change: Partial<FormulaSetting>): void {
    const next = set.with(index, { ...set[index], ...change });
    experimentEditor.set({ set: next }, `set ${index} ${Object.keys(change)}`);
  }
</script>

<table class="form" aria-label="Fields that formulas set">
  <thead>
    <tr>
      <th style:width="120px">Stimulus</th>
      <th style:width="144px">Field</th>
      <th>Formula</th>
      <FormulaValues isHeading {hasLimits} />
      <td style:width="56px"></td>
    </tr>
  </thead>
  <tbody>
    {#each set as { stimulus, field, formula }, i (i)}
      {@const report = preview.outline?.set[i]}
      <tr>
        <td>
          <SelectField
            hideLabel
            label="Stimulus of formula {i + 1}"
            value={stimulus}
            choices={stimulusChoices()}
            onvalue={(name) => edit(i, numericFieldAt(name, field))}
          />
        </td>
        <td>
          <SelectField
            hideLabel
            label="Field of formula {i + 1}"
            value={field}
            choices={fieldChoices(numericFields(findStimulus(stimulus)))}
            onvalue={(name) => edit(i, { field: name })}
          />
        </td>
        <td>
          <FormulaField
            label="Formula {i + 1}"
            value={formula}
            {completions}
            problem={report?.problem}
            onvalue={(text) => edit(i, { formula: text })}
          />
        </td>
        <FormulaValues {hasLimits} {report} />
        <td class="buttons">
          <RemoveButton
            label="Remove formula {i + 1}"
            onclick={() => experimentEditor.setInOneStep({ set: set.toSpliced(i, 1) })}
          />
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    min-width: 700px;
    table-layout: fixed;
  }
</style>
