<script lang="ts">
  import { followsSystem, mixerWarning } from '../../shared/model/devices';
  import type { DeviceId } from '../../shared/model/rig';

  const { device, exclusive }: { device: DeviceId; exclusive: boolean } = $props();
  const warning = $derived(
    followsSystem(device)
      ? 'This name follows whichever card the system has chosen. It serves for auditioning, and cannot be calibrated.'
      : mixerWarning(device, exclusive),
  );
</script>

{#if warning}<p class="callout warning">{warning}</p>{/if}
