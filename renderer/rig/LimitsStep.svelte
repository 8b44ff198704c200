<script lang="ts">
  import type { Rig } from '../../shared/model/rig';
  import NumberField from '../controls/NumberField.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import RaiseDialog from './RaiseDialog.svelte';
  import { revise } from './revise';

  const { rig }: { rig: Rig } = $props();

  async function setCeiling(field: 'ceilingDbSpl' | 'peakCeilingDbSpl', toDbSpl: number): Promise<void> {
    const raises = toDbSpl > rig[field];
    if (!raises || (await showDialog(RaiseDialog, { fromDbSpl: rig[field], toDbSpl }))) {
      await revise(rig, { [field]: toDbSpl }, raises);
    }
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Ceilings</h3>
    <p>
      A sound that passes either ceiling, in either ear, is refused. Ceilings belong to the rig: no session
      can change them.
    </p>
    <NumberField
      settled
      label="Ceiling"
      unit="dB SPL"
      hint="On the RMS of the loudest 50 ms."
      value={rig.ceilingDbSpl}
      onvalue={(db) => setCeiling('ceilingDbSpl', db)}
    />
    <NumberField
      settled
      label="Peak ceiling"
      unit="dB SPL"
      hint="On the largest sample."
      value={rig.peakCeilingDbSpl}
      onvalue={(db) => setCeiling('peakCeilingDbSpl', db)}
    />
  </div>
  <div class="stack">
    <h3>Calibration</h3>
    <NumberField
      settled
      label="Largest boost"
      unit="dB"
      hint="A sound that needs more correction than this is refused."
      value={rig.maxBoostDb}
      onvalue={(maxBoostDb) => revise(rig, { maxBoostDb })}
    />
    <NumberField
      settled
      label="Reference"
      unit="Hz"
      hint="The frequency at which the level is calibrated."
      value={rig.referenceHz}
      onvalue={(referenceHz) => revise(rig, { referenceHz })}
    />
    <NumberField
      settled
      label="Remind me after"
      unit="days"
      value={rig.remindAfterDays}
      onvalue={(remindAfterDays) => revise(rig, { remindAfterDays })}
    />
  </div>
</div>
