<!-- A group of rare fields. It opens by itself when one of them is in use, and then stays open. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, isUsed, children }: { title: string; isUsed: boolean; children: Snippet } = $props();
  let isOpen = $state(false);

  $effect(() => {
    if (isUsed) isOpen = true;
  });
</script>

<details bind:open={isOpen} aria-label={title}>
  <summary><h3>{title}{isUsed && !isOpen ? ': in use' : ''}</h3></summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  summary {
    cursor: pointer;
  }
  h3 {
    display: inline;
  }
  .stack {
    gap: 4px;
    margin-top: 4px;
  }
</style>
