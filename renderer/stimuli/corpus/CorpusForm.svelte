<script lang="ts">
  import type { PoolView } from '../../../shared/api/corpus';
  import { attempt } from '../../state/app.svelte';
  import PoolSummary from './PoolSummary.svelte';
  import { addPick, useAnotherFolder } from './corpus-actions';

  const { view, path }: { view: PoolView | undefined; path: string } = $props();
</script>

{#if view && view.count > 0}<PoolSummary {view} />{/if}
{#if view?.isCopy}
  <p class="muted">There is no table at {path}, so it plays from the copy that is kept with the session.</p>
{/if}
<div class="row">
  <button
    title="Adds a stimulus that draws one of these recordings in each trial"
    onclick={() => attempt(addPick)}
  >
    Add a pick
  </button>
  <button onclick={() => attempt(() => useAnotherFolder(view?.allLabels.map(({ name }) => name) ?? []))}>
    Use another folder…
  </button>
</div>
