<!-- The button that sends an answer which was put together first. It keeps the focus while it cannot be used. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { pressHandlers } from './press';

  const { isReady, onpress, children }: { isReady: boolean; onpress(): void; children: Snippet } = $props();
</script>

<button dir="auto" class="primary" aria-disabled={!isReady} {...pressHandlers(onpress)}>
  {@render children()}
</button>

<style>
  button {
    margin-top: 3vh;
    padding: 0.5em 1.6em;
    font-size: 1.2em;
  }
  button[aria-disabled='true'] {
    opacity: 0.35;
  }
</style>
