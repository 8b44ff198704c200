<script lang="ts">
  import type { Experiment } from '../../shared/model/experiments/experiment';
  import SelectField from '../controls/SelectField.svelte';
  import { experimentEditor } from './experiment-editor.svelte';
  import Setting from './Setting.svelte';

  const { experiment }: { experiment: Experiment } = $props();
</script>

<Setting field="repeats" label="Repeats" />
<SelectField
  label="Order"
  value={experiment.order}
  choices={[
    ['fixed', 'As listed'],
    ['shuffled', 'Shuffled in each repeat'],
    ['balanced', 'Balanced across participants'],
  ]}
  onvalue={(order) => experimentEditor.set({ order })}
/>
