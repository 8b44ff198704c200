<script lang="ts">
  import type { Device, Microphone, Rig } from '../../shared/model/rig';
  import { call } from '../api';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { formatValue } from '../format';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { chooseFile } from '../state/prompts';
  import type { Calibration } from './calibration.svelte';
  import { CurveReading } from './curve-reading.svelte';
  import CurveQuestions from './CurveQuestions.svelte';
  import { deviceMenu, deviceIdOf, reviseRig } from './revise';

  const { rig, devices, calibration }: { rig: Rig; devices?: Device[]; calibration: Calibration } = $props();
  /** One pascal, the level at which sensitivities are stated. */
  const ONE_PASCAL_DB_SPL = 94;
  const FILE_EXTENSIONS = ['txt', 'cal', 'frd', 'csv'];
  const { microphone } = $derived(rig);
  const inputs = $derived(
    devices?.filter((device) => device.inputChannels > 0 && device.hostApi === rig.device.hostApi),
  );
  const reading = new CurveReading(() => calibration);
  let calibratorDbSpl = $state(ONE_PASCAL_DB_SPL);

  /** The input level that a sound of ONE_PASCAL_DB_SPL produces. Null if it is not known. */
  const sensitivityDbFs = $derived.by(() => {
    if (microphone?.fullScaleDbSpl === undefined) return null;
    return Number((ONE_PASCAL_DB_SPL - microphone.fullScaleDbSpl).toFixed(3));
  });

  function set(change: Partial<Microphone>): Promise<void> {
    return reviseRig(rig, { microphone: { ...(microphone as Microphone), ...change } });
  }

  async function measureCalibrator(): Promise<void> {
    const { frequencyHz } = await call('calibration.calibrator', { levelDbSpl: calibratorDbSpl });
    showInfo(`Recorded the calibrator at ${formatValue(frequencyHz, 0)} Hz. The sensitivity is set.`);
  }

  async function chooseCorrectionFile(): Promise<void> {
    const path = await chooseFile('open', 'Choose the microphone’s correction file', FILE_EXTENSIONS);
    if (path !== null) reading.read({ path });
  }

  async function keep(points: Microphone['response'] | null): Promise<void> {
    await call('calibration.microphoneCurve', { points: points ?? null });
    reading.read(undefined);
  }
</script>

<SelectField
  label="Microphone input"
  {...deviceMenu(inputs, microphone?.device)}
  onvalue={(device) => reviseRig(rig, { microphone: { device: deviceIdOf(device), channel: 1 } })}
/>
{#if microphone}
  <NumberField
    submitOnLeave
    label="Input channel"
    unit=" "
    value={microphone.channel}
    onvalue={(channel) => set({ channel, fullScaleDbSpl: undefined })}
  />
  <NumberField
    submitOnLeave
    label="{ONE_PASCAL_DB_SPL} dB SPL gives"
    unit="dBFS"
    blank="unknown"
    value={sensitivityDbFs}
    onvalue={(dbFs) => set({ fullScaleDbSpl: dbFs === null ? undefined : ONE_PASCAL_DB_SPL - dbFs })}
  />
  <div class="row">
    <div class="grow">
      <NumberField
        label="Or a calibrator at"
        unit="dB SPL"
        value={calibratorDbSpl}
        onvalue={(db) => (calibratorDbSpl = db)}
      />
    </div>
    <button disabled={app.playing !== null} onclick={() => attempt(measureCalibrator)}>Record it</button>
  </div>
  <p class="muted">
    This holds only at the present input gain. If the gain may have changed, record the calibrator again.
  </p>
  <Field label="Correction file">
    <span class="grow clip">
      {reading.name || (microphone.response ? `${microphone.response.length} points` : 'None')}
    </span>
    {#if reading.curve}
      <button
        class="primary"
        disabled={!reading.isReady}
        onclick={() => attempt(() => keep(reading.curve?.points))}
      >
        Use this curve
      </button>
    {:else if microphone.response}
      <button onclick={() => attempt(() => keep(null))}>Remove</button>
    {/if}
    <button onclick={() => attempt(chooseCorrectionFile)}>Choose…</button>
  </Field>
  <CurveQuestions {reading} />
{/if}
