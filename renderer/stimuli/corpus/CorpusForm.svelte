<script lang="ts">
  import type { PoolView } from '../../../shared/api/corpus';
  import { attempt } from '../../state/app.svelte';
  import PoolSummary from './PoolSummary.svelte';
  import { addPick, useAnotherFolder } from './corpus-actions';

  const { view }: { view: PoolView | undefined } = $props();
</script>

{#if view && view.count > 0}<PoolSummary {view} />{/if}
{#if view?.isCopy}
  <p class="muted">It plays from the session’s own copy of the recordings.</p>
{/if}
<div class="row">
  <button
    title="Adds a stimulus that draws one of these recordings in each trial"
    onclick={() => attempt(addPick)}
  >
    Add a pick
  </button>
  <button onclick={() => attempt(() => useAnotherFolder(view?.allLabels ?? []))}>
    Use another folder…
  </button>
</div>
