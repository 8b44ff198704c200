<script lang="ts">
  import { setField } from '../../shared/model/stimuli/fields';
  import type { Schroeder } from '../../shared/model/stimuli/stimulus';
  import Dialog from '../controls/Dialog.svelte';
  import { formatValue } from '../format';
  import Plot from '../plots/Plot.svelte';
  import type { PlotSpec } from '../plots/spec';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { changeSelected } from './actions';

  const { stimulus, done }: { stimulus: Schroeder } & DialogProps<null> = $props();
  const tapers = latestResponse('stimulus.tapers', () => ({
    design: editor.design([stimulus.name]),
    name: stimulus.name,
  }));
  const choices = $derived(tapers.value?.choices ?? []);
  const field = $derived(stimulus.edge === 'smooth' ? 'edgeWidthHz' : 'taperOrder');
  const axis = $derived(
    field === 'taperOrder' ? { label: 'Order M', unit: '' } : { label: 'Edge width', unit: 'Hz' },
  );
  const spec: PlotSpec = $derived({
    title: 'Click a point to use it',
    x: { ...axis, log: true },
    y: { label: 'Edge tone', unit: 'dB', range: [-125, 0] },
    right: {
      label: 'Out of band',
      unit: '%',
      range: [0, 1.1 * Math.max(1, ...choices.map((choice) => choice.outOfBandPercent))],
    },
    traces: [
      {
        x: choices.map((choice) => choice.value),
        y: choices.map((choice) => choice.edgeToneDb),
        style: 'linked',
        colour: 0,
        label: 'Edge tone',
      },
      {
        x: choices.map((choice) => choice.value),
        y: choices.map((choice) => choice.outOfBandPercent),
        style: 'linked',
        colour: 1,
        label: 'Power out of band',
        onRight: true,
      },
    ],
  });

  /** Uses the taper whose value is nearest to `target` on the logarithmic axis. */
  function apply(target: number): void {
    const distance = (value: number): number => Math.abs(Math.log(value / target));
    const values = choices.map((choice) => choice.value);
    const [nearest] = values.sort((a, b) => distance(a) - distance(b));
    changeSelected('', (each) => setField(each, field, nearest));
    done(null);
  }
</script>

<Dialog
  title="Tapers for {stimulus.lowHz}–{stimulus.highHz} Hz at {stimulus.rateHz} Hz"
  widthPx={860}
  oncancel={() => done(null)}
>
  {#if choices.length > 0}
    <Plot {spec} heightPx={300} onpick={apply} />
    <table>
      <tbody>
        <tr>
          <th>{axis.label}</th>
          {#each choices as { value } (value)}
            <td>
              <button type="button" aria-pressed={value === stimulus[field]} onclick={() => apply(value)}>
                {value}
              </button>
            </td>
          {/each}
        </tr>
        <tr>
          <th>Edge tone, dB</th>{#each choices as choice (choice.value)}<td>
              {formatValue(choice.edgeToneDb, 0)}
            </td>{/each}
        </tr>
        <tr>
          <th>Out of band, %</th>{#each choices as choice (choice.value)}<td>
              {formatValue(choice.outOfBandPercent)}
            </td>{/each}
        </tr>
      </tbody>
    </table>
  {:else}
    <p class="empty">
      {tapers.pending ? 'Trying tapers…' : (tapers.problem?.message ?? 'No taper fits this band and rate.')}
    </p>
  {/if}
</Dialog>

<style>
  td {
    padding-inline: 2px;
    text-align: center;
  }
</style>
