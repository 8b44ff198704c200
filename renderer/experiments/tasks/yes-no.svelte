<script lang="ts">
  import { type TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
</script>

<NumberField
  label="Catch proportion"
  unit=" "
  step={0.05}
  blank={PROCEDURES[experiment.procedure].isAdaptive ? '0' : '0.5'}
  hint="The proportion of trials that play the reference instead of the target."
  value={experiment.catchProportion}
  onvalue={(catchProportion) => experimentEditor.set({ catchProportion })}
/>
