<script lang="ts" module>
  import { PROCEDURES, type Playlist } from '../../../shared/model/experiment';
  import type { Preset } from '../presets';

  export const presets: Preset[] = [
    { label: PROCEDURES.playlist.label, fields: ({ name }) => ({ stimuli: [name] }) },
  ];
</script>

<script lang="ts">
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { editor } from '../../state/editor.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import OrderFields from '../OrderFields.svelte';
  import Setting from '../Setting.svelte';

  const { experiment: playlist }: { experiment: Playlist } = $props();
  const MAX_SHOWN = 200;
  const all = $derived(editor.session.stimuli.map(({ name }) => name));
  const list = $derived(playlist.stimuli);

  function setList(stimuli: string[]): void {
    // A new key makes each change an undo step of its own.
    experimentEditor.set({ stimuli }, String(performance.now()));
  }

  function moveUp(index: number): void {
    setList(list.toSpliced(index - 1, 2, list[index], list[index - 1]));
  }

  function useSelected(): void {
    setList(all.filter((name) => editor.selection.includes(name)));
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Stimuli</h3>
    <ol class="scroll">
      {#each list.slice(0, MAX_SHOWN) as name, i (i)}
        <li class="row">
          <span class="grow clip">{i + 1}. {name}</span>
          <button class="quiet" disabled={i === 0} aria-label="Move {name} up" onclick={() => moveUp(i)}>
            ↑
          </button>
          <RemoveButton label="Remove {name}" onclick={() => setList(list.toSpliced(i, 1))} />
        </li>
      {/each}
    </ol>
    {#if list.length > MAX_SHOWN}<p class="muted">And {list.length - MAX_SHOWN} more.</p>{/if}
    <SelectField
      label="Add a stimulus"
      value={undefined}
      choices={plainChoices(all)}
      onvalue={(name) => setList([...list, name])}
    />
    <div class="row">
      <button onclick={() => setList(all)}>Use all</button>
      <button title="Those selected on the Stimuli screen" onclick={useSelected}> Use the selected </button>
    </div>
  </div>
  <div class="stack">
    <h3>Presentation</h3>
    <OrderFields experiment={playlist} />
    <Setting field="gapMs" label="Gap" unit="ms" />
    <Setting
      field="jitterMs"
      label="Jitter"
      unit="ms"
      hint="Up to this much is added to each gap, at random."
    />
    <Setting field="alternatePolarity" label="Alternate each stimulus’s polarity" />
    <Setting field="trigger" label="Send a trigger pulse at each onset" />
    {#if playlist.trigger}<Setting field="triggerMs" label="Pulse length" unit="ms" />{/if}
  </div>
</div>

<style>
  ol {
    max-height: 260px;
    margin: 0;
    padding: 0;
  }
</style>
