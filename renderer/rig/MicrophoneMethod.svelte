<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { Measurement } from '../../shared/api/calibration';
  import type { Device, Rig } from '../../shared/model/rig';
  import { messageOf } from '../../shared/util/refusal';
  import { call } from '../api';
  import Check from '../controls/Check.svelte';
  import FieldRow from '../controls/FieldRow.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { formatValue } from '../format';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import type { Calibration } from './calibration.svelte';
  import MicrophoneSetup from './MicrophoneSetup.svelte';

  const { rig, devices, calibration }: { rig: Rig; devices?: Device[]; calibration: Calibration } = $props();
  let lowHz = $state(100);
  const sampleRateHz = untrack(() => rig.sampleRateHz ?? 48_000);
  let highHz = $state(Math.min(16_000, Math.floor(0.44 * sampleRateHz)));
  let usePhase = $state(true);
  let measurement: Measurement | null = $state.raw(null);
  let error: string | null = $state(null);

  function showMeasurement(next: Measurement | null): void {
    measurement = next;
    calibration.candidate = next?.points ?? null;
  }
  onDestroy(() => showMeasurement(null));

  async function measure(): Promise<void> {
    error = null;
    showMeasurement(null);
    try {
      const result = await call('calibration.measure', { ...calibration.signal, lowHz, highHz });
      showMeasurement(result);
    } catch (problem) {
      error = messageOf(problem);
    }
  }

  async function keep(): Promise<void> {
    await call('calibration.accept', { usePhase });
    showInfo(`The ${calibration.ear} ear’s response is kept.`);
    showMeasurement(null);
  }
</script>

<MicrophoneSetup {rig} {devices} {calibration} />
{#if rig.microphone}
  <h3>Measurement</h3>
  <FieldRow>
    <NumberField label="From" unit="Hz" step={10} value={lowHz} onvalue={(hz) => (lowHz = hz)} />
    <NumberField label="To" unit="Hz" step={1000} value={highHz} onvalue={(hz) => (highHz = hz)} />
  </FieldRow>
  <div class="row">
    <button
      class:primary={!measurement}
      disabled={!calibration.headphonesOff || app.playing !== null}
      onclick={measure}
    >
      Measure the {calibration.ear} ear
    </button>
  </div>
  {#if error}<p class="callout error" role="alert">{error}</p>{/if}
  {#if measurement}
    <p class="callout good" role="status">
      Linear to {formatValue(measurement.nonlinearityDb, 2)} dB between {formatValue(measurement.levelDbFs)} and
      {formatValue(measurement.levelDbFs - 10)} dBFS.
      {measurement.fullScaleDbSpl === null
        ? 'With no microphone sensitivity, the level needs a meter reading.'
        : `Full scale is ${formatValue(measurement.fullScaleDbSpl, 2)} dB SPL.`}
    </p>
    <div class="row">
      <button class="primary" onclick={() => attempt(keep)}>Keep for the {calibration.ear} ear</button>
      <Check label="Correct the phase too" value={usePhase} onvalue={(value) => (usePhase = value)} />
    </div>
  {/if}
{/if}
