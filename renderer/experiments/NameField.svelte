<script lang="ts">
  import type { Experiment } from '../../shared/model/experiments/experiment';
  import TextField from '../controls/TextField.svelte';
  import { experimentEditor } from './experiment-editor.svelte';

  const { experiment }: { experiment: Experiment } = $props();
</script>

<TextField label="Name" value={experiment.name} onvalue={(name) => experimentEditor.set({ name })} />
