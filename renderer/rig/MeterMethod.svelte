<script lang="ts">
  import type { Rig } from '../../shared/model/rigs/rig';
  import NumberField from '../controls/NumberField.svelte';
  import { attempt, showInfo } from '../state/app.svelte';
  import { callAsking } from '../state/prompts';
  import type { Calibration } from './calibration.svelte';
  import { nextStepAfter } from './next-step';

  const { rig, calibration }: { rig: Rig; calibration: Calibration } = $props();
  /** A reading is valid only for the signal level at which it was typed. */
  let reading: { dbSpl: number; levelDbFs: number } | null = $state.raw(null);
  const readingDbSpl = $derived.by(() =>
    reading?.levelDbFs === calibration.levelDbFs ? reading.dbSpl : null,
  );

  function setReading(dbSpl: number | null): void {
    reading = dbSpl === null ? null : { dbSpl, levelDbFs: calibration.levelDbFs };
  }

  let keepButton: HTMLButtonElement;

  async function keep(dbSpl: number): Promise<void> {
    const { ear, levelDbFs } = calibration;
    const kept = await callAsking('calibration.reading', { ear, levelDbFs, readingDbSpl: dbSpl });
    if (!kept) return;
    reading = null;
    if (ear === 'left') calibration.selectEar('right');
    showInfo(
      `The ${ear} ear is calibrated. ${ear === 'left' ? 'Move the meter to the right ear.' : nextStepAfter(ear)}`,
    );
  }
</script>

<p>
  Play the tone, raise it until the meter reads well above the room’s noise, and type what the meter shows.
  Set the meter to Z weighting (unweighted).
</p>
<div>
  <button disabled={!calibration.headphonesOff} onclick={() => calibration.playTone(rig.referenceHz)}>
    Play the {rig.referenceHz} Hz tone in the {calibration.ear} ear
  </button>
</div>
<NumberField
  label="The meter reads"
  unit="dB SPL"
  blank=""
  value={readingDbSpl}
  onvalue={setReading}
  onenter={() => keepButton.focus()}
/>
<div>
  <button
    bind:this={keepButton}
    class="primary"
    disabled={readingDbSpl === null || !calibration.headphonesOff}
    onclick={() => attempt(() => keep(Number(readingDbSpl)))}
  >
    Keep for the {calibration.ear} ear
  </button>
</div>
