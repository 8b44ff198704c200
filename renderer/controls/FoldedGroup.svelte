<!-- A group of rare fields. It opens by itself when one of them is in use, and then stays open. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    isUsed: boolean;
    /** Says in a few words what the group holds. It is shown while the group is folded. */
    summary?: string;
    children: Snippet;
  }
  const { title, isUsed, summary, children }: Props = $props();
  let isOpen = $state(false);
  /** A derived value changes only when the answer does, so other edits leave a group that was folded again. */
  const mustOpen = $derived(isUsed);

  $effect(() => {
    if (mustOpen) isOpen = true;
  });
</script>

<details bind:open={isOpen} aria-label={title}>
  <summary class="clip">
    <h3>{title}{isUsed && !isOpen && !summary ? ': in use' : ''}</h3>
    {#if summary && !isOpen}<span class="muted" title={summary}>{summary}</span>{/if}
  </summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  summary {
    cursor: pointer;
  }
  h3 {
    display: inline;
  }
  span {
    margin-left: 8px;
  }
  .stack {
    gap: 4px;
    margin-top: 4px;
  }
</style>
