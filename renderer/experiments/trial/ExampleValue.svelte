<!-- The value at which the example trial is drawn and played. -->
<script lang="ts">
  import type { Outline } from '../../../shared/api/experiment-views';
  import NumberField from '../../controls/NumberField.svelte';
  import { formatSignificant } from '../../format';
  import { preview } from '../preview.svelte';

  interface Props {
    range: NonNullable<Outline['range']>;
    unit: string;
    hasLogSteps: boolean;
  }
  const { range, unit, hasLogSteps }: Props = $props();
  const SLIDER_STEPS = 100;
  const { start, min, max } = $derived(range);
  const isLogarithmic = $derived(hasLogSteps && min > 0);
  const value = $derived(preview.value ?? start);
  const share = $derived(
    isLogarithmic ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min),
  );

  function slideTo(step: number): void {
    const next = step / SLIDER_STEPS;
    const exact = isLogarithmic ? min * (max / min) ** next : min + next * (max - min);
    // The digits that are kept are just enough to tell two steps of the slider apart.
    const stepSize = (isLogarithmic ? exact * Math.log(max / min) : max - min) / SLIDER_STEPS;
    const decimals = Math.min(20, Math.max(0, -Math.floor(Math.log10(stepSize))));
    const rounded = Number(exact.toFixed(decimals));
    preview.value = Math.min(max, Math.max(min, rounded));
  }
</script>

<span class="muted">at</span>
<div class="value">
  <NumberField
    hideLabel
    label="Example’s value"
    {unit}
    blank="start: {formatSignificant(start)}"
    value={preview.value}
    onvalue={(next) => (preview.value = next)}
  />
</div>
{#if max > min}
  <input
    type="range"
    aria-label="Example’s value, between the limits"
    aria-valuetext="{formatSignificant(value)} {unit}"
    max={SLIDER_STEPS}
    value={Math.round(share * SLIDER_STEPS) || 0}
    oninput={(event) => slideTo(event.currentTarget.valueAsNumber)}
  />
{/if}

<style>
  .value {
    width: 146px;
  }
  input {
    flex: 1;
    width: 60px;
    max-width: 200px;
    padding: 0;
  }
</style>
