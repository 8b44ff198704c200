<!-- The listener's window. It never receives the correct answer, and can only answer, continue and stop. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { IDLE_LISTENER, type ListenerView } from '../../shared/api/results';
  import { call, on, onDisconnect } from '../api';
  import { keepAwake } from '../shell/keep-awake';

  const PROMPTS: Record<ListenerView['phase'], string> = {
    idle: 'Please wait for the experimenter.',
    ready: '',
    break: '',
    waiting: 'Listen…',
    playing: 'Listen…',
    answer: 'Which one?',
    feedback: '',
    paused: 'Paused. Please wait for the experimenter.',
    over: 'That is all. Thank you!',
  };

  /** The interval number that means: continue after the instructions or a break. */
  const CONTINUE = 0;

  let view = $state.raw(IDLE_LISTENER);
  /** The interval whose button is lit, counted from 1. It is 0 if none is lit. */
  let litInterval = $state(0);
  /** The answer in this trial, counted from 1. It is 0 until the listener answers. */
  let chosenInterval = $state(0);
  let fullScreen = $state(false);
  const waitsToContinue = $derived(view.phase === 'ready' || view.phase === 'break');
  const inTrial = $derived(['waiting', 'playing', 'answer', 'feedback'].includes(view.phase));
  const prompt = $derived.by(() => {
    if (view.phase === 'feedback') return view.correct ? 'Right' : 'Wrong';
    return view.text || PROMPTS[view.phase];
  });

  onMount(() => {
    const initialView = view;
    void call('listener.view', null).then((fetchedView) => {
      // An event that arrived in the meantime is newer than this response.
      if (view === initialView) view = fetchedView;
    });
    onDisconnect(() => (view = IDLE_LISTENER));
    return on('listener', (next) => (view = next));
  });

  function switchLightOff(interval: number): void {
    if (litInterval === interval) litInterval = 0;
  }

  $effect(() => {
    litInterval = 0;
    if (view.phase !== 'feedback') chosenInterval = 0;
    const timers = view.lights.flatMap(({ onsetMs, durationMs }, i) => [
      setTimeout(() => (litInterval = i + 1), onsetMs),
      setTimeout(() => switchLightOff(i + 1), onsetMs + durationMs),
    ]);
    return () => timers.forEach(clearTimeout);
  });

  // In full screen, this window can hide the experimenter's window, which then loses its wake lock.
  const isRunActive = $derived(view.phase !== 'idle' && view.phase !== 'over');
  $effect(() => (isRunActive ? keepAwake() : undefined));

  function press(interval: number): void {
    const canAnswer = view.phase === 'answer' && chosenInterval === 0 && interval <= view.intervals;
    const isAllowed = interval === CONTINUE ? waitsToContinue : canAnswer;
    if (!isAllowed) return;
    chosenInterval = interval;
    void call('listener.press', { turn: view.turn, interval });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape') {
      void call('listener.stop', null);
      return;
    }
    if (event.repeat) return;
    // The code names the physical key, so the number row works on every keyboard layout.
    const digit = /^(?:Digit|Numpad)([1-4])$/.exec(event.code)?.[1];
    const isContinueKey = event.key === ' ' || event.key === 'Enter';
    if (digit) press(Number(digit));
    else if (isContinueKey && event.target === document.body) press(CONTINUE);
  }

  function answerByPointer(event: PointerEvent, interval: number): void {
    event.preventDefault();
    press(interval);
  }

  function answerByKeyboard(event: MouseEvent, interval: number): void {
    // A click that comes from the keyboard or a screen reader has a click count of 0.
    if (event.detail === 0) press(interval);
  }

  function enterFullScreen(event: { currentTarget: HTMLElement }): void {
    event.currentTarget.blur();
    void document.documentElement.requestFullscreen();
  }

  function stop(event: { currentTarget: HTMLElement }): void {
    event.currentTarget.blur();
    void call('listener.stop', null);
  }
</script>

<svelte:head><title>Listener – Sweepbench</title></svelte:head>
<svelte:window {onkeydown} />
<svelte:document onfullscreenchange={() => (fullScreen = document.fullscreenElement !== null)} />

<main data-phase={view.phase}>
  <h1 aria-live="polite" class:right={view.correct === true} class:wrong={view.correct === false}>
    {prompt}
  </h1>
  <div class="answers">
    {#if waitsToContinue}
      <button class="primary go" onclick={() => press(CONTINUE)}>
        {view.phase === 'ready' ? 'Start' : 'Go on'} (Space)
      </button>
    {:else if inTrial}
      {#each { length: view.intervals }, i (i)}
        <!-- An answer counts when the button goes down, so a press that began during the sound is ignored. -->
        <button
          class="interval"
          class:lit={litInterval === i + 1}
          class:chosen={chosenInterval === i + 1}
          aria-disabled={view.phase !== 'answer'}
          onpointerdown={(event) => answerByPointer(event, i + 1)}
          onclick={(event) => answerByKeyboard(event, i + 1)}
        >
          {i + 1}
        </button>
      {/each}
    {/if}
  </div>
  <div class="row foot">
    {#if !fullScreen && !inTrial}
      <button onclick={enterFullScreen}>Full screen</button>
    {/if}
    <progress class="grow" aria-label="Progress" value={view.progress}></progress>
    <button class="stop" onclick={stop}>Stop (Esc)</button>
  </div>
</main>

<style>
  main {
    display: grid;
    grid-template-rows: 1fr 1.1fr auto;
    gap: 4vh;
    height: 100vh;
    padding: 4vh 5vw;
    font-size: 17px;
    user-select: none;
  }
  h1 {
    align-self: end;
    max-width: 32em;
    max-height: 55vh;
    margin-inline: auto;
    overflow: auto;
    font-size: clamp(20px, 4.4vh, 44px);
    font-weight: 500;
    text-align: center;
    white-space: pre-line;
  }
  .right {
    color: var(--good);
  }
  .wrong {
    color: var(--bad);
  }
  .answers {
    display: flex;
    align-items: start;
    justify-content: center;
    gap: 3vw;
  }
  .go {
    padding: 0.6em 1.6em;
    font-size: 1.5em;
  }
  button.interval {
    width: min(19vw, 34vh);
    aspect-ratio: 1;
    border: 4px solid var(--edge);
    border-radius: 12%;
    background: var(--panel);
    font-size: min(8vw, 14vh);
  }
  [data-phase='answer'] .interval {
    border-color: var(--accent);
  }
  main button.interval.lit {
    color: #1b2028;
    background: #ffd866;
  }
  main button.interval.chosen {
    background: var(--chosen);
  }
  .foot {
    gap: 24px;
  }
  progress {
    accent-color: var(--accent);
  }
  .stop {
    padding: 8px 18px;
    border: 2px solid var(--bad);
    color: var(--bad);
  }
</style>
