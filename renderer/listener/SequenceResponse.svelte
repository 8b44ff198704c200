<!-- An answer in several parts, from buttons: one keypad if all parts have the same options, and otherwise a column for each. -->
<script lang="ts">
  import type { SequenceForm } from '../../shared/model/listener/responses';
  import Lights from './Lights.svelte';
  import { focusMoveOf } from './arrow-focus';
  import { pressHandlers } from './press';
  import type { KeyAction, ResponseProps } from './response-component';

  const { form, view, litInterval, canRespond, onrespond }: ResponseProps<SequenceForm> = $props();
  const TELEPHONE_ORDER = [...'1234567890'];
  const MOST_ROWS = 10;
  let root: HTMLElement;
  const { options } = $derived(form);
  const isKeypad = $derived(options.every((each) => each.join('\n') === options[0].join('\n')));
  const areDigits = $derived(options[0].every((option) => TELEPHONE_ORDER.includes(option)));
  const padOptions = $derived(
    areDigits ? TELEPHONE_ORDER.filter((digit) => options[0].includes(digit)) : options[0],
  );
  const padColumns = $derived(areDigits ? 3 : Math.ceil(Math.sqrt(padOptions.length)));
  const rowCount = $derived(
    isKeypad
      ? Math.ceil(padOptions.length / padColumns)
      : Math.min(MOST_ROWS, Math.max(...options.map(({ length }) => length))),
  );

  /** The option of each part, or null while it has none. */
  let chosen: (string | null)[] = $derived(options.map(() => null));
  const nextPlace = $derived(chosen.indexOf(null));
  const isComplete = $derived(nextPlace < 0);

  $effect(() => {
    if (view.phase === 'waiting') chosen = options.map(() => null);
  });

  function choose(place: number, option: string | undefined): void {
    if (canRespond && place >= 0 && option !== undefined) chosen = chosen.with(place, option);
  }

  function erase(): void {
    const last = chosen.findLastIndex((option) => option !== null);
    if (canRespond && last >= 0) chosen = chosen.with(last, null);
  }

  function confirm(): void {
    if (isComplete) onrespond(chosen.map(String));
  }

  /** A digit key gives that digit if it is an option. Among other options it gives the one at that place, with 0 for the tenth. */
  function optionOfDigit(digit: string): string | undefined {
    const own = options[nextPlace] ?? [];
    return own.some((option) => /^\d+$/.test(option))
      ? own.find((option) => option === digit)
      : own[TELEPHONE_ORDER.indexOf(digit)];
  }

  export function actionOf(key: string): KeyAction | undefined {
    const digit = /^(?:Digit|Numpad)(\d)$/.exec(key)?.[1];
    if (digit !== undefined) return { act: () => choose(nextPlace, optionOfDigit(digit)) };
    if (key === 'Backspace' || key === 'Delete') return { act: erase };
    const moveFocus = focusMoveOf(key, [...root.querySelectorAll<HTMLElement>('.option')]);
    if (moveFocus) return { act: moveFocus, repeats: true };
    // Space presses the button that has the focus. So does Enter, unless that could change nothing any more.
    const focused = document.activeElement;
    const couldChange = !isComplete || focused?.matches('[aria-pressed=false], .erase');
    const isForButton = focused instanceof HTMLButtonElement && (key === 'Space' || couldChange);
    return view.continueKeys.includes(key) && !isForButton ? { act: confirm } : undefined;
  }
</script>

{#snippet optionButton(option: string, place: number, isChosen?: boolean)}
  <button
    dir="auto"
    class="option"
    aria-pressed={isChosen}
    aria-disabled={!canRespond}
    {...pressHandlers(() => choose(place, option))}
  >
    {option}
  </button>
{/snippet}

<div bind:this={root} class="sequence" style:--rows={rowCount + Number(isKeypad)}>
  <Lights count={view.intervals} lit={litInterval} />
  {#if isKeypad}
    <output aria-live="polite">
      {#each chosen as option, place (place)}<span dir="auto">{option ?? ''}</span>{/each}
    </output>
    <div class="pad" class:digits={areDigits} style:--columns={padColumns}>
      {#each padOptions as option (option)}{@render optionButton(option, nextPlace)}{/each}
    </div>
  {:else}
    <div class="parts">
      {#each options as own, place (place)}
        <div role="group" aria-label={String(place + 1)}>
          {#each own as option (option)}{@render optionButton(option, place, chosen[place] === option)}{/each}
        </div>
      {/each}
    </div>
  {/if}
  <div class="row actions">
    <button
      dir="auto"
      class="erase"
      aria-disabled={!canRespond || chosen.every((option) => option === null)}
      {...pressHandlers(erase)}
    >
      {view.words.erase}
    </button>
    <button dir="auto" class="primary" aria-disabled={!canRespond || !isComplete} {...pressHandlers(confirm)}>
      {view.words.confirm}
    </button>
  </div>
</div>

<style>
  .sequence {
    --height: clamp(30px, 50vh / var(--rows) - 4px, 84px);
    --light-size: 5vh;
    --light-gap: 0;

    display: grid;
    justify-items: center;
    gap: 1.5vh;
    font-size: clamp(14px, 0.5 * var(--height), 32px);
  }

  /* The buttons' own borders have the usual colour of the focus. */
  .option:focus-visible {
    outline: 4px solid var(--text);
    outline-offset: -2px;
  }

  output,
  .parts,
  .pad {
    display: flex;
    justify-content: center;
    gap: 4px;
    max-width: 100%;
  }

  output span {
    min-width: 1.8em;
    height: calc(0.8 * var(--height));
    margin-inline: 4px;
    padding-inline: 0.3em;
    border-bottom: 3px solid var(--edge);
    line-height: calc(0.8 * var(--height));
  }

  .pad {
    --width: min(84vw / var(--columns), 8em);

    flex-wrap: wrap;
    width: calc(var(--columns) * (var(--width) + 4px));
  }

  .pad.digits {
    --width: 3.4em;
  }

  .pad .option {
    width: var(--width);
  }

  .parts {
    gap: min(2vw, 24px);
  }

  .parts > div {
    display: grid;
    grid-auto-columns: minmax(0, 7em);
    grid-auto-flow: column;
    grid-template-rows: repeat(var(--rows), minmax(var(--height), auto));
    gap: 4px;
    min-width: 0;
  }

  .option {
    min-height: var(--height);
    padding: 0 4px;
    border: 2px solid var(--accent);
    border-radius: 8px;
    font-size: inherit;
    overflow-wrap: anywhere;
    white-space: normal;
  }

  .option[aria-disabled='true'] {
    border-color: var(--edge);
  }

  /* A touch screen keeps the hover on the last button touched, which would look like a hint. */
  .option:hover:enabled:not([aria-pressed='true']) {
    background: var(--panel);
  }

  .option[aria-pressed='true'],
  .option[aria-pressed='true']:hover:enabled {
    color: #1b2028;
    background: #ffd866;
  }

  .actions button {
    min-height: 44px;
    padding: 0 1.4em;
    font-size: 20px;
  }

  .actions [aria-disabled='true'] {
    opacity: 0.35;
  }
</style>
