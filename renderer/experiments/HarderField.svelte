<!-- The direction in which a track moves after a right answer. A comparison has no right answer, so its words differ. -->
<script lang="ts">
  import { TASKS, type TaskName } from '../../shared/model/tasks';
  import SelectField from '../controls/SelectField.svelte';

  type Direction = 'lower' | 'higher';
  const { task, value, onvalue }: { task: TaskName; value: Direction; onvalue(value: Direction): void } =
    $props();
  const isComparison = $derived(TASKS[task].score?.hasRightAnswer === false);
</script>

<SelectField
  label={isComparison ? 'Choosing the target' : 'The task is harder'}
  {value}
  choices={[
    ['lower', isComparison ? 'Lowers the value' : 'At lower values (a signal)'],
    ['higher', isComparison ? 'Raises the value' : 'At higher values (a masker)'],
  ] as const}
  {onvalue}
/>
