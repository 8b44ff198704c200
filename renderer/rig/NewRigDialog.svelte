<script lang="ts">
  import type { Request } from '../../shared/api/contract';
  import { describeDevice } from '../../shared/model/rigs/devices';
  import { WASAPI } from '../../shared/model/rigs/host-apis';
  import type { Device } from '../../shared/model/rigs/rig';
  import { freeName, namesOf, requireFreeName } from '../../shared/model/session-edits';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { sampleRateChoices } from '../format';
  import { app } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import DeviceWarnings from './DeviceWarnings.svelte';
  import { deviceIdOf } from './revise';
  import WasapiMode from './WasapiMode.svelte';

  const { done }: DialogProps<Request<'rig.create'>> = $props();
  const scan = latestResponse('rig.devices', () => null);
  /** The stereo outputs, with the WASAPI ones first. */
  const cards = $derived.by(() => {
    const stereoDevices = (scan.value?.devices ?? []).filter((each) => each.outputChannels >= 2);
    return stereoDevices.toSorted((a, b) => Number(b.hostApi === WASAPI) - Number(a.hostApi === WASAPI));
  });
  const scanError = $derived.by(() => {
    if (!scan.value || cards.length > 0) return null;
    return scan.value.problem?.message ?? 'No sound card was found. Plug one in, and try again.';
  });
  let name = $state(freeName(`Booth ${app.rigState.rigs.length + 1}`, namesOf(app.rigState.rigs)));
  let device: Device | undefined = $state.raw();
  let chosenRateHz: number | undefined = $state();
  let wantsExclusive = $state(true);
  const sampleRateHz = $derived(chosenRateHz ?? device?.systemRateHz ?? 48_000);
  const exclusive = $derived(device?.hostApi === WASAPI ? wantsExclusive : undefined);

  function rateHint(card: Device | undefined): string {
    if (!card) return 'The rate that the card itself is set to.';
    if (card.systemRateHz !== null) return `The system runs this card at ${card.systemRateHz / 1000} kHz.`;
    return 'This card does not report its rate, so check it in the card’s own settings. If the two rates differ, some systems resample without a warning.';
  }

  function setName(text: string): void {
    requireFreeName(text, app.rigState.rigs);
    name = text;
  }

  function accept(): void {
    if (device) done({ name, device: deviceIdOf(device), sampleRateHz, exclusive });
  }
</script>

<Dialog
  title="Add a rig"
  widthPx={560}
  accept={{
    label: 'Add',
    disabled: !device,
    action: accept,
  }}
  oncancel={() => done(null)}
>
  <div class="stack">
    <TextField label="Name" value={name} onvalue={setName} />
    <SelectField
      label="Sound card"
      placeholder={scan.pending ? 'Looking…' : 'Choose…'}
      error={scanError}
      value={device}
      choices={cards.map((card) => [card, describeDevice(card)] as const)}
      onvalue={(card) => (device = card)}
    />
    {#if exclusive !== undefined}<WasapiMode
        value={exclusive}
        onvalue={(value) => (wantsExclusive = value)}
      />{/if}
    <SelectField
      label="Sample rate"
      hint={rateHint(device)}
      value={sampleRateHz}
      choices={sampleRateChoices(sampleRateHz)}
      onvalue={(hz) => (chosenRateHz = hz)}
    />
    {#if device}<DeviceWarnings {device} exclusive={exclusive === true} />{/if}
  </div>
</Dialog>
