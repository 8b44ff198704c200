<script lang="ts">
  import Field from '../controls/Field.svelte';
  import Segmented from '../controls/Segmented.svelte';

  const { value, onvalue }: { value: boolean; onvalue(exclusive: boolean): unknown } = $props();
  const MODES = [
    [true, 'Exclusive'],
    [false, 'Shared'],
  ] as const;
</script>

<Field
  label="Mode"
  hint={value
    ? 'Recommended. It bypasses the Windows mixer, and no other program can use the card.'
    : undefined}
>
  <Segmented label="Mode" {value} choices={MODES} {onvalue} />
</Field>
