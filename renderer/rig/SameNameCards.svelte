<!-- Lets the user pick one of several cards that have the same name. -->
<script lang="ts">
  import { renamingAdvice } from '../../shared/model/rigs/devices';
  import type { Device } from '../../shared/model/rigs/rig';
  import { call } from '../api';
  import { app, attempt } from '../state/app.svelte';
  import { card } from '../state/card.svelte';

  const { cards }: { cards: Device[] } = $props();
  const picked = $derived(card.presence?.cardNumber ?? null);

  async function pick(cardNumber: number): Promise<void> {
    await call('rig.pickCard', { cardNumber });
    await card.refresh();
  }
</script>

<div
  class="callout stack {picked === null ? 'warning' : ''}"
  role="group"
  aria-label="Cards with the same name"
>
  <p>
    {cards.length} cards have this name. With nobody wearing any of their headphones, play a quiet tone on each
    to find this rig’s card. The choice lasts until a card is unplugged or Sweepbench is closed. For a permanent
    solution,
    {renamingAdvice(cards[0])}.
  </p>
  {#each cards as each, i (i)}
    {@const cardNumber = i + 1}
    <div class="row">
      <span class="grow clip">Card {cardNumber}: {each.name}{picked === cardNumber ? ' (in use)' : ''}</span>
      <button
        disabled={app.playing !== null || app.running}
        onclick={() => attempt(() => call('rig.tryCard', { cardNumber }))}
      >
        Play a tone on card {cardNumber}
      </button>
      <button disabled={picked === cardNumber} onclick={() => attempt(() => pick(cardNumber))}>
        Use card {cardNumber}
      </button>
    </div>
  {/each}
</div>

<style>
  p {
    white-space: normal;
  }
</style>
