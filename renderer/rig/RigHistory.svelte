<script lang="ts">
  import type { Rig } from '../../shared/model/rigs/rig';
  import { formatDateTime } from '../format';
  import { attempt, showInfo } from '../state/app.svelte';
  import { callAsking } from '../state/prompts';

  const { rig }: { rig: Rig } = $props();
  const LATEST_ENTRIES = 200;
  let showsAll = $state(false);
  const entries = $derived(rig.history.slice(showsAll ? 0 : -LATEST_ENTRIES).reverse());

  async function goBack(at: string, file: string): Promise<void> {
    const restored = await callAsking('rig.restore', { at, file });
    if (restored) showInfo('The earlier calibration is back.');
  }
</script>

<div class="stack" role="group" aria-label="History">
  <h3>History</h3>
  {#each entries as { at, event, earlier }, i (i)}
    <p>
      <span class="muted">{formatDateTime(at)}</span>
      {event}
      {#if earlier}
        <button onclick={() => attempt(() => goBack(at, earlier.file))}>Go back to before this…</button>
      {/if}
    </p>
  {:else}
    <p class="muted">Nothing is logged yet.</p>
  {/each}
  {#if entries.length < rig.history.length}
    <div><button onclick={() => (showsAll = true)}>Show the older entries</button></div>
  {/if}
</div>

<style>
  p button {
    min-height: 0;
    height: auto;
    padding: 0 6px;
    font-size: 12px;
  }
</style>
