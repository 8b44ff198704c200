<script lang="ts">
  import type { Experiment } from '../../shared/model/experiments/experiment';
  import SelectField from '../controls/SelectField.svelte';
  import { experimentEditor, stimulusChoices } from './experiment-editor.svelte';

  const { experiment }: { experiment: Experiment } = $props();
</script>

<SelectField
  label="Background"
  value={experiment.background}
  choices={[[null, 'None'], ...stimulusChoices()]}
  onvalue={(background) => experimentEditor.set({ background })}
/>
