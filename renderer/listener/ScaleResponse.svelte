<!-- A slider. It starts with no mark, so that no place on it is suggested, and must be set before the listener can go on. -->
<script lang="ts">
  import { responseAtStep, stepCountOf, type ScaleForm } from '../../shared/model/listener/responses';
  import ConfirmButton from './ConfirmButton.svelte';
  import Lights from './Lights.svelte';
  import type { KeyAction, ResponseProps } from './response-component';

  const { form, view, litInterval, canRespond, onrespond }: ResponseProps<ScaleForm> = $props();

  /** The gamepad's buttons 14 and 15 are the left and the right of its cross. */
  const DIRECTIONS: Record<string, number | undefined> = {
    ArrowLeft: -1,
    ArrowDown: -1,
    Gamepad14: -1,
    ArrowRight: 1,
    ArrowUp: 1,
    Gamepad15: 1,
    PageDown: -10,
    PageUp: 10,
  };
  const MOST_KEY_PRESSES = 100;
  const stepCount = $derived(stepCountOf(form));
  const middle = $derived(Math.round(stepCount / 2));
  /** The number of steps above the minimum, or null while there is no mark. */
  let position: number | null = $state(null);

  $effect(() => {
    if (!canRespond) position = null;
  });

  function moveTo(next: number): void {
    if (canRespond) position = Math.min(stepCount, Math.max(0, next));
  }

  /** A click on the hidden mark's own place changes nothing in the input, and so sends no input event. */
  function takeInput(event: { currentTarget: HTMLInputElement }): void {
    moveTo(event.currentTarget.valueAsNumber);
  }

  function submit(): void {
    if (position !== null) onrespond(responseAtStep(form, position));
  }

  export function actionOf(key: string): KeyAction | undefined {
    if (view.continueKeys.includes(key)) return { act: submit };
    if (key === 'Home' || key === 'End') return { act: () => moveTo(key === 'Home' ? 0 : stepCount) };
    const direction = DIRECTIONS[key];
    if (direction === undefined) return undefined;
    const stride = direction * Math.ceil(stepCount / MOST_KEY_PRESSES);
    return { act: () => moveTo(position === null ? middle : position + stride), repeats: true };
  }
</script>

<Lights count={view.intervals} lit={litInterval} />
<div class="scale" style:--places={Math.max(2, form.labels.length)}>
  <input
    type="range"
    dir="ltr"
    aria-label={view.text || view.words.listen}
    class:unmarked={position === null}
    disabled={!canRespond}
    min="0"
    max={stepCount}
    value={position ?? middle}
    oninput={takeInput}
    onclick={takeInput}
  />
  <div class="labels">
    {#each form.labels as label, i (i)}<span dir="auto">{label}</span>{/each}
  </div>
</div>
<ConfirmButton isReady={position !== null} onpress={submit}>
  {view.words.goOn}
</ConfirmButton>

<style>
  .scale {
    --mark: 34px;
    --label-width: min(100% / var(--places), 22vw);
  }
  /* The ends of the mark's way lie over the middles of the outer labels. */
  input {
    width: calc(100% - var(--label-width) + var(--mark));
    height: 56px;
    margin: 0;
    padding: 0;
    border: none;
    background: transparent;
    appearance: none;
    touch-action: none;
  }
  input::-webkit-slider-runnable-track {
    height: 12px;
    border-radius: 6px;
    background: var(--accent);
  }
  input:disabled::-webkit-slider-runnable-track {
    background: var(--edge);
  }
  input::-webkit-slider-thumb {
    width: var(--mark);
    height: var(--mark);
    margin-top: -11px;
    border: 4px solid var(--accent);
    border-radius: 50%;
    background: #ffd866;
    appearance: none;
  }
  .unmarked::-webkit-slider-thumb {
    opacity: 0;
  }
  .unmarked::-moz-range-thumb {
    opacity: 0;
  }
  .labels {
    display: flex;
    justify-content: space-between;
    font-size: clamp(13px, min(3vh, 14vw / var(--places)), 26px);
  }
  span {
    width: var(--label-width);
    overflow-wrap: anywhere;
  }
</style>
