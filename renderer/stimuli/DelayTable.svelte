<script lang="ts">
  import { stimulusSchema, type Schroeder } from '../../shared/model/stimulus';
  import { checked } from '../../shared/util/validation';
  import NumberField from '../controls/NumberField.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import { change } from './actions';

  const { stimulus }: { stimulus: Schroeder } = $props();
  const points = $derived(stimulus.delayTable);

  function set(delayTable: Schroeder['delayTable'], key: string = ''): void {
    change(key, (each) =>
      each.name === stimulus.name ? checked(stimulusSchema, { ...each, delayTable }) : each,
    );
  }

  /** Half-way along the last span, where it changes nothing until it is edited. */
  function addPoint(): void {
    const [a, b] = points.slice(-2);
    if (b) {
      set(
        points.toSpliced(-1, 0, {
          frequencyHz: (a.frequencyHz + b.frequencyHz) / 2,
          delayMs: (a.delayMs + b.delayMs) / 2,
        }),
      );
    } else set([...points, { frequencyHz: a ? 2 * a.frequencyHz : stimulus.lowHz, delayMs: 0 }]);
  }
</script>

<div class="stack scroll" role="group" aria-label="Delay table">
  <table>
    <thead><tr><th>Hz</th><th>Delay, ms</th><td></td></tr></thead>
    <tbody>
      {#each points as point, i (i)}
        <tr>
          <td>
            <NumberField
              bare
              label="Frequency {i + 1}"
              step={100}
              value={point.frequencyHz}
              onvalue={(frequencyHz) => set(points.with(i, { ...point, frequencyHz }), `hz ${i}`)}
            />
          </td>
          <td>
            <NumberField
              bare
              label="Delay {i + 1}"
              step={0.5}
              value={point.delayMs}
              onvalue={(delayMs) => set(points.with(i, { ...point, delayMs }), `ms ${i}`)}
            />
          </td>
          <td><RemoveButton label="Remove point {i + 1}" onclick={() => set(points.toSpliced(i, 1))} /></td>
        </tr>
      {/each}
    </tbody>
  </table>
  <button onclick={addPoint}>Add a point</button>
</div>

<style>
  td,
  th {
    padding: 1px 2px;
    border: 0;
  }
</style>
