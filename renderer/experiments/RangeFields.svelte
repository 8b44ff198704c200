<!-- Where a track starts, and its limits. -->
<script lang="ts">
  import FieldRow from '../controls/FieldRow.svelte';
  import NumberField from '../controls/NumberField.svelte';

  interface Range {
    start: number;
    min: number;
    max: number;
  }
  const { rules, unit, set }: { rules: Range; unit: string; set(change: Partial<Range>): void } = $props();
</script>

<FieldRow>
  <NumberField label="Start" {unit} value={rules.start} onvalue={(start) => set({ start })} />
  <NumberField label="Minimum" {unit} value={rules.min} onvalue={(min) => set({ min })} />
  <NumberField label="Maximum" {unit} value={rules.max} onvalue={(max) => set({ max })} />
</FieldRow>
