<!-- The three formulas of a `components` stimulus, and its parameters. -->
<script lang="ts">
  import type { FormulaReport } from '../../../shared/api/experiment-views';
  import {
    COMPONENT_KEYS,
    componentFormula,
    missingParameter,
    type ComponentKey,
  } from '../../../shared/model/stimuli/component-formulas';
  import { FormulaError } from '../../../shared/model/formulas/formula';
  import { parameterUnit } from '../../../shared/model/stimuli/parameter-fields';
  import { removeParameter, renameParameter } from '../../../shared/model/stimuli/parameters';
  import type { Components } from '../../../shared/model/stimuli/stimulus';
  import { LIMITS } from '../../../shared/util/limits';
  import NumberField from '../../controls/NumberField.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { FUNCTION_COMPLETIONS, type Completion } from '../../experiments/formulas/formula-text';
  import FormulaField from '../../experiments/formulas/FormulaField.svelte';
  import { attempt } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { changeComponents } from './component-edits';

  interface Props {
    stimulus: Components;
    formulas: NonNullable<Components['formulas']>;
    errorOf(field: string): string | null;
  }
  const { stimulus, formulas, errorOf }: Props = $props();

  const LABELS: Record<ComponentKey, string> = {
    frequencyHz: 'Frequency f, in Hz',
    gainDb: 'Gain, in dB',
    phaseDeg: 'Starting phase, in degrees',
  };
  const { parameters } = $derived(stimulus);
  const names = $derived(Object.keys(parameters));
  const missingName = $derived(missingParameter(formulas, names));

  function completionsFor(key: ComponentKey): Completion[] {
    const own = [
      ['n', 'the component’s number'],
      ...(key === 'frequencyHz' ? [] : [['f', 'its frequency in Hz']]),
      ...names.map((name) => [name, 'parameter']),
    ];
    return [...own.map(([name, detail]) => ({ label: name, detail, text: name })), ...FUNCTION_COMPLETIONS];
  }

  function problemOf(key: ComponentKey): FormulaReport['problem'] {
    const formula = componentFormula(formulas, key, names);
    if (formula instanceof FormulaError) return { message: formula.message, position: formula.position };
    const message = errorOf(`formulas.${key}`);
    return message === null ? null : { message, position: null };
  }

  function addParameter(): void {
    let name = missingName ?? 'p1';
    for (let number = 2; names.includes(name); number++) name = `p${number}`;
    changeComponents({ parameters: { ...parameters, [name]: 0 } });
  }
</script>

{#each COMPONENT_KEYS as key (key)}
  <div class="formula">
    <span aria-hidden="true">{LABELS[key]}</span>
    <FormulaField
      label={LABELS[key]}
      value={formulas[key]}
      completions={completionsFor(key)}
      problem={problemOf(key)}
      onvalue={(text) => changeComponents({ formulas: { ...formulas, [key]: text } }, key)}
    />
  </div>
{/each}
{#each names as name, i (i)}
  <div class="parameter">
    <TextField
      hideLabel
      label="Name of parameter {i + 1}"
      value={name}
      onvalue={(to) =>
        editor.edit(renameParameter(editor.session, stimulus, name, to), { key: `parameter ${i}` })}
    />
    <NumberField
      hideLabel
      label={name}
      unit={parameterUnit(name)}
      value={parameters[name]}
      onvalue={(value) =>
        changeComponents({ parameters: { ...parameters, [name]: value } }, `value of ${name}`)}
    />
    <RemoveButton
      label="Remove {name}"
      onclick={() => attempt(() => editor.edit(removeParameter(editor.session, stimulus, name)))}
    />
  </div>
{/each}
<button
  title="A number with a name. The formulas can use it, and an experiment can vary it"
  disabled={names.length >= LIMITS.parameters}
  onclick={addParameter}
>
  {missingName ? `Add the parameter ${missingName}` : 'Add a parameter'}
</button>

<style>
  .formula {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1px;
  }
  .parameter {
    display: grid;
    grid-template-columns: 9.2em minmax(0, 1fr) auto;
    align-items: start;
    gap: 8px;
  }
</style>
