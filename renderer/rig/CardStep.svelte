<script lang="ts">
  import { mayPassMixer } from '../../shared/model/rigs/devices';
  import { hostApiOf, WASAPI } from '../../shared/model/rigs/host-apis';
  import type { Device, Rig } from '../../shared/model/rigs/rig';
  import { EARS, otherEarOf } from '../../shared/model/stimuli/stimulus';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { capitalized, sampleRateChoices } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { confirmed } from '../state/prompts';
  import BufferSetting from './BufferSetting.svelte';
  import DeviceWarnings from './DeviceWarnings.svelte';
  import ListenerDisplay from './ListenerDisplay.svelte';
  import TriggerFields from './TriggerFields.svelte';
  import { deviceMenu, deviceIdOf, reviseRig } from './revise';
  import WasapiMode from './WasapiMode.svelte';

  const { rig, devices, onscan }: { rig: Rig; devices?: Device[]; onscan(): void } = $props();
  const MAX_CHANNELS = 64;
  const stereoDevices = $derived(devices?.filter((device) => device.outputChannels >= 2));
  const menu = $derived(deviceMenu(stereoDevices, rig.device));
  const channelCount = $derived.by(() => {
    // A card that is unplugged has no channel count, but the channels in use must stay in the menu.
    const cardChannels = (menu.value as Partial<Device>).outputChannels ?? 2;
    const highestInUse = Math.max(rig.left.channel, rig.right.channel, rig.trigger?.channel ?? 0);
    return Math.min(MAX_CHANNELS, Math.max(cardChannels, highestInUse));
  });
  const channels = $derived(
    Array.from({ length: channelCount }, (_, i) => [i + 1, `Channel ${i + 1}`] as const),
  );
  const unusedChannels = $derived(
    channels.filter(([channel]) => EARS.every((ear) => rig[ear].channel !== channel)),
  );
  const BITS_CHOICES = [
    [16, '16 bits, or not known'],
    [24, '24 bits or more'],
  ] as const;

  /** Choosing the other ear's channel swaps the two. */
  function setChannel(ear: 'left' | 'right', channel: number): Promise<boolean> {
    const other = otherEarOf(ear);
    const change = { [`${ear}Channel`]: channel };
    if (rig[other].channel === channel) change[`${other}Channel`] = rig[ear].channel;
    return reviseRig(change);
  }

  async function setTriggerChannel(channel: number | null): Promise<boolean> {
    if (app.calibrated && mayPassMixer(rig.device, rig.exclusive)) {
      const detail =
        'Behind the system’s mixer, another number of channels can change the level. The rig then needs a daily check.';
      const isConfirmed = await confirmed('Change the trigger’s channel?', detail, 'Change it');
      if (!isConfirmed) return false;
    }
    const trigger = channel === null ? null : { amplitude: 0.5, ...rig.trigger, channel };
    return reviseRig({ trigger });
  }

  async function setMode(exclusive: boolean): Promise<void> {
    if (exclusive !== Boolean(rig.exclusive)) await attempt(() => reviseRig({ exclusive }));
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Sound card</h3>
    <TextField submitOnLeave label="Name" value={rig.name} onvalue={(name) => reviseRig({ name })} />
    <SelectField
      label="Sound card"
      {...menu}
      onvalue={(device) => reviseRig({ device: deviceIdOf(device) })}
    />
    {#if rig.device.hostApi === WASAPI}<WasapiMode value={Boolean(rig.exclusive)} onvalue={setMode} />{/if}
    <SelectField
      label="Sample rate"
      value={rig.sampleRateHz}
      choices={sampleRateChoices(rig.sampleRateHz)}
      onvalue={(sampleRateHz) => reviseRig({ sampleRateHz })}
    />
    {#if hostApiOf(rig.device).format === 'unreported'}
      <SelectField
        label="Resolution"
        hint="{rig.device
          .hostApi} does not report it. Take it from the card’s manual: too high a value makes quiet sounds too quiet."
        value={rig.cardBits ?? 16}
        choices={BITS_CHOICES}
        onvalue={(cardBits) => reviseRig({ cardBits })}
      />
    {/if}
    <DeviceWarnings device={menu.value ?? rig.device} exclusive={Boolean(rig.exclusive)} />
    <div><button onclick={onscan}>Look for cards again</button></div>
  </div>
  <div class="stack">
    <h3>Channels</h3>
    {#each EARS as ear (ear)}
      <SelectField
        label="{capitalized(ear)} ear"
        value={rig[ear].channel}
        choices={channels}
        onvalue={(channel) => setChannel(ear, channel)}
      />
    {/each}
    <SelectField
      label="Trigger"
      value={rig.trigger?.channel ?? null}
      choices={[[null, 'None'], ...unusedChannels]}
      onvalue={setTriggerChannel}
    />
    {#if rig.trigger}<TriggerFields {rig} trigger={rig.trigger} />{/if}
  </div>
  <div class="stack"><BufferSetting {rig} /></div>
  <div class="stack"><ListenerDisplay {rig} /></div>
</div>
