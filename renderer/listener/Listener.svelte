<!-- The listener's window. It never receives the correct answer, and can only answer, continue and stop. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { IDLE_LISTENER } from '../../shared/api/results';
  import type { ListenerResponse } from '../../shared/model/listener/responses';
  import { call, on, onDisconnect } from '../api';
  import { keepAwake } from '../shell/keep-awake';
  import ChoiceResponse from './ChoiceResponse.svelte';
  import Lights from './Lights.svelte';
  import SequenceResponse from './SequenceResponse.svelte';
  import StudyForm from './StudyForm.svelte';
  import TypedResponse from './TypedResponse.svelte';
  import { watchGamepads } from './gamepad';
  import { pressHandlers } from './press';
  import { promptOf } from './prompt';
  import type { KeyAction, ResponseComponent } from './response-component';
  import ScaleResponse from './ScaleResponse.svelte';

  /** The keys with which a browser presses the button that has the focus. */
  const BUTTON_KEYS = ['Space', 'Enter', 'NumpadEnter'];

  let view = $state.raw(IDLE_LISTENER);
  /** The response in this trial, or null until the listener gives one. */
  let given: ListenerResponse | null = $state(null);
  /** The interval whose light is on, counted from 1. It is 0 if none is on. */
  let litInterval = $state(0);
  let responder: ResponseComponent | undefined = $state();
  let fullScreen = $state(false);
  const { words } = $derived(view);
  const waitsToContinue = $derived(view.phase === 'ready' || view.phase === 'break');
  const canRespond = $derived(
    view.phase === 'answer' || (view.phase === 'playing' && view.takesEarlyAnswer === true),
  );
  const isFilling = $derived(view.phase === 'form');
  const inTrial = $derived(['waiting', 'playing', 'answer', 'feedback'].includes(view.phase));

  onMount(() => {
    const initialView = view;
    void call('listener.view', null).then((fetchedView) => {
      // An event that arrived in the meantime is newer than this response.
      if (view === initialView) view = fetchedView;
    });
    onDisconnect(() => (view = { ...IDLE_LISTENER, words }));
    return on('listener', (next) => {
      // Space would press a Stop that has kept the focus, though the new page says that Space goes on.
      if (next.phase !== view.phase) document.querySelector<HTMLElement>('.foot :focus')?.blur();
      view = next;
      if (next.phase !== 'feedback') given = null;
    });
  });
  onMount(() => watchGamepads((key) => actionOf(key)?.act()));

  // In full screen, this window can hide the experimenter's window, which then loses its wake lock.
  const isRunActive = $derived(view.phase !== 'idle' && view.phase !== 'over');
  $effect(() => (isRunActive ? keepAwake() : undefined));

  $effect(() => {
    litInterval = 0;
    const timers = view.lights.flatMap(({ onsetMs, durationMs }, i) => [
      setTimeout(() => (litInterval = i + 1), onsetMs),
      setTimeout(() => switchLightOff(i + 1), onsetMs + durationMs),
    ]);
    return () => timers.forEach(clearTimeout);
  });

  function switchLightOff(interval: number): void {
    if (litInterval === interval) litInterval = 0;
  }

  function goOn(): void {
    if (waitsToContinue) void call('listener.press', { turn: view.turn });
  }

  function respond(response: ListenerResponse): void {
    if (!canRespond || given !== null) return;
    given = response;
    void call('listener.press', { turn: view.turn, response });
  }

  /** Returns what a key or a gamepad's button does now, or undefined if it has no use. */
  function actionOf(key: string): KeyAction | undefined {
    if (waitsToContinue) return view.continueKeys.includes(key) ? { act: goOn } : undefined;
    return inTrial ? responder?.actionOf(key) : undefined;
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape') {
      void call('listener.stop', null);
      return;
    }
    // The code names the physical key, so a key works on every keyboard layout.
    const action = actionOf(event.code);
    const pressesFocusedButton =
      BUTTON_KEYS.includes(event.code) && event.target instanceof HTMLButtonElement;
    if (pressesFocusedButton && event.repeat) event.preventDefault();
    if (!action || (waitsToContinue && pressesFocusedButton)) return;
    // An assigned key, such as Tab or F5, must not also do what it does in a browser.
    event.preventDefault();
    if (!event.repeat || action.repeats) action.act();
  }

  function enterFullScreen(event: { currentTarget: HTMLElement }): void {
    event.currentTarget.blur();
    // If the browser refuses, the button stays, and the window works as it is.
    document.documentElement.requestFullscreen().catch(() => undefined);
  }

  /** In full screen, the browser keeps Esc for itself and leaves full screen. That must stop the sound too. */
  function onfullscreenchange(): void {
    fullScreen = document.fullscreenElement !== null;
    if (!fullScreen && isRunActive) void call('listener.stop', null);
  }

  function stop(event: { currentTarget: HTMLElement }): void {
    event.currentTarget.blur();
    void call('listener.stop', null);
  }
