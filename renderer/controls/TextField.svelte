<script lang="ts">
  import TypedField from './TypedField.svelte';

  interface Props {
    label: string;
    value: string;
    onvalue(value: string): unknown;
    submitOnLeave?: boolean;
    hideLabel?: boolean;
    hint?: string;
    placeholder?: string;
    onenter?(): void;
  }
  const { placeholder, ...props }: Props = $props();
</script>

<TypedField {...props} parse={(text) => text.trim()} format={String} input={{ placeholder }} />
