<!-- Rate and band. Typed as harmonic numbers, the band follows the rate. -->
<script lang="ts">
  import { FIELDS, setField } from '../../shared/model/fields';
  import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
  import type { FmSweep, Schroeder, Stimulus } from '../../shared/model/stimulus';
  import { Refusal } from '../../shared/util/refusal';
  import { roundOffFloatError } from '../../shared/util/units';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { editor } from '../state/editor.svelte';
  import { change, commonValue, commonField } from './actions';
  import StimulusField from './StimulusField.svelte';

  const { stimuli, errorOf }: { stimuli: Stimulus[]; errorOf(field: string): string | null } = $props();
  const EDGES = ['lowHz', 'highHz'] as const;
  let asHarmonics = $state(false);

  const rateOf = (stimulus: Stimulus): number =>
    realisedRateHz(stimulus as Schroeder | FmSweep, editor.session.sampleRateHz);
  const numbersOf = (stimulus: Stimulus): [number, number] =>
    harmonicsInBand(stimulus as Schroeder | FmSweep, rateOf(stimulus));

  function withHarmonic(stimulus: Stimulus, edge: number, n: number): Stimulus {
    if (!Number.isInteger(n) || n < 1) throw new Refusal('A harmonic number is a whole number from 1 up.');
    return setField(stimulus, EDGES[edge], roundOffFloatError(n * rateOf(stimulus)));
  }

  function withRate(stimulus: Stimulus, rateHz: number): Stimulus {
    return numbersOf(stimulus).reduce(
      (next, n, edge) => withHarmonic(next, edge, n),
      setField(stimulus, 'rateHz', rateHz),
    );
  }
</script>

{#if asHarmonics}
  <NumberField
    label={FIELDS.rateHz.label}
    unit="Hz"
    error={errorOf('rateHz')}
    value={commonField(stimuli, 'rateHz') as number | undefined}
    onvalue={(rateHz) => change('rateHz', (stimulus) => withRate(stimulus, rateHz))}
  />
  {#each EDGES as field, edge (field)}
    <NumberField
      label={edge ? 'Highest harmonic' : 'Lowest harmonic'}
      unit=" "
      error={errorOf(field)}
      value={commonValue(stimuli, (stimulus) => numbersOf(stimulus)[edge])}
      onvalue={(n) => change(field, (stimulus) => withHarmonic(stimulus, edge, n))}
    />
  {/each}
{:else}
  {#each ['rateHz', ...EDGES] as field (field)}<StimulusField
      {stimuli}
      {field}
      error={errorOf(field)}
    />{/each}
{/if}
<Field label="Type the band in">
  <Segmented
    label="Type the band in"
    value={asHarmonics}
    choices={[
      [false, 'Hz'],
      [true, 'Harmonics'],
    ]}
    onvalue={(value) => (asHarmonics = value)}
  />
</Field>
