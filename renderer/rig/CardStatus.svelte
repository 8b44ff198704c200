<!-- The present state of the rig's sound card: its sample format, noise floor and Windows volume. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { FORMAT_NAMES, noiseFloorDbFs, noiseFloorDbSpl } from '../../shared/model/rigs/card-info';
  import { describeDevice, mayBeRenamed, outputsNamed } from '../../shared/model/rigs/devices';
  import { isAnyEarCalibrated, type Device, type Rig } from '../../shared/model/rigs/rig';
  import { describeVolume, volumeProblem } from '../../shared/model/rigs/windows-volume';
  import { call } from '../api';
  import { formatValue } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { card } from '../state/card.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { confirmedDespiteRisk } from '../state/prompts';
  import { deviceIdOf } from './revise';
  import SameNameCards from './SameNameCards.svelte';

  const { rig, devices = [], onscan }: { rig: Rig; devices?: Device[]; onscan(): void } = $props();

  // Inspecting the card is slow, so it is repeated only for these settings, and not for every change to the rig.
  const settings = $derived(
    JSON.stringify([rig.device, rig.exclusive, rig.cardBits, rig.sampleRateHz, rig.windowsVolume]),
  );
  const cardNumber = $derived(card.presence?.cardNumber);
  const running = $derived(app.running);
  const inspection = latestResponse(
    'rig.inspect',
    () => (running ? undefined : { sampleRateHz: untrack(() => editor.session.sampleRateHz) }),
    () => [settings, devices, app.playing, cardNumber],
  );
  const info = $derived(inspection.value);
  const volumeWarning = $derived(info && volumeProblem(rig.windowsVolume ?? null, info.windowsVolume));
  const outputs = $derived(devices.filter((device) => device.outputChannels > 0));
  const matching = $derived(outputsNamed(devices, rig.device));
  const isMissing = $derived(matching.length === 0);
  const renamed = $derived(isMissing ? outputs.filter((device) => mayBeRenamed(rig.device, device)) : []);

  async function followRenamedCard(device: Device): Promise<void> {
    const question = `Is ${describeDevice(device)} the same card?`;
    const detail =
      'Its calibration is kept. A second card of the same model would get this name too, and could be much louder. Run the daily check afterwards.';
    if (await confirmedDespiteRisk(question, detail, 'It is the same card')) {
      await call('rig.followRenamedCard', { device: deviceIdOf(device) });
    }
  }

  async function clearCalibration(): Promise<void> {
    const detail = 'You can then calibrate at the present volume. The history keeps the old levels.';
    if (await confirmedDespiteRisk('Clear the calibration of both ears?', detail, 'Clear')) {
      await call('rig.clearCalibration', null);
    }
  }
</script>

<div class="stack" role="group" aria-label="The card now" aria-busy={inspection.pending}>
  {#if matching.length > 1}<SameNameCards cards={matching} />{/if}
  {#if info}
    {@const floorDbSpl = noiseFloorDbSpl(info.sampleFormat, rig)}
    <p>
      {info.formatIsKnown ? 'The card takes' : 'The card does not report its format, and is sent'}
      <b>{FORMAT_NAMES[info.sampleFormat]}</b>{info.sampleFormat === 'float32' ? '' : ', with dither'}. That
      puts the noise floor at
      {#if floorDbSpl === null}
        <b>{formatValue(noiseFloorDbFs(info.sampleFormat), 0)} dBFS</b>,
      {:else}
        <b>{formatValue(floorDbSpl, 0)} dB SPL</b>,
      {/if}
      before the card’s own noise.
      {#if info.windowsVolume}The Windows volume is <b>{describeVolume(info.windowsVolume)}</b>.{/if}
    </p>
    {#if volumeWarning}
      <div class="callout error row">
        <span class="grow">{volumeWarning}</span>
        <button onclick={onscan}>Check again</button>
        <button onclick={() => attempt(clearCalibration)}>Clear the calibration…</button>
      </div>
    {:else if info.windowsVolume && !rig.windowsVolume && isAnyEarCalibrated(rig)}
      <p class="callout flowing warning">
        The Windows volume was not stored with this calibration, so Sweepbench cannot detect a change.
        Calibrate again to store it.
      </p>
    {/if}
  {:else if matching.length > 1 && !cardNumber}
    <p class="muted">Nothing is played until a card is chosen.</p>
  {:else if inspection.problem}
    <div class="callout error row">
      <span class="grow">{inspection.problem.message}</span>
      {#each renamed as device (device)}
        <button onclick={() => attempt(() => followRenamedCard(device))}>Use {device.name}…</button>
      {/each}
      <button onclick={onscan}>Check again</button>
    </div>
  {:else}
    <p class="muted">{running ? 'A run is using the card.' : 'Checking the card…'}</p>
  {/if}
</div>

<style>
  button {
    flex: none;
  }
</style>
