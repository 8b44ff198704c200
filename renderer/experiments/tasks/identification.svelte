<!-- The answers of an identification, each with the stimulus for which it is right. -->
<script lang="ts">
  import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { freeName } from '../../../shared/model/session-edits';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { experimentEditor, stimulusChoices } from '../experiment-editor.svelte';
  import { withoutAnswer } from '../experiment-edits';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { choices } = $derived(experiment);

  function edit(index: number, change: Partial<TrialExperiment['choices'][number]>): void {
    const next = choices.with(index, { ...choices[index], ...change });
    experimentEditor.set({ choices: next }, `choice ${index} ${Object.keys(change)}`);
  }

  function add(stimulus: string): void {
    const label = freeName(stimulus, new Set(choices.map((choice) => choice.label)));
    experimentEditor.setInOneStep({ choices: [...choices, { label, stimulus }] });
  }
</script>

{#if choices.length > 0}
  <table class="form" aria-label="Choices">
    <thead><tr><th>Stimulus</th><th>Its answer button</th><td style:width="30px"></td></tr></thead>
    <tbody>
      {#each choices as { label, stimulus }, i (i)}
        <tr>
          <td>
            <SelectField
              hideLabel
              label="Stimulus of choice {i + 1}"
              value={stimulus}
              choices={stimulusChoices()}
              onvalue={(name) => edit(i, { stimulus: name })}
            />
          </td>
          <td>
            <TextField
              hideLabel
              label="Label of choice {i + 1}"
              value={label}
              onvalue={(text) => edit(i, { label: text })}
            />
          </td>
          <td class="buttons">
            <RemoveButton
              label="Remove choice {i + 1}"
              onclick={() =>
                experimentEditor.setInOneStep({
                  ...withoutAnswer(experiment, i + 1),
                  choices: choices.toSpliced(i, 1),
                })}
            />
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
{/if}
<SelectField
  label="Add a choice"
  placeholder="Stimulus…"
  value={undefined}
  choices={stimulusChoices()}
  onvalue={add}
/>

<style>
  table {
    table-layout: fixed;
  }
</style>
