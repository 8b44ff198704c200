<!-- The conditions, and the controls that make them from a list of values. -->
<script lang="ts">
  import {
    conditionSchema,
    conditionsOf,
    isPlaylist,
    type Experiment,
  } from '../../../shared/model/experiments/experiment';
  import { idOf, newId } from '../../../shared/model/identity';
  import { freeName, namesOf } from '../../../shared/model/session-edits';
  import { TASKS } from '../../../shared/model/tasks';
  import { LIMITS } from '../../../shared/util/limits';
  import { Refusal } from '../../../shared/util/refusal';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import { attempt } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { mayDeleteConditions } from '../deleting';
  import { experimentEditor } from '../experiment-editor.svelte';
  import ColumnChooser from './ColumnChooser.svelte';
  import { columnsOf, type Column, type RuleField } from './columns';
  import { withCell, withFreeNames } from './condition-names';
  import ConditionTable from './ConditionTable.svelte';

  const { experiment, ruleFields }: { experiment: Experiment; ruleFields: Record<string, RuleField> } =
    $props();
  const { conditions } = $derived(experiment);
  const hasConditions = $derived(conditions.length > 0);
  const columns = $derived(columnsOf(experiment, ruleFields, editor.session.stimuli));
  const hasTarget = $derived(!isPlaylist(experiment) && TASKS[experiment.task].uses.includes('target'));
  let wantsStimuli = $state(false);
  const showsStimuli = $derived(
    (hasTarget && wantsStimuli) || conditions.some(({ target, reference }) => target ?? reference),
  );
  const summary = $derived(
    hasConditions
      ? conditions.map(({ name }) => name).join('; ')
      : `One. Add more to compare ${isPlaylist(experiment) ? 'values' : 'stimuli, values or rules'}`,
  );
  let text = $state('');

  /** Replaces each condition with one copy for each of the typed values. */
  async function cross(column: Column): Promise<void> {
    if (columns.some(({ key }) => key === column.key)) {
      throw new Refusal(
        `The conditions set “${column.title}” already. Change its values in the table, or remove that column first.`,
      );
    }
    const values = column.parse(text);
    if (values.length === 0) throw new Refusal('Give at least one value.');
    if (values.length * Math.max(1, conditions.length) > LIMITS.conditions) {
      throw new Refusal(`An experiment can have at most ${LIMITS.conditions} conditions. Give fewer values.`);
    }
    const crossed = conditionsOf(experiment).flatMap((old) => {
      const namePrefix = hasConditions ? `${old.name}, ` : '';
      return values.map((value) => ({
        ...column.withValue(old, value),
        id: newId(),
        name: namePrefix + column.describe(value),
      }));
    });
    if (!(await mayDeleteConditions(experiment, conditionsOf(experiment)))) return;
    experimentEditor.setInOneStep({ conditions: crossed });
    text = '';
  }

  /** Gives the conditions that exist one value each, in order, or one value for all. */
  function fill(column: Column): void {
    const values = column.parse(text);
    if (values.length !== 1 && values.length !== conditions.length) {
      throw new Refusal(
        `Give one value for all, or one for each of the ${plural(conditions.length, 'condition')}.`,
      );
    }
    const filled = conditions.map((old, i) => withCell(old, column, values[i % values.length]));
    experimentEditor.setInOneStep({ conditions: withFreeNames(filled) });
    text = '';
  }

  function addCondition(): void {
    const last = conditions.at(-1) ?? conditionSchema.parse({ name: 'Condition' });
    // The first one that is listed is the condition that the experiment has had all along.
    const id = hasConditions ? newId() : idOf(experiment);
    const added = { ...last, id, name: freeName(last.name, namesOf(conditions)) };
    experimentEditor.setInOneStep({ conditions: [...conditions, added] });
    if (columns.length === 0) wantsStimuli = true;
  }
</script>

<FoldedGroup title="Conditions" isUsed={hasConditions} {summary}>
  {#if hasConditions}
    <ConditionTable {experiment} {columns} {showsStimuli} />
  {:else}
    <p class="muted">
      There is one condition, as set above. To get more, choose a field and type its values: each value
      becomes a condition.
    </p>
  {/if}
  <div class="cross">
    <ColumnChooser {experiment} {ruleFields}>
      {#snippet children(column)}
        {@const disabled = !column || !text.trim()}
        <input aria-label="Values to set" placeholder={column?.hint ?? 'Values'} bind:value={text} />
        <button
          {disabled}
          title={hasConditions ? 'Makes a copy of each condition for each value' : undefined}
          onclick={() => column && attempt(() => cross(column))}
        >
          {hasConditions ? 'Combine' : 'Make conditions'}
        </button>
        {#if hasConditions}
          <button
            {disabled}
            title="Gives each condition one of the values, in order"
            onclick={() => column && attempt(() => fill(column))}
          >
            Add as a column
          </button>
        {/if}
      {/snippet}
    </ColumnChooser>
  </div>
  <div class="row">
    <button onclick={() => attempt(addCondition)}>Add a condition</button>
    {#if hasConditions && hasTarget && !showsStimuli}
      <button onclick={() => (wantsStimuli = true)}>Choose stimuli for each</button>
    {/if}
  </div>
</FoldedGroup>

<style>
  .cross {
    display: grid;
    grid-auto-flow: column;
    grid-template-columns: 1.2fr 1fr 1.1fr;
    gap: 6px;
  }
</style>
