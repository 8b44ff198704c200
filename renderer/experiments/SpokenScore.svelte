<!-- The experimenter ticks the words that the listener has repeated rightly. -->
<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';

  /** The places of the right words, from 0. They outlast a look at another screen. */
  const ticked = new SvelteSet<number>();
  let tickedTrial = '';
</script>

<script lang="ts">
  import { onMount } from 'svelte';
  import type { LiveRun } from '../../shared/api/results';
  import { call } from '../api';
  import { attempt } from '../state/app.svelte';

  const { toScore }: { toScore: NonNullable<LiveRun['toScore']> } = $props();
  const words = $derived(toScore.words.flatMap((texts, entry) => texts.map((text) => ({ text, entry }))));
  /** Digits are typed as the listener says them, since a key for a place would be taken for the digit. */
  const areDigits = $derived(words.every(({ text }) => /^\d$/.test(text)));
  let typedCount = 0;
  let isSent = $state(false);

  onMount(() => {
    const trial = JSON.stringify(toScore);
    if (trial !== tickedTrial) ticked.clear();
    tickedTrial = trial;
  });

  function toggle(place: number): void {
    if (!ticked.delete(place)) ticked.add(place);
  }

  function tickAll(): void {
    for (const place of words.keys()) ticked.add(place);
  }

  function takeDigit(digit: string): void {
    const place = areDigits ? typedCount : Number(digit) - 1;
    if (words[place] === undefined) return;
    if (!areDigits) return toggle(place);
    if (words[place].text === digit) ticked.add(place);
    else ticked.delete(place);
    typedCount++;
  }

  function clear(): void {
    ticked.clear();
    typedCount = 0;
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
    const digit = /^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1];
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    if (digit !== undefined) takeDigit(digit);
    else if (event.key === 'a') tickAll();
    else if (event.key === 'Backspace') clear();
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
        {#if !areDigits && place < 9}<kbd aria-hidden="true">{place + 1}</kbd>{/if}
      </label>
    {/each}
  </div>
  <div class="row">
    <span class="muted grow">
      {areDigits
        ? 'Type the digits that the listener has said, or tick the right ones.'
        : 'Tick the words that the listener has said, or press their keys.'}
      Backspace clears all.
    </span>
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
  kbd {
    padding: 0 5px;
    border: 1px solid var(--edge);
    border-radius: 4px;
    color: var(--muted);
    font-size: 12px;
  }
</style>
