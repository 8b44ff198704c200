<script lang="ts">
  import { stimulusSchema, type Schroeder } from '../../shared/model/stimuli/stimulus';
  import { parseOrRefuse } from '../../shared/util/validation';
  import NumberField from '../controls/NumberField.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import { changeSelected } from './actions';

  const { stimulus }: { stimulus: Schroeder } = $props();
  const points = $derived(stimulus.delayTable);

  function set(delayTable: Schroeder['delayTable'], key: string = ''): void {
    changeSelected(key, (each) =>
      each.name === stimulus.name ? parseOrRefuse(stimulusSchema, { ...each, delayTable }) : each,
    );
  }

  /**
   * Adds a point half-way between the last two, so that the delay curve stays the same until it is edited.
   */
  function addPoint(): void {
    if (points.length < 2) {
      const frequencyHz = points.length === 1 ? 2 * points[0].frequencyHz : stimulus.lowHz;
      set([...points, { frequencyHz, delayMs: 0 }]);
      return;
    }
    const [previous, last] = points.slice(-2);
    const midpoint = {
      frequencyHz: (previous.frequencyHz + last.frequencyHz) / 2,
      delayMs: (previous.delayMs + last.delayMs) / 2,
    };
    set(points.toSpliced(-1, 0, midpoint));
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
              hideLabel
              label="Frequency {i + 1}"
              step={100}
              value={point.frequencyHz}
              onvalue={(frequencyHz) => set(points.with(i, { ...point, frequencyHz }), `hz ${i}`)}
            />
          </td>
          <td>
            <NumberField
              hideLabel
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
