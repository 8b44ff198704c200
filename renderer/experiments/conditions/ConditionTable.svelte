<!-- A row for each condition, and a column for each thing that any of them sets. -->
<script lang="ts">
  import type { Condition, Experiment } from '../../../shared/model/experiments/experiment';
  import { requireFreeName } from '../../../shared/model/session-edits';
  import { Refusal } from '../../../shared/util/refusal';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { capitalized } from '../../format';
  import { attempt } from '../../state/app.svelte';
  import { mayDeleteConditions } from '../deleting';
  import { experimentEditor, stimulusChoices } from '../experiment-editor.svelte';
  import { formatCell, type Column } from './columns';
  import { withCell, withFreeNames, withoutColumn } from './condition-names';

  interface Props {
    experiment: Experiment;
    columns: Column[];
    showsStimuli: boolean;
  }
  const { experiment, columns, showsStimuli }: Props = $props();
  const { conditions } = $derived(experiment);
  const roles = $derived(showsStimuli ? (['target', 'reference'] as const) : []);
  const stimuli = $derived(stimulusChoices());

  function edit(index: number, change: Partial<Condition>, undoKey: string): void {
    const next = conditions.with(index, { ...conditions[index], ...change });
    experimentEditor.set({ conditions: next }, `condition ${index} ${undoKey}`);
  }

  function setCell(index: number, column: Column, typed: string): void {
    // After a semicolon, a comma in a number is a decimal mark.
    const values = column.parse(`${typed};`);
    if (values.length > 1) throw new Refusal('Give one value.');
    const next = conditions.with(index, withCell(conditions[index], column, values[0]));
    experimentEditor.set({ conditions: withFreeNames(next, index) }, `condition ${index} ${column.key}`);
  }

  function rename(index: number, name: string): void {
    requireFreeName(name, conditions.toSpliced(index, 1));
    edit(index, { name }, 'name');
  }

  async function remove(index: number): Promise<void> {
    if (!(await mayDeleteConditions(experiment, [conditions[index]]))) return;
    experimentEditor.setInOneStep({ conditions: conditions.toSpliced(index, 1) });
  }

  function removeColumn(column: Column): void {
    experimentEditor.setInOneStep({
      conditions: withoutColumn(conditions, column),
    });
  }
</script>

<div class="scroll">
  <table class="form">
    <thead>
      <tr>
        <th>Name</th>
        {#each roles as role (role)}<th>{capitalized(role)}</th>{/each}
        {#each columns as column (column.key)}
          <th>
            {column.title}
            <RemoveButton label="Remove the column {column.title}" onclick={() => removeColumn(column)} />
          </th>
        {/each}
        <td style:width="30px"></td>
      </tr>
    </thead>
    <tbody>
      {#each conditions as condition, i (i)}
        <tr>
          <td class="name">
            <TextField
              hideLabel
              label="Name of condition {i + 1}"
              value={condition.name}
              onvalue={(name) => rename(i, name)}
            />
          </td>
          {#each roles as role (role)}
            <td>
              <SelectField
                hideLabel
                label="{role} of {condition.name}"
                value={condition[role]}
                choices={[[null, 'As above'], ...stimuli]}
                onvalue={(name) => edit(i, { [role]: name }, role)}
              />
            </td>
          {/each}
          {#each columns as column (column.key)}
            <td>
              <TextField
                hideLabel
                submitOnLeave
                label="{column.label} in {condition.name}"
                placeholder="as above"
                value={formatCell(column.valueIn(condition))}
                onvalue={(typed) => setCell(i, column, typed)}
              />
            </td>
          {/each}
          <td class="buttons">
            <RemoveButton label="Remove {condition.name}" onclick={() => attempt(() => remove(i))} />
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .name {
    min-width: 190px;
  }
  td:not(.buttons, .name):has(:global(.field)) {
    min-width: 80px;
  }
  th :global(button) {
    padding: 0 4px;
    border: 0;
    font-size: 11px;
  }
</style>
