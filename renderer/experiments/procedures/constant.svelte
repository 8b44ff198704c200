<script lang="ts" module>
  import { seeksThreshold, type ConstantStimuli } from '../../../shared/model/experiments/experiment';
  import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
  import { TASKS } from '../../../shared/model/tasks';
  import type { RuleField } from '../conditions/columns';
  import { intervalsFor, type Preset } from '../presets';

  export const presets: Preset[] = [
    { label: PROCEDURES.constant.label, fields: intervalsFor },
    {
      label: 'Ratings on a scale',
      name: 'Ratings',
      fields: ({ name }) => ({
        task: 'rating',
        target: name,
        trialsPerValue: 1,
        ...TASKS.rating.initialSettings,
      }),
    },
  ];

  const ruleFields: Record<string, RuleField> = {
    values: { label: 'Values', type: 'numbers' },
    valueOrder: { label: 'Order of the values', type: ['shuffled', 'fixed'] },
    stopAtAnswer: { label: 'Stop at a rating of', type: 'number' },
    fitAxis: { label: 'Fit over', type: ['linear', 'log'] },
    trialsPerValue: { label: 'Trials per value', type: 'number' },
  };
</script>

<script lang="ts">
  import { answerButtons } from '../../../shared/model/listener/listener-input';
  import NumberField from '../../controls/NumberField.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { experimentEditor, unitOfVariable } from '../experiment-editor.svelte';
  import NumberList from '../NumberList.svelte';
  import Setting from '../Setting.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: ConstantStimuli } = $props();
  const hasCatchTrials = $derived(
    'catchProportion' in TASKS[experiment.task].settings && experiment.catchProportion !== 0,
  );
  const stopChoices = $derived(
    answerButtons(experiment).map(({ answer, label }) => [answer, `${answer}: ${label}`] as const),
  );
  const STOP_HINT = 'The track ends after this rating or a higher one.';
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
    <SelectField
      label="Order of the values"
      value={experiment.valueOrder}
      choices={[
        ['shuffled', 'Shuffled'],
        ['fixed', 'As listed'],
      ] as const}
      onvalue={(valueOrder) => experimentEditor.setInOneStep({ valueOrder })}
    />
  {/if}
  {#if seeksThreshold(experiment) || experiment.fitAxis === 'log'}
    <SelectField
      label="Fit over"
      value={experiment.fitAxis}
      choices={[
        ['linear', 'The values'],
        ['log', 'Their logarithm'],
      ] as const}
      onvalue={(fitAxis) => experimentEditor.setInOneStep({ fitAxis })}
    />
  {/if}
  {#if TASKS[experiment.task].isOrdered || experiment.stopAtAnswer !== null}
    {#if stopChoices.length > 0}
      <SelectField
        label="Stop at a rating of"
        hint={STOP_HINT}
        placeholder={String(experiment.stopAtAnswer)}
        value={experiment.stopAtAnswer}
        choices={[[null, 'Never stop'], ...stopChoices]}
        onvalue={(stopAtAnswer) => experimentEditor.setInOneStep({ stopAtAnswer })}
      />
    {:else}
      <NumberField
        label="Stop at a rating of"
        hint={STOP_HINT}
        unit=" "
        blank="never"
        value={experiment.stopAtAnswer}
        onvalue={(stopAtAnswer) => experimentEditor.set({ stopAtAnswer })}
      />
    {/if}
  {/if}
</TrialForm>
