<!-- The conditions as a table: a row for each, and a column for each field that any of them sets. -->
<script lang="ts">
  import {
    conditionSchema,
    conditionsOf,
    type Condition,
    type TrialExperiment,
    type Variable,
  } from '../../shared/model/experiment';
  import { activeFields, fieldInfo } from '../../shared/model/fields';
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
  import { editing, stimulusCalled } from './editing.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { conditions } = $derived(experiment);
  const stimuli = $derived(plainChoices(editor.session.stimuli.map(({ name }) => name)));
  const same = (a: Variable, b: Variable): boolean => a.stimulus === b.stimulus && a.field === b.field;
  const columns = $derived(
    conditions
      .flatMap(({ set }) => set)
      .filter((setting, i, all) => all.findIndex((other) => same(other, setting)) === i),
  );
  let ownStimuli = $state(false);
  const showStimuli = $derived(ownStimuli || conditions.some(({ target, reference }) => target ?? reference));

  let stimulus: string | undefined = $state();
  let field: string | undefined = $state();
  let text = $state('');
  const fields = $derived.by(() => {
    const chosen = stimulusCalled(stimulus);
    return chosen ? activeFields(chosen) : [];
  });

  function setAll(next: Condition[], key: string = String(performance.now())): void {
    editing.set({ conditions: next }, key);
  }

  function edit(index: number, change: Partial<Condition>): void {
    setAll(conditions.with(index, { ...conditions[index], ...change }), `condition ${index}`);
  }

  function withValue({ set }: Condition, column: Variable, value: unknown): Condition['set'] {
    const others = set.filter((setting) => !same(setting, column));
    const at = set.findIndex((setting) => same(setting, column));
    if (value === undefined || value === null) return others;
    return others.toSpliced(at < 0 ? others.length : at, 0, {
      stimulus: column.stimulus,
      field: column.field,
      value: value as number,
    });
  }

  function setCell(index: number, column: Variable, typed: string): void {
    const values = parseValues(column.field, `${typed};`);
    if (values.length > 1) throw new Refusal('Give one value.');
    edit(index, { set: withValue(conditions[index], column, values[0]) });
  }

  /** Every present condition, once for each of the typed values. */
  function cross(column: Variable): void {
    const values = parseValues(column.field, text);
    if (values.length * Math.max(1, conditions.length) > LIMITS.conditions) {
      throw new Refusal(`That is past the limit of ${LIMITS.conditions} conditions.`);
    }
    const name = (old: Condition, value: (typeof values)[number]): string =>
      `${conditions.length ? `${old.name}, ` : ''}${describeValue(column.field, value)}`;
    setAll(
      conditionsOf(experiment).flatMap((old) =>
        values.map((value) => ({ ...old, name: name(old, value), set: withValue(old, column, value) })),
      ),
    );
    text = '';
  }

  function addOne(): void {
    const last = conditions.at(-1) ?? conditionSchema.parse({ name: 'Condition' });
    setAll([...conditions, { ...last, name: freeName(last.name, namesOf(conditions)) }]);
    ownStimuli ||= columns.length === 0;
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
            {#if showStimuli}<th>Target</th><th>Other intervals</th>{/if}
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
                  bare
                  label="Name of condition {i + 1}"
                  value={condition.name}
                  onvalue={(name) => edit(i, { name })}
                />
              </td>
              {#each showStimuli ? (['target', 'reference'] as const) : [] as role (role)}
                <td>
                  <SelectField
                    bare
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
                    bare
                    settled
                    label="{column.stimulus} {column.field} in {condition.name}"
                    value={String(condition.set.find((setting) => same(setting, column))?.value ?? '')}
                    onvalue={(typed) => setCell(i, column, typed)}
                  />
                </td>
              {/each}
              <td>
                <RemoveButton
                  label="Remove {condition.name}"
                  onclick={() => setAll(conditions.toSpliced(i, 1))}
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
      bare
      label="Stimulus to set"
      placeholder="Stimulus…"
      value={stimulus}
      choices={stimuli}
      onvalue={(name) => ([stimulus, field] = [name, undefined])}
    />
    <SelectField
      bare
      label="Field to set"
      placeholder="Field…"
      value={field}
      choices={fieldChoices(fields)}
      onvalue={(name) => (field = name)}
    />
    <input aria-label="Values to set" placeholder={field ? valuesHint(field) : 'Values'} bind:value={text} />
    <button
      disabled={!field || !text.trim()}
      onclick={() => attempt(() => stimulus && field && cross({ stimulus, field }))}
    >
      {conditions.length ? 'Cross' : 'Make conditions'}
    </button>
    <button onclick={() => attempt(addOne)}>Add one</button>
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
