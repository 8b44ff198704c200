<script lang="ts">
  import type { Simulation } from '../../../shared/api/experiment-views';
  import { plural } from '../../../shared/util/units';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatDuration, formatValue } from '../../format';
  import Plot from '../../plots/Plot.svelte';
  import { unitOfDifference } from '../experiment-editor.svelte';
  import { histogramSpec } from './histogram';

  interface Props {
    simulation: Simulation;
    /** Null if the check before the run gave no length. */
    secondsPerTrial: number | null;
  }
  const { simulation, secondsPerTrial }: Props = $props();
  const { results, trials, unit, listeners } = $derived(simulation);
  let chosenIndex = $state(0);
  const index = $derived(chosenIndex < results.length ? chosenIndex : 0);
  const result = $derived(results.at(index));

  function differenceText(value: number | null, isSigned: boolean): string {
    if (value === null) return '–';
    if (result?.isLogarithmic) return `× ${formatValue(value, 2)}`;
    return `${isSigned && value >= 0.005 ? '+' : ''}${formatValue(value, 2)} ${unitOfDifference(unit)}`;
  }
</script>

{#if results.length > 1}
  <SelectField
    hideLabel
    label="Simulated condition"
    value={index}
    choices={results.map(({ conditions }, i) => [i, conditions.join('; ')] as const)}
    onvalue={(next) => (chosenIndex = next)}
  />
{/if}
{#if result && result.thresholds.length > 0}<Plot spec={histogramSpec(result, unit)} heightPx={128} />{/if}
<dl>
  {#if result}
    <dt>True value</dt>
    <dd>
      <b>{formatValue(result.trueValue, 2)} {unit}</b>, at {formatValue(100 * result.trueProportion)} %
    </dd>
    <dt>Bias</dt>
    <dd><b>{differenceText(result.bias, true)}</b></dd>
    <dt>Spread (SD)</dt>
    <dd><b>{differenceText(result.sd, false)}</b></dd>
  {/if}
  <dt>Run length</dt>
  <dd>
    <b>{plural(Math.round(trials.mean), 'trial')}</b>{secondsPerTrial
      ? `, about ${formatDuration(trials.mean * secondsPerTrial)}`
      : ''}
    {#if trials.high > trials.low}
      <div class="muted">{Math.round(trials.low)} to {Math.round(trials.high)} for 90 % of listeners</div>
    {/if}
  </dd>
</dl>
{#if result && result.thresholds.length < listeners}
  <p class="callout warning">
    {listeners - result.thresholds.length} of {plural(listeners, 'listener')} got no threshold.
  </p>
{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 1px 10px;
    font-variant-numeric: tabular-nums;
  }
  dt {
    color: var(--muted);
  }
</style>
