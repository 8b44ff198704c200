<!-- The scale of a rating: a row of buttons, or a slider. -->
<script lang="ts" module>
  import { OptionMemory } from '../../../shared/model/option-memory';
  import type { Scale } from '../../../shared/model/tasks/rating';

  const sliderOrNot = new OptionMemory<Scale>(({ min, max }) => (min ?? max) !== undefined);
</script>

<script lang="ts">
  import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { idOf } from '../../../shared/model/identity';
  import { responseFormOf } from '../../../shared/model/listener/listener-input';
  import { rangeOf } from '../../../shared/model/listener/responses';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { attempt, showInfo } from '../../state/app.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import { withoutAnswer, withStopsMoved } from '../experiment-edits';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { scale } = $derived(experiment);
  const { labels } = $derived(scale);
  const isSlider = $derived((scale.min ?? scale.max) !== undefined);

  /** Stores the edit, and says so if it has moved the rating at which a track stops. */
  function store(next: TrialExperiment, hasMovedStop: boolean): void {
    experimentEditor.setInOneStep(next);
    const stop = next.procedure === 'constant' ? next.stopAtAnswer : null;
    if (hasMovedStop && stop !== null) showInfo(`A track now stops at a rating of ${stop}. Check that.`);
  }

  function setKind(wantsSlider: boolean): void {
    const plain = wantsSlider ? { labels, min: 0, max: 100, step: 1 } : { labels };
    const next = { ...experiment, scale: sliderOrNot.recall(idOf(experiment), scale, plain) };
    const [oldLow, oldHigh] = rangeOf(responseFormOf(experiment));
    const [low, high] = rangeOf(responseFormOf(next));
    // A stop keeps its place along the scale.
    const move = (rating: number): number => {
      const exact = low + ((rating - oldLow) / (oldHigh - oldLow || 1)) * (high - low);
      return wantsSlider ? Number(exact.toPrecision(4)) : Math.round(exact);
    };
    store(withStopsMoved(next, move), true);
  }

  function edit(change: Partial<Scale>, key: string = Object.keys(change).join()): void {
    experimentEditor.set({ scale: { ...scale, ...change } }, key && `scale ${key}`);
  }

  function remove(index: number): void {
    const rest = isSlider ? experiment : withoutAnswer(experiment, index + 1);
    const wasStop = !isSlider && experiment.procedure === 'constant' && experiment.stopAtAnswer === index + 1;
    store({ ...rest, scale: { ...scale, labels: labels.toSpliced(index, 1) } }, wasStop);
  }
</script>

<SelectField
  label="Scale"
  value={isSlider}
  choices={[
    [false, 'A row of buttons'],
    [true, 'A slider'],
  ]}
  onvalue={setKind}
/>
{#if isSlider}
  <FieldRow>
    <NumberField label="Scale from" value={scale.min} onvalue={(min) => edit({ min })} />
    <NumberField label="Scale to" value={scale.max} onvalue={(max) => edit({ max })} />
    <NumberField label="Scale step" value={scale.step ?? 1} onvalue={(step) => edit({ step })} />
  </FieldRow>
{/if}
{#each labels as label, i (i)}
  <div class="label">
    <TextField
      label="Label {i + 1}"
      value={label}
      onvalue={(text) => edit({ labels: labels.with(i, text) }, `label ${i}`)}
    />
    <RemoveButton label="Remove label {i + 1}" onclick={() => remove(i)} />
  </div>
{/each}
<div class="row">
  <button onclick={() => attempt(() => edit({ labels: [...labels, ''] }, ''))}>Add a label</button>
</div>

<style>
  .label {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: start;
    gap: 4px;
  }
</style>
