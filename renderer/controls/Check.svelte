<script lang="ts">
  interface Props {
    label: string;
    /** Undefined if the selected items have different values. */
    value: boolean | undefined;
    onvalue(value: boolean): unknown;
    error?: string | null;
  }
  const { label, value, onvalue, error }: Props = $props();
</script>

<label>
  <input
    type="checkbox"
    checked={value}
    indeterminate={value === undefined}
    onchange={(event) => onvalue(event.currentTarget.checked)}
  />
  {label}
</label>
{#if error}<p class="callout error" role="alert">{error}</p>{/if}

<style>
  label {
    display: flex;
    align-items: center;
    gap: 6px;
    min-height: 24px;
  }
  input {
    margin: 0;
  }
</style>
