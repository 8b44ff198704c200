<!-- The listener's window. It is told nothing of the answer, and can only answer and stop. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { IDLE_LISTENER, type ListenerView } from '../../shared/api/results';
  import { call, on, whenLost } from '../api';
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

  let view = $state.raw(IDLE_LISTENER);
  let lit = $state(0);
  let chosen = $state(0);
  let fullScreen = $state(false);
  const waitsToGoOn = $derived(view.phase === 'ready' || view.phase === 'break');
  const inTrial = $derived(['waiting', 'playing', 'answer', 'feedback'].includes(view.phase));
  const prompt = $derived(
    view.phase === 'feedback' ? (view.correct ? 'Right' : 'Wrong') : view.text || PROMPTS[view.phase],
  );

  onMount(() => {
    const first = view;
    void call('listener.view', null).then((now) => view === first && (view = now));
    whenLost(() => (view = IDLE_LISTENER));
    return on('listener', (next) => (view = next));
  });

  $effect(() => {
    lit = 0;
    if (view.phase !== 'feedback') chosen = 0;
    const timers = view.lights.flatMap(({ onsetMs, durationMs }, i) => [
      setTimeout(() => (lit = i + 1), onsetMs),
      setTimeout(() => lit === i + 1 && (lit = 0), onsetMs + durationMs),
    ]);
    return () => timers.forEach(clearTimeout);
  });

  // In full screen, this window can hide the experimenter's, whose request then lapses.
  const runIsOn = $derived(view.phase !== 'idle' && view.phase !== 'over');
  $effect(() => (runIsOn ? keepAwake() : undefined));

  function press(interval: number): void {
    if (interval === 0 ? !waitsToGoOn : view.phase !== 'answer' || chosen > 0 || interval > view.intervals) {
      return;
    }
    chosen = interval;
    void call('listener.press', { turn: view.turn, interval });
  }

  function onkeydown(event: KeyboardEvent): void {
    // By the key's place, so that the number row works on every keyboard layout.
    const digit = /^(?:Digit|Numpad)([1-4])$/.exec(event.code)?.[1];
    if (event.key === 'Escape') void call('listener.stop', null);
    else if (event.repeat) return;
    else if (digit) press(Number(digit));
    else if ((event.key === ' ' || event.key === 'Enter') && event.target === document.body) press(0);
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
    {#if waitsToGoOn}
      <button class="primary go" onclick={() => press(0)}>
        {view.phase === 'ready' ? 'Start' : 'Go on'} (Space)
      </button>
    {:else if inTrial}
      {#each { length: view.intervals }, i (i)}
        <!-- The answer counts when the button goes down, so a press held from before the end is no answer. -->
        <button
          class="interval"
          class:lit={lit === i + 1}
          class:chosen={chosen === i + 1}
          aria-disabled={view.phase !== 'answer'}
          onpointerdown={(event) => {
            event.preventDefault();
            press(i + 1);
          }}
          onclick={(event) => event.detail === 0 && press(i + 1)}
        >
          {i + 1}
        </button>
      {/each}
    {/if}
  </div>
  <div class="row foot">
    {#if !fullScreen && !inTrial}
      <button
        onclick={(event) => {
          event.currentTarget.blur();
          void document.documentElement.requestFullscreen();
        }}
      >
        Full screen
      </button>
    {/if}
    <progress class="grow" aria-label="Progress" value={view.progress}></progress>
    <button
      class="stop"
      onclick={(event) => {
        event.currentTarget.blur();
        void call('listener.stop', null);
      }}
    >
      Stop (Esc)
    </button>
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
