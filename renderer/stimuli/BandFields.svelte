<!-- The rate and the band. If the band is typed as harmonic numbers, its edges move with the rate. -->
<script lang="ts">
  import { FIELDS, setField } from '../../shared/model/stimuli/fields';
  import { harmonicsInBand, realisedRateHz } from '../../shared/model/stimuli/harmonic-band';
  import type { FmSweep, Schroeder, Stimulus } from '../../shared/model/stimuli/stimulus';
  import { Refusal } from '../../shared/util/refusal';
  import { roundOffFloatError } from '../../shared/util/units';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { editor } from '../state/editor.svelte';
  import { changeSelected, commonValue, commonField } from './actions';
  import StimulusField from './StimulusField.svelte';

  const { stimuli, errorOf }: { stimuli: Stimulus[]; errorOf(field: string): string | null } = $props();
  const EDGES = ['lowHz', 'highHz'] as const;
  let asHarmonics = $state(false);

  function rateHzOf(stimulus: Stimulus): number {
    return realisedRateHz(stimulus as Schroeder | FmSweep, editor.session.sampleRateHz);
  }

  /** Returns the numbers of the lowest and the highest harmonic in the band. */
  function edgeHarmonicsOf(stimulus: Stimulus): [number, number] {
    return harmonicsInBand(stimulus as Schroeder | FmSweep, rateHzOf(stimulus));
  }

  /** Moves an edge of the band to harmonic `n`. `edge` is an index into EDGES. */
  function withHarmonic(stimulus: Stimulus, edge: number, n: number): Stimulus {
    if (!Number.isInteger(n) || n < 1) throw new Refusal('A harmonic number is a whole number from 1 up.');
    return setField(stimulus, EDGES[edge], roundOffFloatError(n * rateHzOf(stimulus)));
  }

  function withRate(stimulus: Stimulus, rateHz: number): Stimulus {
    const [lowest, highest] = edgeHarmonicsOf(stimulus);
    const atNewRate = setField(stimulus, 'rateHz', rateHz);
    const withLowEdge = withHarmonic(atNewRate, 0, lowest);
    return withHarmonic(withLowEdge, 1, highest);
  }
</script>

{#if asHarmonics}
  <NumberField
    label={FIELDS.rateHz.label}
    unit="Hz"
    error={errorOf('rateHz')}
    value={commonField(stimuli, 'rateHz') as number | undefined}
    onvalue={(rateHz) => changeSelected('rateHz', (stimulus) => withRate(stimulus, rateHz))}
  />
  {#each EDGES as field, edge (field)}
    <NumberField
      label={edge === 1 ? 'Highest harmonic' : 'Lowest harmonic'}
      unit=" "
      error={errorOf(field)}
      value={commonValue(stimuli, (stimulus) => edgeHarmonicsOf(stimulus)[edge])}
      onvalue={(n) => changeSelected(field, (stimulus) => withHarmonic(stimulus, edge, n))}
    />
  {/each}
{:else}
  {#each ['rateHz', ...EDGES] as field (field)}<StimulusField
      {stimuli}
      {field}
      error={errorOf(field)}
    />{/each}
{/if}
<Field label="Band unit">
  <Segmented
    label="Band unit"
    value={asHarmonics}
    choices={[
      [false, 'Hz'],
      [true, 'Harmonics'],
    ]}
    onvalue={(value) => (asHarmonics = value)}
  />
</Field>
