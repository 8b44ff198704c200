<!-- What needs a decision, whichever screen is open. -->
<script lang="ts">
  import { calibrationAgeDays } from '../../shared/model/rig';
  import { call } from '../api';
  import { formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { confirmed } from '../state/prompts';
  import { replaceSession } from './commands';
  import RateButton from './RateButton.svelte';

  let recoverable = $state.raw(app.startup.recoverable);
  let remindedOf: string | null = $state(null);
  const { rig, rigId } = $derived(app.rigState);
  const ageDays = $derived(rig && calibrationAgeDays(rig, new Date()));

  async function settle(step: () => Promise<boolean>): Promise<void> {
    if (await attempt(step)) recoverable = recoverable.slice(1);
  }

  async function forget(id: string): Promise<boolean> {
    if (!(await confirmed('Discard the unsaved work?', 'It cannot be brought back.', 'Discard'))) {
      return false;
    }
    await call('document.forget', { id });
    return true;
  }
</script>

{#if recoverable.length > 0}
  {@const { id, title, savedAt } = recoverable[0]}
  <div class="row warning">
    <span class="grow">Unsaved work on “{title}” was left on {formatDateTime(savedAt)}.</span>
    <button onclick={() => settle(() => replaceSession(() => call('document.recover', { id })))}>
      Recover
    </button>
    <button onclick={() => settle(() => forget(id))}>Discard</button>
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
{#if rig && ageDays !== null && ageDays >= rig.remindAfterDays && remindedOf !== rigId}
  <div class="row warning">
    <span class="grow">“{rig.name}” was calibrated {ageDays} days ago. Calibrate it again soon.</span>
    <button onclick={() => (remindedOf = rigId)}>Later</button>
  </div>
{/if}

<style>
  div {
    padding: 5px 12px;
    border-bottom: 1px solid var(--line);
  }
</style>
