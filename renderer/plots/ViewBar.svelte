<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Preview, View } from '../../shared/api/views';
  import Segmented from '../controls/Segmented.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { app } from '../state/app.svelte';
  import type { ViewState } from './view.svelte';

  const { state, preview, children }: { state: ViewState; preview: Preview | null; children?: Snippet } =
    $props();
  const { view } = $derived(state);
  const hasCorrection = $derived(
    Boolean(app.rigState.rig?.left.response ?? app.rigState.rig?.right.response),
  );

  function setWindow(window: View['window']): void {
    if (window === 'paper') state.set({ window, rangeDb: 50, timeMs: null });
    else state.set({ window });
  }
</script>

<div class="row">
  <Segmented
    label="Frequency axis"
    value={view.logFrequency}
    choices={[
      [false, 'Linear'],
      [true, 'Log'],
    ]}
    onvalue={(logFrequency) => state.set({ logFrequency, frequencyHz: null })}
  />
  <Segmented
    label="Ear shown"
    value={view.ear ?? preview?.rows[0]?.ear}
    choices={[
      ['left', 'L'],
      ['right', 'R'],
    ] as const}
    onvalue={(ear) => state.set({ ear })}
  />
  {#if hasCorrection || view.side === 'card'}
    <Segmented
      label="Signal shown"
      value={view.side}
      choices={[
        ['ear', 'At the ear'],
        ['card', 'From the card'],
      ] as const}
      onvalue={(side) => state.set({ side })}
    />
  {/if}
  <SelectField
    hideLabel
    label="Spectrogram window"
    value={view.window}
    choices={[
      ['matched', 'Matched window'],
      ['paper', 'The paper’s settings'],
      ['short', 'Short window'],
      ['long', 'Long window'],
    ] as const}
    onvalue={setWindow}
  />
  <SelectField
    hideLabel
    label="Spectrogram range"
    value={view.rangeDb}
    choices={[30, 50, 80, 120].map((db) => [db, `${db} dB`] as const)}
    onvalue={(rangeDb) => state.set({ rangeDb })}
  />
  <div role="group" aria-label="Zoom" title="Drag in a plot to zoom in, and double-click to zoom out">
    <button class="quiet" aria-label="Zoom in" onclick={() => preview && state.scaleTimeRange(preview, 0.5)}>
      +
    </button>
    <button class="quiet" aria-label="Zoom out" onclick={() => preview && state.scaleTimeRange(preview, 2)}>
      −
    </button>
    {#if state.zoomed}
      <button class="quiet" onclick={state.reset}>Reset zoom</button>
    {:else}
      <button class="quiet" onclick={() => state.set({ timeMs: 'whole' })}>Whole sound</button>
    {/if}
  </div>
  <span class="grow"></span>
  {@render children?.()}
</div>
