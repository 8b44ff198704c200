<script lang="ts">
  import type { Measurement } from '../../shared/api/calibration';
  import { microphoneFieldOf, type Device, type Rig } from '../../shared/model/rigs/rig';
  import { messageOf } from '../../shared/util/refusal';
  import Check from '../controls/Check.svelte';
  import FieldRow from '../controls/FieldRow.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { formatValue } from '../format';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { callAsking } from '../state/prompts';
  import type { Calibration } from './calibration.svelte';
  import MicrophoneSetup from './MicrophoneSetup.svelte';
  import { nextStepAfter } from './next-step';

  const { rig, devices, calibration }: { rig: Rig; devices?: Device[]; calibration: Calibration } = $props();
  const microphone = $derived(rig[microphoneFieldOf(rig, calibration.ear)]);
  /** A measurement is shown, and can be kept, only while all this is as it was when it was made. */
  const setupKey = $derived(
    JSON.stringify([microphone, calibration.ear, calibration.lowHz, calibration.highHz]),
  );
  const { measured } = $derived(calibration);
  const measurement = $derived.by(() => (measured?.setupKey === setupKey ? measured.measurement : null));
  let error: string | null = $state(null);

  $effect(() => {
    if (!measurement) return;
    calibration.candidate = measurement.points;
    return () => (calibration.candidate = null);
  });

  async function measure(): Promise<void> {
    const { lowHz, highHz } = calibration;
    const keyAtStart = setupKey;
    error = null;
    calibration.measured = null;
    try {
      const result = await callAsking('calibration.measure', { ...calibration.signal, lowHz, highHz });
      calibration.measured = result && { measurement: result.response, setupKey: keyAtStart };
    } catch (problem) {
      error = messageOf(problem);
    }
  }

  function summaryOf({ nonlinearityDb, levelDbFs, fullScaleDbSpl }: Measurement): string {
    const levels = `${formatValue(levelDbFs)} and ${formatValue(levelDbFs - 10)} dBFS`;
    const level =
      fullScaleDbSpl === null
        ? 'With no microphone sensitivity, the level needs a meter reading.'
        : `Full scale is ${formatValue(fullScaleDbSpl, 2)} dB SPL.`;
    return `Linear to ${formatValue(nonlinearityDb, 2)} dB between ${levels}. ${level}`;
  }

  async function keep({ ear, fullScaleDbSpl }: Measurement): Promise<void> {
    const kept = await callAsking('calibration.accept', { usePhase: calibration.usePhase });
    if (!kept) return;
    showInfo(
      `The ${ear} ear’s ${fullScaleDbSpl === null ? 'response is' : 'response and level are'} kept. ${nextStepAfter(ear)}`,
    );
    calibration.measured = null;
  }
</script>

<MicrophoneSetup {rig} {devices} {calibration} />
{#if microphone}
  <h3>Measurement</h3>
  <FieldRow>
    <NumberField
      label="From"
      unit="Hz"
      step={10}
      value={calibration.lowHz}
      onvalue={(hz) => (calibration.lowHz = hz)}
    />
    <NumberField
      label="To"
      unit="Hz"
      step={1000}
      value={calibration.highHz}
      onvalue={(hz) => (calibration.highHz = hz)}
    />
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
    <p class="callout good" role="status">{summaryOf(measurement)}</p>
    <div class="row" {@attach (row) => row.scrollIntoView({ block: 'nearest' })}>
      <button class="primary" onclick={() => attempt(() => keep(measurement))}>
        Keep for the {calibration.ear} ear
      </button>
      <Check
        label="Correct the phase too"
        value={calibration.usePhase}
        onvalue={(value) => (calibration.usePhase = value)}
      />
    </div>
  {/if}
{/if}
