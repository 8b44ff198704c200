<script lang="ts">
  import { changedSettings } from '../../shared/api/calibration';
  import type { Rig } from '../../shared/model/rigs/rig';
  import NumberField from '../controls/NumberField.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import RaiseDialog from './RaiseDialog.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();

  async function setCeiling(field: 'ceilingDbSpl' | 'peakCeilingDbSpl', toDbSpl: number): Promise<boolean> {
    // This refuses a value that no rig may have, before the user is asked to confirm it.
    changedSettings(rig, { [field]: toDbSpl });
    const raises = toDbSpl > rig[field];
    if (raises) {
      const agreed = await showDialog(RaiseDialog, { fromDbSpl: rig[field], toDbSpl });
      if (!agreed) return false;
    }
    return reviseRig({ [field]: toDbSpl }, raises);
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Ceilings</h3>
    <p>
      A sound that exceeds either ceiling, in either ear, is refused. Ceilings belong to the rig: no session
      can change them.
    </p>
    <NumberField
      submitOnLeave
      label="Ceiling"
      unit="dB SPL"
      hint="Applies to the RMS level of the loudest 50 ms."
      value={rig.ceilingDbSpl}
      onvalue={(db) => setCeiling('ceilingDbSpl', db)}
    />
    <NumberField
      submitOnLeave
      label="Peak ceiling"
      unit="dB SPL"
      hint="Applies to the largest sample."
      value={rig.peakCeilingDbSpl}
      onvalue={(db) => setCeiling('peakCeilingDbSpl', db)}
    />
  </div>
  <div class="stack">
    <h3>Calibration</h3>
    <NumberField
      submitOnLeave
      label="Largest boost"
      unit="dB"
      hint="A sound that needs more correction than this is refused."
      value={rig.maxBoostDb}
      onvalue={(maxBoostDb) => reviseRig({ maxBoostDb })}
    />
    <NumberField
      submitOnLeave
      label="Reference"
      unit="Hz"
      hint="The frequency at which the level is calibrated."
      value={rig.referenceHz}
      onvalue={(referenceHz) => reviseRig({ referenceHz })}
    />
    <NumberField
      submitOnLeave
      label="Remind me after"
      unit="days"
      value={rig.remindAfterDays}
      onvalue={(remindAfterDays) => reviseRig({ remindAfterDays })}
    />
  </div>
</div>
