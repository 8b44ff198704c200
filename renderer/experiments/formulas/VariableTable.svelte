<script lang="ts">
  import type { Experiment } from '../../../shared/model/experiments/experiment';
  import { isSameAddress, type Variable } from '../../../shared/model/experiments/variables';
  import MoveButton from '../../controls/MoveButton.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import { withVariableRenamed } from '../experiment-edits';
  import { preview } from '../preview.svelte';
  import type { Completion } from './formula-text';
  import FormulaField from './FormulaField.svelte';
  import FormulaValues from './FormulaValues.svelte';

  interface Props {
    experiment: Experiment;
    completionsWith(variables: Variable[]): Completion[];
  }
  const { experiment, completionsWith }: Props = $props();
  const { variables, vary } = $derived(experiment);
  const hasLimits = $derived(vary !== null);
  /** The experiment before the present name was typed, and after its last letter. */
  let renaming: { before: Experiment; after: unknown } | null = null;

  // Each letter renames from the same start. A half-typed name may be one that a formula holds for another reason.
  function rename(index: number, name: string): void {
    const before = renaming?.after === experiment ? renaming.before : experiment;
    experimentEditor.set(withVariableRenamed(before, index, name), `variable ${index} name`);
    renaming = { before, after: experimentEditor.current };
  }

  function edit(index: number, change: Partial<Variable>): void {
    const next = variables.with(index, { ...variables[index], ...change });
    experimentEditor.set({ variables: next }, `variable ${index} ${Object.keys(change)}`);
  }

  function moveUp(index: number): void {
    const next = variables.toSpliced(index - 1, 2, variables[index], variables[index - 1]);
    experimentEditor.setInOneStep({ variables: next });
  }
</script>

<table class="form" aria-label="Variables">
  <thead>
    <tr>
      <th style:width="104px">Variable</th>
      <th>Formula</th>
      <th style:width="58px">Unit</th>
      <th style:width="88px">For each</th>
      <FormulaValues isHeading {hasLimits} />
      <td style:width="56px"></td>
    </tr>
  </thead>
  <tbody>
    {#each variables as { name, formula, unit, per }, i (i)}
      {@const report = preview.outline?.variables[i]}
      <tr>
        <td onfocusout={() => (renaming = null)}>
          <TextField
            hideLabel
            label="Name of variable {i + 1}"
            value={name}
            onvalue={(to) => rename(i, to)}
          />
        </td>
        <td>
          <FormulaField
            label="Formula of {name}"
            value={formula}
            completions={completionsWith(variables.slice(0, i))}
            problem={report?.problem}
            onvalue={(text) => edit(i, { formula: text })}
          />
          {#if vary && isSameAddress(vary, { variable: name })}
            <p class="muted">The procedure’s value replaces this.</p>
          {/if}
        </td>
        <td>
          <TextField
            hideLabel
            label="Unit of {name}"
            value={unit}
            onvalue={(text) => edit(i, { unit: text })}
          />
        </td>
        <td>
          <SelectField
            hideLabel
            label="{name} is computed for each"
            value={per}
            choices={[
              ['trial', 'Trial'],
              ['interval', 'Interval'],
            ] as const}
            onvalue={(next) => edit(i, { per: next })}
          />
        </td>
        <FormulaValues {hasLimits} {report} />
        <td class="buttons">
          <MoveButton
            subject={name}
            direction="up"
            disabled={i === 0}
            onmove={() => moveUp(i)}
          /><RemoveButton
            label="Remove {name}"
            onclick={() => experimentEditor.setInOneStep({ variables: variables.toSpliced(i, 1) })}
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
  p {
    font-size: 11.5px;
  }
</style>
