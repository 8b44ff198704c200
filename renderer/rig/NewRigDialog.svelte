<script lang="ts">
  import type { Request } from '../../shared/api';
  import { describeDevice } from '../../shared/devices';
  import type { Device } from '../../shared/rig';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { sampleRateChoices } from '../format';
  import { app } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { latest } from '../state/latest.svelte';
  import DeviceWarnings from './DeviceWarnings.svelte';
  import { idOf } from './revise';

  const { done }: DialogProps<Request<'rig.create'>> = $props();
  const scan = latest('rig.devices', () => null);
  const cards = $derived((scan.value?.devices ?? []).filter((each) => each.outputChannels >= 2));
  let name = $state(`Booth ${app.bench.rigs.length + 1}`);
  let device: Device | undefined = $state.raw();
  let sampleRateHz = $state(48_000);
</script>

<Dialog
  title="Add a rig"
  widthPx={560}
  accept={{
    label: 'Add',
    disabled: !device || !name,
    action: () => device && done({ name, device: idOf(device), sampleRateHz }),
  }}
  oncancel={() => done(null)}
>
  <div class="stack">
    <TextField label="Name" value={name} onvalue={(text) => (name = text)} />
    <SelectField
      label="Sound card"
      placeholder={scan.pending ? 'Looking…' : 'Choose…'}
      error={scan.value && cards.length === 0
        ? (scan.value.problem?.message ?? 'No sound card was found. Plug one in, and try again.')
        : null}
      value={device}
      choices={cards.map((card) => [card, describeDevice(card)] as const)}
      onvalue={(card) => ([device, sampleRateHz] = [card, card.defaultSampleRateHz])}
    />
    <SelectField
      label="Sample rate"
      hint="The rate that the card itself is set to. At any other, some systems resample without a word."
      value={sampleRateHz}
      choices={sampleRateChoices(sampleRateHz)}
      onvalue={(hz) => (sampleRateHz = hz)}
    />
    {#if device}<DeviceWarnings {device} />{/if}
  </div>
</Dialog>
