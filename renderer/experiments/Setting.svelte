<!-- A numeric or yes-or-no field of the current experiment. -->
<script lang="ts">
  import Check from '../controls/Check.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { experimentEditor } from './experiment-editor.svelte';

  interface Props {
    field: string;
    label: string;
    unit?: string;
    hint?: string;
  }
  const { field, label, unit = ' ', hint }: Props = $props();
  const value = $derived((experimentEditor.current as Record<string, unknown> | undefined)?.[field]);
  const onvalue = (next: number | boolean): void => experimentEditor.set({ [field]: next });
</script>

{#if typeof value === 'boolean'}
  <Check {label} {value} {onvalue} />
{:else}
  <NumberField {label} {unit} {hint} step={unit === 'ms' ? 10 : 1} value={value as number} {onvalue} />
{/if}
