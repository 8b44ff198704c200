<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { call, on } from '../api';
  import CompareScreen from '../compare/CompareScreen.svelte';
  import { submitFocusedField } from '../controls/typed-fields';
  import { watchDesignChanges } from '../experiments/design-notice.svelte';
  import ExperimentsScreen from '../experiments/ExperimentsScreen.svelte';
  import ResultsScreen from '../results/ResultsScreen.svelte';
  import RigScreen from '../rig/RigScreen.svelte';
  import { Calibration } from '../rig/calibration.svelte';
  import { app, attempt } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { card } from '../state/card.svelte';
  import { dialogs } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { participants } from '../state/participants.svelte';
  import { storedRuns } from '../state/stored-runs.svelte';
  import StimuliScreen from '../stimuli/StimuliScreen.svelte';
  import StudyScreen from '../study/StudyScreen.svelte';
  import Banners from './Banners.svelte';
  import { runCommand } from './commands';
  import { followRigRate } from './follow-rig-rate';
  import { dismissRefusals, onClick, onDrop, onKey, onPaste, onPointer } from './input';
  import { keepAwake } from './keep-awake';
  import Notices from './Notices.svelte';
  import RunBanners from './RunBanners.svelte';
  import TopBar from './TopBar.svelte';
  import TransportBar from './TransportBar.svelte';
  import { availableScreens } from './screens';
  import { noteKeystroke } from './undo';

  const screens = {
    Stimuli: StimuliScreen,
    Compare: CompareScreen,
    Experiments: ExperimentsScreen,
    Study: StudyScreen,
    Results: ResultsScreen,
    Rig: RigScreen,
  };
  const Screen = $derived(screens[app.screen]);
  $effect.pre(() => {
    if (!availableScreens().includes(app.screen)) app.screen = editor.isLocked ? 'Study' : 'Experiments';
  });

  audition.watch();
  card.watch();
  storedRuns.watch();
  participants.watch();
  watchDesignChanges();
  onMount(() => {
    const stopListening = on('command', ({ command, argument }) => void runCommand(command, argument));
    void attempt(() => call('app.ready', null));
    return stopListening;
  });

  const rigRateHz = $derived(app.rigState.rig?.sampleRateHz);
  $effect(() => {
    const sampleRateHz = rigRateHz;
    if (sampleRateHz) untrack(() => void attempt(() => followRigRate(sampleRateHz)));
  });

  // In Electron, the main process keeps the PC awake.
  const mustStayAwake = $derived(app.running && app.startup.host === 'browser');
  $effect(() => (mustStayAwake ? keepAwake() : undefined));

  function onbeforeunload(event: BeforeUnloadEvent): void {
    // Electron asks through its own close handler.
    if (app.startup.host !== 'browser' || app.disconnectReason) return;
    submitFocusedField();
    if (!editor.dirty && !app.running && !Calibration.hasUnkeptWork) return;
    audition.stop();
    void editor.sendDraft();
    event.preventDefault();
  }

  function allowFileDrop(event: DragEvent): void {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
  }
</script>

<svelte:head><title>{editor.dirty ? '• ' : ''}{editor.info.title} – Sweepbench</title></svelte:head>
<svelte:window
  onkeydowncapture={onKey}
  onpointerdowncapture={onPointer}
  onclickcapture={onClick}
  onchangecapture={dismissRefusals}
  oninputcapture={noteKeystroke}
  onpaste={onPaste}
  ondrop={onDrop}
  ondragover={allowFileDrop}
  {onbeforeunload}
/>

{#if app.disconnectReason}
  <main class="app"><h1 class="empty" role="alert">{app.disconnectReason}</h1></main>
{:else}
  <div class="app">
    <TopBar />
    <main aria-label={app.screen}>
      <Banners />
      <RunBanners />
      {#key editor.generation}<Screen />{/key}
    </main>
    <TransportBar />
  </div>
  <Notices />
  {#each dialogs.open as dialog (dialog)}<dialog.component {...dialog.props} />{/each}
{/if}

<style>
  .app,
  main {
    display: flex;
    flex-direction: column;
  }
  .app {
    min-width: 980px;
    height: 100vh;
  }
  main {
    flex: 1;
    min-height: 0;
  }
  h1 {
    font-size: 18px;
  }
</style>
