<!-- Chooses what the procedure varies: a stimulus's field, or a variable. -->
<script lang="ts" module>
  import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { OptionMemory } from '../../../shared/model/option-memory';

  const variedOrNot = new OptionMemory<TrialExperiment>(({ vary }) => JSON.stringify(vary));
</script>

<script lang="ts">
  import { levelOwnerOf } from '../../../shared/model/experiments/held-levels';
  import { idOf } from '../../../shared/model/identity';
  import type { Address } from '../../../shared/model/experiments/variables';
  import SelectField from '../../controls/SelectField.svelte';
  import { fieldChoices } from '../../format';
  import { showInfo } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { confirmedDespiteRisk } from '../../state/prompts';
  import {
    experimentEditor,
    findStimulus,
    numericFieldAt,
    numericFields,
    stimulusChoices,
    unitAt,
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

  /** The procedure keeps its numbers. That needs a yes if they would become levels, or levels in another unit. */
  async function mayKeepNumbers(address: Address | null): Promise<boolean> {
    if (!vary || !address || levelOwnerOf(address, editor.session.stimuli) === undefined) return true;
    const [oldUnit, newUnit] = [vary, address].map((each) => unitAt(experiment, each));
    if (oldUnit === newUnit) return true;
    const detail =
      `The procedure keeps its numbers. They are ${oldUnit ? `in ${oldUnit}` : 'without a unit'} now, and would be levels in ${newUnit}. ` +
      'Look at each of them before you play anything.';
    return confirmedDespiteRisk(`Take the numbers as ${newUnit}?`, detail, 'Change it');
  }

  async function setVaried(address: Address | null): Promise<void> {
    if (!(await mayKeepNumbers(address))) return;
    const changed = {
      ...experiment,
      ...(address ? { vary: address } : { vary: null, values: [] }),
    } as TrialExperiment;
    experimentEditor.setInOneStep(variedOrNot.recall(idOf(experiment), experiment, changed));
    const newUnit = address && unitAt(experiment, address);
    if (vary && newUnit && newUnit !== unitAt(experiment, vary)) {
      showInfo(`The procedure’s numbers are now in ${newUnit}. Check each of them.`);
    }
    // The example's value was in the old unit.
    preview.value = null;
  }

  function choose(choice: string | null): Promise<void> {
    if (choice === null) return setVaried(null);
    const name = choice.slice(choice.indexOf(' ') + 1);
    return setVaried(
      choice.startsWith('variable') ? { variable: name } : numericFieldAt(name, variedField?.field),
    );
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
