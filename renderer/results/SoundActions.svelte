<!-- Rebuilds the sounds of a run, to verify them or to save one. -->
<script lang="ts">
  import type { RunSummary } from '../../shared/api/results';
  import { Refusal } from '../../shared/util/refusal';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import NumberField from '../controls/NumberField.svelte';
  import { attempt, showInfo } from '../state/app.svelte';
  import { chooseFile } from '../state/prompts';

  const { summary }: { summary: RunSummary } = $props();
  const { id } = $derived(summary);
  let trial = $state(1);

  async function verify(): Promise<void> {
    const { checked, differing, note } = await call('results.verify', { id });
    if (differing.length > 0) {
      const examples = differing.slice(0, 12).join(', ');
      throw new Refusal(
        `In ${differing.length} of ${plural(checked, 'trial')}, the stored settings do not give the sound that was played ` +
          `(trial ${examples}). ${note ?? 'The run’s files may have been changed. Restore them from a backup, and verify again.'}`,
      );
    }
    showInfo(
      `Verified ${plural(checked, 'trial')}: the stored settings give ${note ? '' : 'exactly '}the sounds that were played. ${note ?? ''}`,
    );
  }

  async function saveTrial(): Promise<void> {
    const path = await chooseFile(
      'save',
      'Save the trial’s sound',
      ['wav'],
      `${summary.participant} trial ${trial}`,
    );
    if (path === null) return;
    await call('results.trialWav', { id, trial, path });
    showInfo(`The sound of trial ${trial} is saved as ${path}.`);
  }
</script>

<div class="row">
  <button
    title="Makes each trial’s sound again from the stored settings, and compares it with what was sent to the sound card"
    onclick={() => attempt(verify)}
  >
    Verify the sounds played
  </button>
  <div class="trial">
    <NumberField hideLabel label="Trial number" value={trial} onvalue={(value) => (trial = value)} />
  </div>
  <button onclick={() => attempt(saveTrial)}>Save trial {trial} as WAV…</button>
</div>

<style>
  .trial {
    width: 56px;
    margin-left: 10px;
  }
</style>
