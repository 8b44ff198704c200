<script lang="ts">
  import { followsSystem, mixerWarning } from '../../shared/model/rigs/devices';
  import type { DeviceId } from '../../shared/model/rigs/rig';

  const { device, exclusive }: { device: DeviceId; exclusive: boolean } = $props();
  const warning = $derived(
    followsSystem(device)
      ? 'This is the system’s default output, which can change to another card. You can listen with it, but you cannot calibrate it.'
      : mixerWarning(device, exclusive),
  );
</script>

{#if warning}<p class="callout warning">{warning}</p>{/if}
