<!-- A label and its control, with a hint or an error message below them. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    unit?: string;
    error?: string | null;
    hint?: string;
    /** Shows the label to screen readers only. Use it for a control in a table or toolbar. */
    hideLabel?: boolean;
    children: Snippet<[{ id: string; 'aria-invalid': boolean; 'aria-describedby': string | undefined }]>;
  }
  const { label, unit = '', error, hint, hideLabel = false, children }: Props = $props();
  const id = $props.id();
</script>

<div class="field" class:bare={hideLabel}>
  <label for={id} class:unseen={hideLabel}>{label}</label>
  <div class="control">
    {@render children({
      id,
      'aria-invalid': Boolean(error),
      'aria-describedby': error || hint ? `${id}-note` : undefined,
    })}
    {#if unit}<span class="muted unit">{unit}</span>{/if}
  </div>
  {#if error}
    <p id="{id}-note" class="callout error" role="alert">{error}</p>
  {:else if hint}
    <p id="{id}-note" class="muted">{hint}</p>
  {/if}
</div>

<style>
  .field {
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 9.2em) minmax(0, 1fr);
    align-items: center;
    gap: 3px 8px;
  }
  .bare {
    grid-template-columns: minmax(0, 1fr);
  }
  .control {
    display: flex;
    align-items: center;
    gap: 6px;
  }
  .control > :global(:is(input, select)) {
    flex: 1;
    width: 100%;
  }
  .unit {
    min-width: 3.6em;
    white-space: nowrap;
  }
  .bare .unit {
    min-width: 0;
  }
  p {
    grid-column: 1 / -1;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
</style>
