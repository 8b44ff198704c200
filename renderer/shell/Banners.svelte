<!-- Warnings that need a decision from the user. They are shown on every screen. -->
<script lang="ts">
  import { calibrationAgeDays, doubtAbout } from '../../shared/model/rigs/rig';
  import { call } from '../api';
  import { formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { confirmed } from '../state/prompts';
  import { replaceSession } from './commands';
  import RateButton from './RateButton.svelte';

  let recoverable = $state.raw(app.startup.recoverable);
  let postponedRigId: string | null = $state(null);
  const { rig, rigId } = $derived(app.rigState);
  const doubt = $derived(doubtAbout(rig));
  const ageDays = $derived(rig && calibrationAgeDays(rig, new Date()));

  /** Runs an action on the first unsaved draft. If the action returns true, the next draft is offered. */
  async function handleDraft(action: () => Promise<boolean>): Promise<void> {
    const isHandled = await attempt(action);
    if (isHandled) recoverable = recoverable.slice(1);
  }

  function recover(id: string): Promise<boolean> {
    return replaceSession(() => call('document.recover', { id }));
  }

  async function discard(id: string): Promise<boolean> {
    const agreed = await confirmed(
      'Discard the unsaved work?',
      'You cannot recover it afterwards.',
      'Discard',
    );
    if (!agreed) return false;
    await call('document.forget', { id });
    return true;
  }
</script>

{#if recoverable.length > 0}
  {@const { id, title, savedAt } = recoverable[0]}
  <div class="row warning">
    <span class="grow">Unsaved work on “{title}” was left on {formatDateTime(savedAt)}.</span>
    <button onclick={() => handleDraft(() => recover(id))}> Recover </button>
    <button onclick={() => handleDraft(() => discard(id))}>Discard</button>
  </div>
{/if}
{#if rig?.sampleRateHz && rig.sampleRateHz !== editor.session.sampleRateHz}
  <div class="row warning">
    <span class="grow">
      “{rig.name}” runs at {rig.sampleRateHz / 1000} kHz, so it cannot play this session at {editor.session
        .sampleRateHz / 1000} kHz.
    </span>
    <RateButton sampleRateHz={rig.sampleRateHz} />
  </div>
{/if}
{#if rig && doubt}
  <div class="row {doubt.kind === 'failed' ? 'error' : 'warning'}" role="alert">
    <span class="grow">
      {doubt.reason} Until “{rig.name}” passes the daily check, it runs no listener and plays only quietly.
    </span>
    {#if app.screen !== 'Rig'}<button data-uses-no-field onclick={() => (app.screen = 'Rig')}>
        Check the rig
      </button>{/if}
  </div>
{/if}
{#if rig && ageDays !== null && ageDays >= rig.remindAfterDays && postponedRigId !== rigId}
  <div class="row warning">
    <span class="grow">“{rig.name}” was calibrated {ageDays} days ago. Calibrate it again soon.</span>
    <button onclick={() => (postponedRigId = rigId)}>Later</button>
  </div>
{/if}

<style>
  div {
    padding: 5px 12px;
    border-bottom: 1px solid var(--line);
  }
</style>
