<script lang="ts">
  import type { Response } from '../../shared/api/contract';
  import { hostApiOf, WASAPI } from '../../shared/model/host-apis';
  import { BUFFER_CHOICES_MS, type Device, type Rig } from '../../shared/model/rig';
  import { EARS } from '../../shared/model/stimulus';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { capitalized, sampleRateChoices, formatValue } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import DeviceWarnings from './DeviceWarnings.svelte';
  import { deviceMenu, idOf, revise } from './revise';
  import WasapiMode from './WasapiMode.svelte';

  const { rig, devices, onscan }: { rig: Rig; devices: Device[]; onscan(): void } = $props();
  const menu = $derived(
    deviceMenu(
      devices.filter((device) => device.outputChannels >= 2),
      rig.device,
    ),
  );
  const channelCount = $derived(
    Math.min(
      64,
      Math.max(
        (menu.value as Partial<Device>).outputChannels ?? 2,
        rig.left.channel,
        rig.right.channel,
        rig.trigger?.channel ?? 0,
      ),
    ),
  );
  const channels = $derived(
    Array.from({ length: channelCount }, (_, i) => [i + 1, `Channel ${i + 1}`] as const),
  );
  const spare = $derived(channels.filter(([channel]) => EARS.every((ear) => rig[ear].channel !== channel)));
  const buffers = $derived(
    [...new Set([...BUFFER_CHOICES_MS, rig.bufferMs])].map(
      (ms) => [ms, `${ms} ms${ms === hostApiOf(rig.device).bufferMs ? ' (default)' : ''}`] as const,
    ),
  );
  const BITS = [
    [16, '16 bits, or not known'],
    [24, '24 bits or more'],
  ] as const;
  let test: Response<'rig.selfTest'> | undefined = $state.raw();

  /** Choosing the other ear's channel swaps the two. */
  function setChannel(ear: 'left' | 'right', channel: number): Promise<void> {
    const other = ear === 'left' ? 'right' : 'left';
    return revise(rig, {
      [`${ear}Channel`]: channel,
      ...(rig[other].channel === channel && { [`${other}Channel`]: rig[ear].channel }),
    });
  }

  async function setMode(exclusive: boolean): Promise<void> {
    if (exclusive !== Boolean(rig.exclusive)) await attempt(() => revise(rig, { exclusive }));
  }

  async function selfTest(): Promise<void> {
    test = undefined;
    test = await attempt(() => call('rig.selfTest', null));
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Sound card</h3>
    <TextField settled label="Name" value={rig.name} onvalue={(name) => revise(rig, { name })} />
    <SelectField label="Sound card" {...menu} onvalue={(device) => revise(rig, { device: idOf(device) })} />
    {#if rig.device.hostApi === WASAPI}<WasapiMode value={Boolean(rig.exclusive)} onvalue={setMode} />{/if}
    <SelectField
      label="Sample rate"
      value={rig.sampleRateHz}
      choices={sampleRateChoices(rig.sampleRateHz)}
      onvalue={(sampleRateHz) => revise(rig, { sampleRateHz })}
    />
    {#if hostApiOf(rig.device).format === 'unreported'}
      <SelectField
        label="Resolution"
        hint="{rig.device
          .hostApi} does not tell it. Take it from the card’s manual: too high a value makes quiet sounds too quiet."
        value={rig.cardBits ?? 16}
        choices={BITS}
        onvalue={(cardBits) => revise(rig, { cardBits })}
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
      choices={[[null, 'None'], ...spare]}
      onvalue={(channel) =>
        revise(rig, { trigger: channel === null ? null : { amplitude: 0.5, ...rig.trigger, channel } })}
    />
    {#if rig.trigger}
      {@const { channel, amplitude } = rig.trigger}
      <NumberField
        settled
        label="Pulse height"
        unit="of full scale"
        value={amplitude}
        onvalue={(value) => revise(rig, { trigger: { channel, amplitude: value } })}
      />
      <p class="callout warning">
        Pulses are loud. Make sure that neither the card’s mixer nor the system’s sends channel {channel} to the
        headphones.
      </p>
    {/if}
  </div>
  <div class="stack">
    <h3>Buffer</h3>
    <SelectField
      label="Buffer"
      hint="For auditioning: a shorter buffer starts sooner, and a longer one drops out less. Runs always use the longest."
      value={rig.bufferMs}
      choices={buffers}
      onvalue={(bufferMs) => revise(rig, { bufferMs }).then(() => (test = undefined))}
    />
    <div>
      <button disabled={app.playing !== null} onclick={selfTest}>Run the self-test (5 s, silent)</button>
    </div>
    {#if test}
      <p class="callout {test.dropouts ? 'error' : 'good'}" role="status">
        {plural(test.dropouts, 'dropout')} in {test.durationS} s, at a latency of {formatValue(
          test.latencyMs,
        )} ms.{test.dropouts ? ' Choose a longer buffer.' : ''}
      </p>
    {/if}
  </div>
</div>
