<!-- A visit in progress: its steps, and what the participant is doing now. -->
<script lang="ts">
  import type { Request } from '../../../shared/api/contract';
  import type { LiveVisit } from '../../../shared/api/study';
  import { nameOfVisit, type StudyDesign } from '../../../shared/model/study/orders';
  import { call } from '../../api';
  import { showListenerWindow } from '../../experiments/listener-window';
  import LivePanel from '../../experiments/LivePanel.svelte';
  import { app, attempt } from '../../state/app.svelte';
  import { participants } from '../../state/participants.svelte';
  import { STATES, titleOfStep } from './steps';

  const { visit, design }: { visit: LiveVisit; design: StudyDesign } = $props();
  const PHASE_LABELS: Record<LiveVisit['phase'], string> = {
    between: 'The next step is being prepared.',
    experiment: 'The next step is being prepared.',
    form: 'The participant is filling in a form.',
    text: 'The participant is reading a text.',
    paused: 'The visit is paused.',
    over: '',
  };
  const steps = $derived.by(() => {
    const all = participants.all.find(({ key }) => key === visit.participantKey)?.steps ?? [];
    return all.filter(({ visitId }) => nameOfVisit(design.study, visitId) === visit.visit);
  });
  const isPaused = $derived(visit.phase === 'paused');

  function send(action: Request<'run.control'>['action']): Promise<unknown> {
    return attempt(() => call('run.control', { action }));
  }

  async function pauseOrResume(event: MouseEvent & { currentTarget: HTMLElement }): Promise<void> {
    // The second click of a double click would take back the first.
    if (event.detail > 1) return;
    if (!isPaused) return void (await send('pause'));
    event.currentTarget.blur();
    await send('resume');
    await attempt(showListenerWindow);
  }
</script>

<section class="stack head" aria-label="Visit" data-uses-no-field>
  <h2>{visit.participant}: “{visit.visit}”{visit.simulated ? ' (rehearsal)' : ''}</h2>
  <ol class="row">
    {#each steps as step (step.key)}
      {@const isCurrent = step.key === visit.stepKey}
      <li
        class={['callout', !isCurrent && STATES[step.state].tone]}
        aria-current={isCurrent ? 'step' : undefined}
      >
        {isCurrent ? '▶' : STATES[step.state].sign}
        {titleOfStep(step, design)}
      </li>
    {/each}
  </ol>
</section>
{#if app.liveRun && app.liveRun.phase !== 'over'}
  <LivePanel live={app.liveRun} />
{:else}
  <section class="pane stack loose fills" aria-label="Step" data-uses-no-field>
    <div class="row">
      <b class="grow" role="status">{PHASE_LABELS[visit.phase]}</b>
      <button onclick={() => attempt(showListenerWindow)}>Listener’s window</button>
      <button class="primary" onclick={pauseOrResume}>{isPaused ? 'Resume' : 'Pause'}</button>
      <button title="The visit goes on later from this step" onclick={() => send('leave')}>
        Leave for later
      </button>
    </div>
    {#if visit.message}<p class="callout warning" role="alert">{visit.message}</p>{/if}
  </section>
{/if}

<style>
  .head {
    padding: 10px 12px;
    border-bottom: 1px solid var(--line);
  }
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    white-space: normal;
  }
  [aria-current] {
    outline: 2px solid var(--accent);
    font-weight: 600;
  }
</style>
