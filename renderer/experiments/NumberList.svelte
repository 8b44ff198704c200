<script lang="ts">
  import { parseNumbers } from '../../shared/util/number-list';
  import TypedField from '../controls/TypedField.svelte';

  const props: { label: string; unit: string; value: number[]; onvalue(value: number[]): void } = $props();
</script>

<TypedField
  {...props}
  parse={parseNumbers}
  format={(numbers) => numbers.join(', ')}
  input={{ placeholder: '1, 2, 4 or from:step:to' }}
/>
