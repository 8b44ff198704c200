<!-- The experimenter ticks the words that the listener has repeated rightly. -->
<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import type { LiveRun } from '../../shared/api/results';
  import { call } from '../api';
  import { attempt } from '../state/app.svelte';

  const { toScore }: { toScore: NonNullable<LiveRun['toScore']> } = $props();
  const words = $derived(toScore.words.flatMap((texts, entry) => texts.map((text) => ({ text, entry }))));
  /** The places of the right words, from 0. */
  const ticked = new SvelteSet<number>();
  let isSent = $state(false);

  function toggle(place: number): void {
    if (!ticked.delete(place)) ticked.add(place);
  }

  function tickAll(): void {
    for (const place of words.keys()) ticked.add(place);
  }

  async function send(): Promise<void> {
    const right = words.filter((_, place) => ticked.has(place));
    const response = toScore.words.map((_, i) =>
      right.flatMap(({ text, entry }) => (entry === i ? text : [])).join(' '),
    );
    isSent = true;
    await attempt(() => call('run.score', { turn: toScore.turn, response }));
  }

  function onkeydown(event: KeyboardEvent): void {
    const place = Number(/^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1]) - 1;
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    if (place < words.length) toggle(place);
    else if (event.key === 'a') tickAll();
    else if (event.key === 'Enter') void send();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<div
  class="callout stack"
  role="group"
  aria-label="Score the answer"
  tabindex="-1"
  {onkeydown}
  {@attach (group) => group.focus()}
>
  <div class="row words">
    {#each words as { text }, place (place)}
      <label dir="auto">
        <input type="checkbox" checked={ticked.has(place)} disabled={isSent} onchange={() => toggle(place)} />
        {text}
      </label>
    {/each}
  </div>
  <div class="row">
    <span class="muted grow">Tick the words that the listener has said. The keys 1 to 9 tick them too.</span>
    <button disabled={isSent} onclick={tickAll}>Tick all (A)</button>
    <button class="primary" disabled={isSent} onclick={send}>
      Score {ticked.size} of {words.length} (Enter)
    </button>
  </div>
</div>

<style>
  .words {
    flex-wrap: wrap;
    white-space: normal;
  }

  label {
    padding: 10px 14px;
    border: 1px solid var(--edge);
    border-radius: 8px;
    background: var(--panel);
    font-size: 20px;
  }

  label:has(:checked) {
    background: var(--chosen);
  }
</style>
