<script lang="ts" module>
  import { HARDER_RULE, RANGE_RULES, type RuleField } from '../conditions/columns';
  import { levelToVary, type Preset } from '../presets';

  export const presets: Preset[] = [
    {
      label: 'Proportional steps, as for a sentence test',
      fields(selected, stimuli) {
        const { vary, levelDb: start } = levelToVary(selected, stimuli, 'signal');
        const proportional = { start, min: start - 30, max: start + 10 };
        return { task: 'items', target: selected.name, scoring: 'each', feedback: false, vary, proportional };
      },
    },
  ];

  const ruleFields: Record<string, RuleField> = {
    ...RANGE_RULES,
    harder: HARDER_RULE,
    trials: { label: 'Trials', type: 'number' },
    targetProportion: { label: 'Target proportion', type: 'number' },
    slope: { label: 'Slope', type: 'number' },
  };
</script>

<script lang="ts">
  import type { Proportional } from '../../../shared/model/experiments/experiment';
  import type { ProportionalRules } from '../../../shared/model/experiments/procedure-rules';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor, unitOfDifference, unitOfVariable } from '../experiment-editor.svelte';
  import HarderField from '../HarderField.svelte';
  import RangeFields from '../RangeFields.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: Proportional } = $props();
  const rules = $derived(experiment.proportional);
  const unit = $derived(unitOfVariable(experiment));

  function set(fields: Partial<ProportionalRules>): void {
    experimentEditor.set({ proportional: { ...rules, ...fields } }, Object.keys(fields).join());
  }
</script>

<TrialForm {experiment} {ruleFields}>
  <HarderField task={experiment.task} value={rules.harder} onvalue={(harder) => set({ harder })} />
  <RangeFields {rules} {unit} {set} />
  <FieldRow>
    <NumberField label="Trials" value={rules.trials} onvalue={(trials) => set({ trials })} />
    <NumberField
      label="Target proportion"
      step={0.05}
      value={rules.targetProportion}
      onvalue={(targetProportion) => set({ targetProportion })}
    />
    <NumberField
      label="Slope"
      unit={unit.trim() && `/${unitOfDifference(unit)}`}
      step={0.01}
      value={rules.slope}
      onvalue={(slope) => set({ slope })}
    />
  </FieldRow>
  <p class="muted">
    The further a trial’s score lies from the target, the larger the step. Steps shrink with each reversal.
    The threshold is where a function that is fitted to all the words reaches the target.
  </p>
</TrialForm>
