<script lang="ts">
  import { onDestroy } from 'svelte';
  import { checkLevelDbFs, type CheckResult } from '../../shared/api/calibration';
  import { microphoneFieldOf, type Rig } from '../../shared/model/rigs/rig';
  import { byEar, EARS, type Ear } from '../../shared/model/stimuli/stimulus';
  import { call } from '../api';
  import Notes from '../controls/Notes.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { capitalized, formatValue } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { callAsking } from '../state/prompts';
  import RigHistory from './RigHistory.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();
  const results: Partial<Record<Ear, CheckResult>> = $state({});
  /** The ear whose tone was played last. Only that one takes a reading. */
  let playedEar: Ear | null = $state(null);

  /** With no reading, the microphone does the check. */
  async function check(ear: Ear, readingDbSpl: number | null): Promise<void> {
    results[ear] = undefined;
    const checked = await callAsking('calibration.check', { ear, readingDbSpl, headphonesOff: true });
    results[ear] = checked?.response;
    playedEar = null;
  }

  async function playTone(ear: Ear): Promise<void> {
    const levelDbFs = checkLevelDbFs(rig, ear);
    const levels = byEar((side) => (side === ear ? levelDbFs : null));
    app.calibrationLevels = levels;
    playedEar = ear;
    results[ear] = undefined;
    await attempt(() =>
      call('calibration.tone', { ear, levelDbFs, frequencyHz: rig.referenceHz, headphonesOff: true }),
    );
    if (app.calibrationLevels === levels) app.calibrationLevels = null;
  }

  onDestroy(() => {
    if (app.calibrationLevels && app.playing) audition.stop();
  });
</script>

<div class="columns">
  <div class="stack loose">
    <div class="stack">
      <h3>Daily check</h3>
      <p>
        With the headphones on the coupler, compare today with the stored calibration. If a check fails, the
        rig counts as uncalibrated until one passes.
      </p>
    </div>
    {#each EARS as ear (ear)}
      {@const { fullScaleDbSpl, doubt } = rig[ear]}
      {@const result = results[ear]}
      <div class="stack" role="group" aria-label="{capitalized(ear)} ear">
        {#if fullScaleDbSpl === undefined}
          <p class="muted">The {ear} ear is not calibrated yet.</p>
        {:else}
          {#if rig[microphoneFieldOf(rig, ear)]?.fullScaleDbSpl !== undefined}
            <div>
              <button disabled={app.playing !== null} onclick={() => attempt(() => check(ear, null))}>
                Nobody is wearing the headphones: check the {ear} ear
              </button>
            </div>
          {/if}
          <div class="row wraps">
            <button onclick={() => playTone(ear)}>
              Nobody is wearing the headphones: play the {ear} ear’s tone
            </button>
            <span class="muted">
              A meter should read {formatValue(checkLevelDbFs(rig, ear) + fullScaleDbSpl)} dB SPL.
            </span>
          </div>
          {#if playedEar === ear}
            <NumberField
              submitOnLeave
              label="The meter reads"
              unit="dB SPL"
              blank="type it, then Enter"
              value={null}
              onvalue={(db) => db !== null && check(ear, db)}
            />
          {/if}
        {/if}
        {#if result}
          <p class="callout {result.passed ? 'good' : 'error'}" role="status">{result.message}</p>
        {:else if doubt}
          <p class="callout {doubt.kind === 'failed' ? 'error' : 'warning'}">{doubt.reason}</p>
        {/if}
      </div>
    {/each}
    <Notes
      submitOnLeave
      label="Operator’s notes"
      rows={5}
      placeholder="Who calibrated it, headphones, coupler, meter, volume settings"
      value={rig.notes}
      onvalue={(notes) => attempt(() => reviseRig({ notes }))}
    />
  </div>
  <RigHistory {rig} />
</div>

<style>
  .wraps {
    flex-wrap: wrap;
  }
  button {
    max-width: 100%;
    height: auto;
    white-space: normal;
    text-align: left;
  }
</style>