</script>

<svelte:head><title>{words.title}</title></svelte:head>
<svelte:window {onkeydown} oncontextmenu={(event) => event.preventDefault()} />
<svelte:document {onfullscreenchange} />

<main
  data-phase={view.phase}
  class:reading={waitsToContinue}
  class:filling={isFilling}
  class:tall={inTrial && view.form.kind === 'sequence'}
  translate="no"
>
  {#if view.studyForm}
    <!-- It is only hidden during a pause, so that what was typed stays. -->
    {#key view.turn}<StudyForm form={view.studyForm} {words} turn={view.turn} isHidden={!isFilling} />{/key}
  {/if}
  <h1
    hidden={isFilling}
    dir="auto"
    aria-live="polite"
    class:right={view.correct === true}
    class:wrong={view.correct === false}
  >
    {promptOf(view)}
  </h1>
  <div class="answers" hidden={isFilling}>
    {#if waitsToContinue}
      <button dir="auto" class="primary go" {...pressHandlers(goOn)}>
        {view.phase === 'ready' ? words.start : words.goOn}
      </button>
    {:else if inTrial}
      {@const common = { view, litInterval, given, canRespond, onrespond: respond }}
      {#if view.form.kind === 'choice'}
        <ChoiceResponse form={view.form} {...common} bind:this={responder} />
      {:else if view.form.kind === 'scale'}
        <ScaleResponse form={view.form} {...common} bind:this={responder} />
      {:else if view.form.kind === 'typed'}
        <TypedResponse form={view.form} {...common} bind:this={responder} />
      {:else if view.form.kind === 'sequence' && view.form.options[0]?.length > 0}
        <SequenceResponse form={view.form} {...common} bind:this={responder} />
      {:else}
        <Lights count={view.intervals} lit={litInterval} />
      {/if}
    {/if}
  </div>
  <div class="row foot">
    {#if !fullScreen && !inTrial}
      <button dir="auto" onclick={enterFullScreen}>{words.fullScreen}</button>
    {/if}
    <progress class="grow" aria-label={words.progress} value={view.progress}></progress>
    <button dir="auto" class="stop" onclick={stop}>{words.stop}</button>
  </div>
</main>

<style>
  main {
    display: grid;
    grid-template: minmax(0, 1fr) minmax(min-content, 1.1fr) auto / minmax(0, 1fr);
    gap: 4vh;
    height: 100vh;
    padding: 4vh 5vw;
    font-size: 17px;
    user-select: none;
    /* Quick taps are answers, and must not zoom. Long instructions can still be scrolled. */
    touch-action: pan-y;
    -webkit-touch-callout: none;
    -webkit-tap-highlight-color: transparent;
  }
  /* Long instructions take the room of the answer buttons, and scroll if they need more. */
  .reading {
    grid-template-rows: minmax(0, auto) minmax(min-content, auto) min-content;
  }
  .tall {
    grid-template-rows: minmax(min-content, 1fr) minmax(min-content, auto) min-content;
    gap: 1.5vh;
    padding-block: 2vh;
  }

  .filling {
    grid-template-rows: minmax(0, 1fr) min-content;
  }
  h1 {
    align-self: end;
    max-width: 32em;
    max-height: 100%;
    margin-inline: auto;
    overflow: auto;
    font-size: clamp(20px, 4.4vh, 44px);
    font-weight: 500;
    text-align: center;
    white-space: pre-line;
    /* Each paragraph takes its own direction. */
    unicode-bidi: plaintext;
    touch-action: pan-y;
  }
  .right {
    color: var(--good);
  }
  .wrong {
    color: var(--bad);
  }
  .answers {
    text-align: center;
  }
  .go {
    padding: 0.6em 1.6em;
    font-size: 1.5em;
    white-space: normal;
  }
  .foot {
    align-self: end;
    gap: 24px;
  }
  progress {
    accent-color: var(--accent);
  }
  .foot button {
    min-height: 44px;
    padding: 8px 18px;
  }
  .stop {
    border: 2px solid var(--bad);
    color: var(--bad);
  }
</style>
