<script lang="ts">
  import {
    microphoneFieldOf,
    ONE_PASCAL_DB_SPL,
    type Device,
    type Microphone,
    type Rig,
  } from '../../shared/model/rigs/rig';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { formatDateTime, formatValue } from '../format';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { callAsking, chooseFile } from '../state/prompts';
  import type { Calibration } from './calibration.svelte';
  import { CurveReading } from './curve-reading.svelte';
  import CurveQuestions from './CurveQuestions.svelte';
  import { deviceMenu, deviceIdOf, reviseRig } from './revise';

  const { rig, devices, calibration }: { rig: Rig; devices?: Device[]; calibration: Calibration } = $props();
  const FILE_EXTENSIONS = ['txt', 'cal', 'frd', 'csv'];
  const field = $derived(microphoneFieldOf(rig, calibration.ear));
  const microphone = $derived(rig[field]);
  const inputs = $derived(
    devices?.filter((device) => device.inputChannels > 0 && device.hostApi === rig.device.hostApi),
  );
  const reading = new CurveReading(() => calibration);
  const calibratorDbSpl = $derived(
    calibration.calibratorDbSpl ??
      microphone?.calibratorDbSpl ??
      rig.microphone?.calibratorDbSpl ??
      ONE_PASCAL_DB_SPL,
  );

  /** The input level that a sound of ONE_PASCAL_DB_SPL produces. Null if it is not known. */
  const sensitivityDbFs = $derived.by(() => {
    if (microphone?.fullScaleDbSpl === undefined) return null;
    return Number((ONE_PASCAL_DB_SPL - microphone.fullScaleDbSpl).toFixed(3));
  });

  function set(change: Partial<Microphone>): Promise<boolean> {
    return reviseRig({ [field]: { channel: 1, ...microphone, ...change } });
  }

  function setOwnMicrophones(isOwn: boolean): Promise<boolean> {
    const { device, channel } = rig.microphone as Microphone;
    return reviseRig({ rightMicrophone: isOwn ? { device, channel: channel + 1 } : null });
  }

  async function measureCalibrator(): Promise<void> {
    const kept = await callAsking('calibration.calibrator', {
      ear: calibration.ear,
      levelDbSpl: calibratorDbSpl,
    });
    if (!kept) return;
    showInfo(
      `Recorded the calibrator at ${formatValue(kept.response.frequencyHz, 0)} Hz. The sensitivity is set.`,
    );
  }

  async function chooseCorrectionFile(): Promise<void> {
    const path = await chooseFile('open', 'Choose the microphone’s correction file', FILE_EXTENSIONS);
    if (path !== null) reading.read({ path });
  }

  async function keep(points: Microphone['response'] | null): Promise<void> {
    const kept = await callAsking('calibration.microphoneCurve', {
      ear: calibration.ear,
      points: points ?? null,
    });
    if (kept) reading.read(undefined);
  }
</script>

<SelectField
  label="Microphone input"
  {...deviceMenu(inputs, microphone?.device)}
  onvalue={(device) => set({ device: deviceIdOf(device), fullScaleDbSpl: undefined })}
/>
{#if microphone}
  <SelectField
    label="It measures"
    value={rig.rightMicrophone !== undefined}
    choices={[
      [false, 'Each ear in turn'],
      [true, `The ${calibration.ear} ear only, as in a head simulator`],
    ] as const}
    onvalue={setOwnMicrophones}
  />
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
        onvalue={(db) => (calibration.calibratorDbSpl = db)}
      />
    </div>
    <button disabled={app.playing !== null} onclick={() => attempt(measureCalibrator)}>Record it</button>
  </div>
  <p class="muted">
    {#if microphone.calibratedAt}The sensitivity is from {formatDateTime(microphone.calibratedAt)}.{/if}
    It holds only at the present input gain. If the gain may have changed, record the calibrator again.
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
