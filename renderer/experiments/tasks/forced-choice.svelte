<script lang="ts">
  import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { cues, intervals } = $derived(experiment);
  const intervalNumbers = $derived(Array.from({ length: Math.max(intervals, ...cues) }, (_, i) => i + 1));
  const id = $props.id();

  function setIntervals(count: number): void {
    experimentEditor.set({ intervals: count, cues: cues.filter((cue) => cue <= count) });
  }

  function toggleCue(toggled: number): void {
    const next = intervalNumbers.filter((number) => cues.includes(number) !== (number === toggled));
    experimentEditor.setInOneStep({ cues: next });
  }
</script>

<NumberField label="Intervals" unit=" " value={intervals} onvalue={setIntervals} />
{#if intervalNumbers.length + cues.length > 2}
  <div class="cues" role="group" aria-labelledby={id}>
    <span {id} title="A cue always contains the reference, and cannot be chosen">Cues</span>
    <div class="row">
      {#each intervalNumbers as number (number)}
        <label>
          <input
            type="checkbox"
            aria-label="Interval {number} is a cue"
            checked={cues.includes(number)}
            onchange={() => toggleCue(number)}
          />{number}
        </label>
      {/each}
    </div>
  </div>
{/if}

<style>
  .cues {
    display: grid;
    grid-template-columns: 9.2em minmax(0, 1fr);
    align-items: center;
    gap: 8px;
    min-height: 24px;
  }
  label {
    display: flex;
    align-items: center;
    gap: 3px;
    margin-right: 6px;
  }
  input {
    margin: 0;
  }
</style>
