<!-- The conditions as a table: a row for each, and a column for each field that any of them sets. -->
<script lang="ts">
  import {
    conditionSchema,
    conditionsOf,
    type Condition,
    type TrialExperiment,
    type Variable,
  } from '../../shared/model/experiment';
  import { editableFields, fieldInfo } from '../../shared/model/fields';
  import { describeValue, parseValues } from '../../shared/model/series';
  import { freeName, namesOf } from '../../shared/model/session-edits';
  import { LIMITS } from '../../shared/util/limits';
  import { Refusal } from '../../shared/util/refusal';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { fieldChoices, plainChoices, valuesHint } from '../format';
  import { attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { experimentEditor, findStimulus } from './experiment-editor.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { conditions } = $derived(experiment);
  const stimuli = $derived(plainChoices(editor.session.stimuli.map(({ name }) => name)));

  function isSameVariable(a: Variable, b: Variable): boolean {
    return a.stimulus === b.stimulus && a.field === b.field;
  }

  const columns = $derived.by(() => {
    const settings = conditions.flatMap(({ set }) => set);
    return settings.filter(
      (setting, i) => settings.findIndex((other) => isSameVariable(other, setting)) === i,
    );
  });
  let wantsStimulusColumns = $state(false);
  const showsStimulusColumns = $derived(
    wantsStimulusColumns || conditions.some(({ target, reference }) => target ?? reference),
  );

  let stimulus: string | undefined = $state();
  let field: string | undefined = $state();
  let text = $state('');
  const fields = $derived.by(() => {
    const chosen = findStimulus(stimulus);
    return chosen ? editableFields(chosen) : [];
  });

  /** Edits with the same `undoKey` join into one undo step. By default each edit is a step of its own. */
  function setConditions(next: Condition[], undoKey: string = String(performance.now())): void {
    experimentEditor.set({ conditions: next }, undoKey);
  }

  function edit(index: number, change: Partial<Condition>): void {
    setConditions(conditions.with(index, { ...conditions[index], ...change }), `condition ${index}`);
  }

  function withValue({ set }: Condition, column: Variable, value: unknown): Condition['set'] {
    const others = set.filter((setting) => !isSameVariable(setting, column));
    if (value === undefined || value === null) return others;
    const oldIndex = set.findIndex((setting) => isSameVariable(setting, column));
    const index = oldIndex < 0 ? others.length : oldIndex;
    const setting = { stimulus: column.stimulus, field: column.field, value: value as number };
    return others.toSpliced(index, 0, setting);
  }

  function cellText(condition: Condition, column: Variable): string {
    const setting = condition.set.find((each) => isSameVariable(each, column));
    const isEmptyList = Array.isArray(setting?.value) && setting.value.length === 0;
    return isEmptyList ? 'none' : String(setting?.value ?? '');
  }

  function setCell(index: number, column: Variable, typed: string): void {
    const values = parseValues(column.field, `${typed};`);
    if (values.length > 1) throw new Refusal('Give one value.');
    edit(index, { set: withValue(conditions[index], column, values[0]) });
  }

  /** Replaces each condition with one copy for each of the typed values. */
  function cross(column: Variable): void {
    const values = parseValues(column.field, text);
    if (values.length * Math.max(1, conditions.length) > LIMITS.conditions) {
      throw new Refusal(`That is past the limit of ${LIMITS.conditions} conditions.`);
    }
    const crossed = conditionsOf(experiment).flatMap((old) => {
      const namePrefix = conditions.length > 0 ? `${old.name}, ` : '';
      return values.map((value) => ({
        ...old,
        name: namePrefix + describeValue(column.field, value),
        set: withValue(old, column, value),
      }));
    });
    setConditions(crossed);
    text = '';
  }

  function addCondition(): void {
    const last = conditions.at(-1) ?? conditionSchema.parse({ name: 'Condition' });
    setConditions([...conditions, { ...last, name: freeName(last.name, namesOf(conditions)) }]);
    if (columns.length === 0) wantsStimulusColumns = true;
  }

  function chooseStimulus(name: string): void {
    stimulus = name;
    field = undefined;
  }

  function crossWithChosenField(): void {
    if (stimulus && field) cross({ stimulus, field });
  }
</script>

<div class="stack" role="group" aria-label="Conditions">
  <h3>Conditions</h3>
  {#if conditions.length === 0}
    <p class="muted">There is one condition, as set above. Give a field some values to get one for each.</p>
  {:else}
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th>Name</th>
            {#if showsStimulusColumns}<th>Target</th><th>Other intervals</th>{/if}
            {#each columns as column, c (c)}<th>
                {column.stimulus}: {fieldInfo(column.field)?.label ?? column.field}
              </th>{/each}
            <td></td>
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
                  onvalue={(name) => edit(i, { name })}
                />
              </td>
              {#each showsStimulusColumns ? (['target', 'reference'] as const) : [] as role (role)}
                <td>
                  <SelectField
                    hideLabel
                    label="{role} of {condition.name}"
                    value={condition[role]}
                    choices={[[null, 'As above'], ...stimuli]}
                    onvalue={(name) => edit(i, { [role]: name })}
                  />
                </td>
              {/each}
              {#each columns as column, c (c)}
                <td>
                  <TextField
                    hideLabel
                    submitOnLeave
                    label="{column.stimulus} {column.field} in {condition.name}"
                    value={cellText(condition, column)}
                    onvalue={(typed) => setCell(i, column, typed)}
                  />
                </td>
              {/each}
              <td>
                <RemoveButton
                  label="Remove {condition.name}"
                  onclick={() => setConditions(conditions.toSpliced(i, 1))}
                />
              </td>
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/if}
  <div class="cross">
    <SelectField
      hideLabel
      label="Stimulus to set"
      placeholder="Stimulus…"
      value={stimulus}
      choices={stimuli}
      onvalue={chooseStimulus}
    />
    <SelectField
      hideLabel
      label="Field to set"
      placeholder="Field…"
      value={field}
      choices={fieldChoices(fields)}
      onvalue={(name) => (field = name)}
    />
    <input aria-label="Values to set" placeholder={field ? valuesHint(field) : 'Values'} bind:value={text} />
    <button disabled={!field || !text.trim()} onclick={() => attempt(crossWithChosenField)}>
      {conditions.length ? 'Cross' : 'Make conditions'}
    </button>
    <button onclick={() => attempt(addCondition)}>Add one</button>
  </div>
</div>

<style>
  table {
    width: 100%;
  }
  td {
    padding: 2px;
    border: 0;
  }
  .name {
    min-width: 190px;
  }
  .cross {
    display: grid;
    grid-template-columns: 1fr 1fr 1.3fr auto auto;
    gap: 6px;
  }
</style>
