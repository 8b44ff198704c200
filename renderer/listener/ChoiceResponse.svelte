<!-- The lights and the answer buttons of a trial. They run from left to right in every language, as the keys do. -->
<script lang="ts">
  import type { AnswerButton, ChoiceForm } from '../../shared/model/listener/responses';
  import { keyName } from '../controls/key-names.svelte';
  import Lights from './Lights.svelte';
  import { pressHandlers } from './press';
  import type { KeyAction, ResponseProps } from './response-component';

  const { form, view, litInterval, given, canRespond, onrespond }: ResponseProps<ChoiceForm> = $props();

  const MAX_COLUMNS = 8;
  const rowCount = $derived(Math.ceil(form.buttons.length / MAX_COLUMNS));
  const columnCount = $derived(Math.ceil(form.buttons.length / rowCount));

  /** A word that is cut in two is hard to read, so the text is as small as its longest word needs. */
  const longestWord = $derived(
    Math.max(1, ...form.buttons.flatMap(({ label }) => label.split(/\s/)).map((word) => word.length)),
  );
  const longestLabel = $derived(Math.max(1, ...form.buttons.map(({ label }) => label.length)));

  /** Returns the keys to name on a button: the first of its keys, and an arrow key if it has one. */
  function keysText({ keys, label }: AnswerButton): string {
    const shown = keys.filter((key, i) => (i === 0 || key.startsWith('Arrow')) && !key.startsWith('Gamepad'));
    const text = shown.map(keyName).join('  ');
    return text === label ? '' : text;
  }

  export function actionOf(key: string): KeyAction | undefined {
    const button = form.buttons.find(({ keys }) => keys.includes(key));
    return button && { act: () => onrespond(button.answer) };
  }
</script>

{#snippet answerButton(button: AnswerButton, isLit: boolean)}
  {@const { answer, label } = button}
  <button
    dir="auto"
    class:lit={isLit}
    class:chosen={given === answer}
    data-keys={keysText(button) || undefined}
    aria-disabled={!canRespond}
    {...pressHandlers(() => onrespond(answer))}
  >
    {label}
  </button>
{/snippet}

{#if form.choosesInterval}
  <div class="intervals" style:--columns={view.intervals}>
    {#each { length: view.intervals }, i (i)}
      {@const button = form.buttons.find(({ answer }) => answer === i + 1)}
      {#if button}
        {@render answerButton(button, litInterval === i + 1)}
      {:else}
        <div class="cue"><div class="light" class:lit={litInterval === i + 1}></div></div>
      {/if}
    {/each}
  </div>
{:else}
  <Lights count={view.intervals} lit={litInterval} />
  <div
    class="labelled"
    style:--columns={columnCount}
    style:--rows={rowCount}
    style:--letters={Math.max(longestWord, longestLabel / 4)}
  >
    {#each form.buttons as button (button.answer)}{@render answerButton(button, false)}{/each}
  </div>
{/if}

<style>
  .intervals,
  .labelled,
  .cue {
    display: flex;
    align-items: center;
    justify-content: center;
  }
  button {
    padding: 0;
    border: 4px solid var(--accent);
  }
  button[data-keys]::after {
    display: block;
    margin-top: 4px;
    color: var(--muted);
    font-size: clamp(13px, 2.4vh, 22px);
    white-space: pre;
    content: attr(data-keys) / '';
  }
  button[aria-disabled='true'] {
    border-color: var(--edge);
  }
  /* A touch screen keeps the hover on the last button touched, which would look like a hint. */
  button:hover:enabled {
    background: var(--panel);
  }
  .intervals {
    --side: min(76vw / var(--columns), 19vw, 34vh);
    gap: min(3vw, 12vw / var(--columns));
  }
  .intervals > * {
    width: var(--side);
    height: var(--side);
    border-radius: 12%;
    font-size: calc(0.42 * var(--side));
  }
  .light {
    width: 62%;
    aspect-ratio: 1;
    border: 3px dashed var(--edge);
    border-radius: 50%;
  }
  .labelled {
    --gap: min(2vw, 7vw / var(--columns));
    --width: min(89vw / var(--columns) - var(--gap), 26vw);
    flex-wrap: wrap;
    align-items: stretch;
    gap: var(--gap);
    max-width: calc(var(--columns) * (var(--width) + var(--gap)));
    margin-inline: auto;
  }
  .labelled button {
    width: var(--width);
    min-height: max(48px, min(20vh, 36vh / var(--rows)));
    padding: 4px;
    border-radius: 14px;
    font-size: clamp(13px, min(0.16, 1.45 / var(--letters)) * var(--width), 6vh);
    line-height: 1.15;
    overflow-wrap: anywhere;
    white-space: normal;
  }
  div button.chosen:enabled {
    background: var(--chosen);
  }
  div button.lit:enabled,
  .light.lit {
    color: #1b2028;
    background: #ffd866;
  }
</style>
