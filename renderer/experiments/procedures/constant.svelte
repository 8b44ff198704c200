<script lang="ts" module>
  import { PROCEDURES, type ConstantStimuli } from '../../../shared/model/experiment';
  import type { RuleField } from '../conditions/columns';
  import { intervalsFor, type Preset } from '../presets';

  export const presets: Preset[] = [{ label: PROCEDURES.constant.label, fields: intervalsFor }];

  const ruleFields: Record<string, RuleField> = {
    values: { label: 'Values', type: 'numbers' },
    valueOrder: { label: 'Order of the values', type: ['shuffled', 'fixed'] },
    fitAxis: { label: 'Fit over', type: ['linear', 'log'] },
    trialsPerValue: { label: 'Trials per value', type: 'number' },
  };
</script>

<script lang="ts">
  import { TASKS } from '../../../shared/model/tasks';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { experimentEditor, unitOfVariable } from '../experiment-editor.svelte';
  import { usesAny } from '../experiment-edits';
  import NumberList from '../NumberList.svelte';
  import Setting from '../Setting.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: ConstantStimuli } = $props();
  const hasCatchTrials = $derived(
    'catchProportion' in TASKS[experiment.task].settings && experiment.catchProportion !== 0,
  );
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
  {#if experiment.vary}
    <FoldedGroup
      title="More rules"
      isUsed={usesAny(experiment, ['valueOrder', 'fitAxis'])}
      summary="Order, axis of the fit"
    >
      <SelectField
        label="Order of the values"
        value={experiment.valueOrder}
        choices={[
          ['shuffled', 'Shuffled'],
          ['fixed', 'As listed'],
        ] as const}
        onvalue={(valueOrder) => experimentEditor.setInOneStep({ valueOrder })}
      />
      <SelectField
        label="Fit over"
        value={experiment.fitAxis}
        choices={[
          ['linear', 'The values'],
          ['log', 'Their logarithm'],
        ] as const}
        onvalue={(fitAxis) => experimentEditor.setInOneStep({ fitAxis })}
      />
    </FoldedGroup>
  {/if}
</TrialForm>
