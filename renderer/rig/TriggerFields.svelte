<!-- The height of the trigger's pulses, and the test of whether they reach the headphones. -->
<script lang="ts">
  import { triggerWarning } from '../../shared/model/rigs/devices';
  import type { Rig } from '../../shared/model/rigs/rig';
  import { call } from '../api';
  import Check from '../controls/Check.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { app, attempt } from '../state/app.svelte';
  import { reviseRig } from './revise';

  const { rig, trigger }: { rig: Rig; trigger: NonNullable<Rig['trigger']> } = $props();
  const warning = $derived(triggerWarning(rig));
</script>

<NumberField
  submitOnLeave
  label="Pulse height"
  unit="of full scale"
  value={trigger.amplitude}
  onvalue={(amplitude) => reviseRig({ trigger: { ...trigger, amplitude } })}
/>
{#if !trigger.headphonesSilent}
  <p class="callout warning">
    {warning ??
      `Pulses are loud. Make sure that the card’s own mixer does not send channel ${trigger.channel} to the headphones.`}
  </p>
{/if}
<div>
  <button
    disabled={app.playing !== null}
    onclick={() => attempt(() => call('rig.testTrigger', { headphonesOff: true }))}
  >
    Nobody is wearing the headphones: send test pulses
  </button>
</div>
<Check
  label="The headphones stay silent during the pulses"
  value={Boolean(trigger.headphonesSilent)}
  onvalue={(headphonesSilent) => attempt(() => reviseRig({ trigger: { ...trigger, headphonesSilent } }))}
/>

<style>
  button {
    height: auto;
    white-space: normal;
  }
</style>
