<!-- The experiment's variables, and the formulas that carry them to the stimuli. -->
<script lang="ts">
  import { tick } from 'svelte';
  import { isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
  import { getField } from '../../../shared/model/stimuli/fields';
  import { namesOf } from '../../../shared/model/session-edits';
  import type { Variable } from '../../../shared/model/experiments/variables';
  import { Refusal } from '../../../shared/util/refusal';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import { attempt } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { experimentEditor, findStimulus, numericFieldAt } from '../experiment-editor.svelte';
  import { completionsOf, type Completion } from './formula-text';
  import SetTable from './SetTable.svelte';
  import VariableTable from './VariableTable.svelte';

  const { experiment }: { experiment: Experiment } = $props();
  const { variables, set } = $derived(experiment);
  const isUsed = $derived(variables.length + set.length > 0);
  const summary = $derived(
    isUsed
      ? [...variables.map(({ name }) => name), `${plural(set.length, 'field')} set`].join(', ')
      : 'None. Use them for Δf in %, a roved frequency or a sensation level',
  );
  let tables: HTMLElement;

  function completionsWith(known: Variable[]): Completion[] {
    const others = editor.session.experiments.filter(({ name }) => name !== experiment.name);
    return completionsOf(known, others, editor.session.study);
  }

  async function addVariable(): Promise<void> {
    const taken = namesOf(variables);
    let number = variables.length + 1;
    while (taken.has(`x${number}`)) number++;
    experimentEditor.setInOneStep({ variables: [...variables, { name: `x${number}`, formula: '1' }] });
    await tick();
    tables.querySelector<HTMLInputElement>('table:first-of-type tbody tr:last-child input')?.select();
  }

  async function addSetting(): Promise<void> {
    const names = [
      ...(isPlaylist(experiment)
        ? experiment.stimuli
        : [experiment.target, experiment.choices.at(0)?.stimulus]),
      editor.session.stimuli.at(0)?.name,
    ];
    const stimulus = names.map((name) => findStimulus(name ?? undefined)).find(Boolean);
    if (!stimulus) throw new Refusal('A formula needs a stimulus. Add one on the Stimuli screen.');
    const address = numericFieldAt(stimulus.name, set.at(-1)?.field);
    const formula = String(getField(stimulus, address.field) ?? '');
    experimentEditor.setInOneStep({ set: [...set, { ...address, formula }] });
    await tick();
    tables.querySelector<HTMLElement>('table:last-of-type tbody tr:last-child select')?.focus();
  }
</script>

<FoldedGroup title="Variables and formulas" {isUsed} {summary}>
  <div class="stack" bind:this={tables}>
    {#if variables.length > 0}<VariableTable {experiment} {completionsWith} />{/if}
    {#if set.length > 0}<SetTable {experiment} completions={completionsWith(variables)} />{/if}
  </div>
  {#if set.length === 0}
    <p class="muted">
      A variable is a number that the procedure varies, or that is drawn for each trial, such as uniform(900,
      1100). To change the sound, use it in a field’s formula, such as baseHz * (1 + deltaPct / 100).
    </p>
  {/if}
  <div class="row">
    <button onclick={() => attempt(addVariable)}>Add a variable</button>
    <button onclick={() => attempt(addSetting)}>Set a field by formula</button>
  </div>
</FoldedGroup>
