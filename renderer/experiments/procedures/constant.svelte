<script lang="ts" module>
  import { PROCEDURES, type ConstantStimuli } from '../../../shared/model/experiment';
  import type { RuleField } from '../conditions/columns';
  import { intervalsFor, type Preset } from '../presets';

  export const presets: Preset[] = [{ label: PROCEDURES.constant.label, fields: intervalsFor }];

  const ruleFields: Record<string, RuleField> = {
    values: { label: 'Values', type: 'numbers' },
    trialsPerValue: { label: 'Trials per value', type: 'number' },
  };
</script>

<script lang="ts">
  import { experimentEditor, unitOfVariable } from '../experiment-editor.svelte';
  import NumberList from '../NumberList.svelte';
  import Setting from '../Setting.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: ConstantStimuli } = $props();
  const hasCatchTrials = $derived(experiment.task === 'yes-no' && experiment.catchProportion !== 0);
</script>

<TrialForm {experiment} {ruleFields} isVariableOptional>
  {#if experiment.vary}
    <NumberList
      label="Values"
      unit={unitOfVariable(experiment)}
      value={experiment.values}
      onvalue={(values) => experimentEditor.set({ values })}
    />
  {/if}
  <Setting
    field="trialsPerValue"
    label="{hasCatchTrials ? 'Target trials' : 'Trials'} per {experiment.vary ? 'value' : 'condition'}"
    hint={hasCatchTrials ? 'The catch trials come on top of these.' : undefined}
  />
</TrialForm>
