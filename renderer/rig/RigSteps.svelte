<script lang="ts">
  import { untrack } from 'svelte';
  import { doubtAbout, type Device, type Rig } from '../../shared/model/rigs/rig';
  import Segmented from '../controls/Segmented.svelte';
  import { app } from '../state/app.svelte';
  import CalibrateStep from './CalibrateStep.svelte';
  import CardStatus from './CardStatus.svelte';
  import CardStep from './CardStep.svelte';
  import CheckStep from './CheckStep.svelte';
  import LimitsStep from './LimitsStep.svelte';
  import ThresholdsStep from './ThresholdsStep.svelte';

  const { rig, devices, onscan }: { rig: Rig; devices?: Device[]; onscan(): void } = $props();
  const STEPS = ['1  Card and channels', '2  Calibrate', '3  Limits', '4  Daily check and history', 'dB HL'];
  const CHECK_STEP = 3;
  const isInDoubt = $derived(doubtAbout(rig) !== undefined);
  let step = $state(untrack(() => (app.calibrated || isInDoubt ? CHECK_STEP : 0)));
</script>

<section class="pane stack loose" aria-label="Rig settings">
  <div class="row">
    <Segmented
      label="Steps"
      value={step}
      choices={STEPS.map((label, i) => [i, label] as const)}
      onvalue={(value) => (step = value)}
    />
    <span class="grow muted note">Changes are saved at once.</span>
    {#if step < CHECK_STEP}<button onclick={() => step++}>Next step</button>{/if}
  </div>
  <CardStatus {rig} {devices} {onscan} />
  {#if step === 0}
    <CardStep {rig} {devices} {onscan} />
  {:else if step === 1}
    <CalibrateStep {rig} {devices} />
  {:else if step === 2}
    <LimitsStep {rig} />
  {:else if step === CHECK_STEP}
    <CheckStep {rig} />
  {:else}
    <ThresholdsStep {rig} />
  {/if}
</section>

<style>
  .note {
    font-size: 12px;
    text-align: right;
  }
</style>
