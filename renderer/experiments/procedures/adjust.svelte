<script lang="ts" module>
  import { RANGE_RULES, type RuleField } from '../conditions/columns';
  import { intervalsFor, levelToVary, type Preset } from '../presets';

  export const presets: Preset[] = [
    {
      label: 'Adjustment by the listener',
      fields(selected, stimuli) {
        const { vary, levelDb: start } = levelToVary(selected, stimuli, 'signal');
        return {
          ...intervalsFor(selected, stimuli),
          vary,
          adjust: { start, min: start - 30, max: start + 15 },
        };
      },
    },
  ];

  const ruleFields: Record<string, RuleField> = {
    ...RANGE_RULES,
    smallStep: { label: 'Small step', type: 'number' },
    largeStep: { label: 'Large step', type: 'number' },
    startRange: { label: 'Start rove range', type: 'number' },
  };
</script>

<script lang="ts">
  import type { Adjust } from '../../../shared/model/experiments/experiment';
  import type { AdjustRules } from '../../../shared/model/experiments/procedure-rules';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor, unitOfDifference, unitOfVariable } from '../experiment-editor.svelte';
  import RangeFields from '../RangeFields.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: Adjust } = $props();
  const unit = $derived(unitOfVariable(experiment));
  const rules = $derived(experiment.adjust);

  function set(fields: Partial<AdjustRules>): void {
    experimentEditor.set({ adjust: { ...rules, ...fields } }, Object.keys(fields).join());
  }
</script>

<TrialForm {experiment} {ruleFields}>
  <RangeFields {rules} {unit} {set} />
  <FieldRow>
    {#each ['smallStep', 'largeStep', 'startRange'] as const as rule (rule)}
      <NumberField
        label={ruleFields[rule].label}
        unit={unitOfDifference(unit)}
        value={rules[rule]}
        onvalue={(value) => set({ [rule]: value })}
      />
    {/each}
  </FieldRow>
  <p class="muted">
    The listener moves the value up and down, hears it again, and accepts. The start is random within the rove
    range, so that counting steps does not help.
  </p>
</TrialForm>
