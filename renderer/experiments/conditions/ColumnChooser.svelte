<!-- Chooses what the conditions set: a stimulus's field, a variable, or a rule of the procedure. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Experiment } from '../../../shared/model/experiments/experiment';
  import { editableFields } from '../../../shared/model/stimuli/fields';
  import SelectField from '../../controls/SelectField.svelte';
  import { fieldChoices, plainChoices } from '../../format';
  import { editor } from '../../state/editor.svelte';
  import { findStimulus, stimulusChoices } from '../experiment-editor.svelte';
  import { addressColumn, ruleColumn, type Column, type RuleField } from './columns';

  interface Props {
    experiment: Experiment;
    ruleFields: Record<string, RuleField>;
    /** Shows the controls that use the chosen column. */
    children: Snippet<[Column | undefined]>;
  }
  const { experiment, ruleFields, children }: Props = $props();
  const VARIABLES = Symbol('variables');
  const RULES = Symbol('rules');
  type Owner = string | symbol;

  let chosenOwner: Owner | undefined = $state();
  let chosenField: string | undefined = $state();
  const owners = $derived.by(() => {
    const all: [Owner, string][] = stimulusChoices();
    if (Object.keys(ruleFields).length > 0) all.push([RULES, 'The procedure’s rules']);
    if (experiment.variables.length > 0) all.push([VARIABLES, 'A variable']);
    return all;
  });
  // What was chosen may have been renamed or removed since.
  const owner = $derived(owners.find(([each]) => each === chosenOwner)?.[0]);
  const fields: [string, string][] = $derived.by(() => {
    if (owner === RULES) return Object.entries(ruleFields).map(([rule, { label }]) => [rule, label]);
    if (owner === VARIABLES) return plainChoices(experiment.variables.map(({ name }) => name));
    const stimulus = findStimulus(owner as string | undefined);
    return stimulus ? fieldChoices(editableFields(stimulus)) : [];
  });
  const field = $derived(fields.find(([each]) => each === chosenField)?.[0]);
  const column = $derived.by(() => {
    if (field === undefined) return undefined;
    if (typeof owner === 'string') return addressColumn({ stimulus: owner, field }, editor.session.stimuli);
    return owner === RULES ? ruleColumn(field, ruleFields) : addressColumn({ variable: field });
  });
</script>

<SelectField
  hideLabel
  label="What to set"
  placeholder="Stimulus, variable or rule…"
  value={owner}
  choices={owners}
  onvalue={(next) => (chosenOwner = next)}
/>
<SelectField
  hideLabel
  label="Field to set"
  placeholder="Field…"
  value={field}
  choices={fields}
  onvalue={(next) => (chosenField = next)}
/>
{@render children(column)}
