<script lang="ts">
  import { onDestroy } from 'svelte';
  import { checkLevelDbFs, type CheckResult } from '../../shared/api/calibration';
  import type { Rig } from '../../shared/model/rig';
  import { byEar, EARS, type Ear } from '../../shared/model/stimulus';
  import { call } from '../api';
  import Notes from '../controls/Notes.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { capitalized, formatValue, formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();
  const hasMicrophone = $derived(rig.microphone?.fullScaleDbSpl !== undefined);
  const results: Partial<Record<Ear, CheckResult>> = $state({});

  async function check(ear: Ear, readingDbSpl: number | null): Promise<void> {
    results[ear] = undefined;
    results[ear] = await attempt(() => call('calibration.check', { ear, readingDbSpl, headphonesOff: true }));
  }

  async function playTone(ear: Ear): Promise<void> {
    const levelDbFs = checkLevelDbFs(rig, ear);
    const levels = byEar((side) => (side === ear ? levelDbFs : null));
    app.calibrationLevels = levels;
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
        With the headphones on the coupler, compare today with the stored calibration. A check is logged, and
        changes nothing.
      </p>
    </div>
    {#each EARS as ear (ear)}
      {@const { fullScaleDbSpl } = rig[ear]}
      {@const result = results[ear]}
      <div class="stack" role="group" aria-label="{capitalized(ear)} ear">
        {#if fullScaleDbSpl === undefined}
          <p class="muted">The {ear} ear is not calibrated yet.</p>
        {:else if hasMicrophone}
          <div>
            <button disabled={app.playing !== null} onclick={() => check(ear, null)}>
              Nobody is wearing the headphones: check the {ear} ear
            </button>
          </div>
        {:else}
          <div class="row">
            <button onclick={() => playTone(ear)}>
              Nobody is wearing the headphones: play the {ear} ear’s tone
            </button>
            <span class="muted">
              It should read {formatValue(checkLevelDbFs(rig, ear) + fullScaleDbSpl)} dB SPL.
            </span>
          </div>
          <NumberField
            submitOnLeave
            label="The meter reads"
            unit="dB SPL"
            blank="type it, then Enter"
            value={null}
            onvalue={(db) => db !== null && check(ear, db)}
          />
        {/if}
        {#if result}<p class="callout {result.passed ? 'good' : 'error'}" role="status">
            {result.message}
          </p>{/if}
      </div>
    {/each}
    <Notes
      submitOnLeave
      label="Operator’s notes"
      rows={5}
      placeholder="Who calibrated it, headphones, coupler, meter, volume settings"
      value={rig.notes}
      onvalue={(notes) => attempt(() => reviseRig(rig, { notes }))}
    />
  </div>
  <div class="stack">
    <h3>History</h3>
    {#each rig.history.slice(-200).reverse() as { at, event }, i (i)}
      <p><span class="muted">{formatDateTime(at)}</span> {event}</p>
    {:else}
      <p class="muted">Nothing is logged yet.</p>
    {/each}
  </div>
</div>
