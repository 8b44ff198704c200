<!-- A few short fields side by side, each with its label above it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { children }: { children: Snippet } = $props();
</script>

<div>{@render children()}</div>

<style>
  div {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    align-items: start;
    gap: 12px;
  }
  div > :global(.field.field) {
    grid-template-columns: minmax(0, 1fr);
    gap: 1px;
  }
  div :global(.field .unit) {
    min-width: 0;
  }
</style>
