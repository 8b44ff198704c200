<!-- The stimuli of a playlist, and how often each comes in one repeat. -->
<script lang="ts">
  import type { Playlist } from '../../shared/model/experiments/experiment';
  import MoveButton from '../controls/MoveButton.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { editor } from '../state/editor.svelte';
  import { experimentEditor, stimulusChoices } from './experiment-editor.svelte';

  const { playlist }: { playlist: Playlist } = $props();
  const MAX_SHOWN = 200;
  const all = $derived(editor.session.stimuli.map(({ name }) => name));
  const counts = $derived(new Map(Object.entries(playlist.counts)));
  /** A file may name a stimulus in its counts only. */
  const list = $derived([
    ...playlist.stimuli,
    ...[...counts.keys()].filter((name) => !playlist.stimuli.includes(name)),
  ]);

  function setList(stimuli: string[]): void {
    const kept = [...counts].filter(([name]) => stimuli.includes(name));
    const spaced = playlist.spaced.filter((name) => stimuli.includes(name));
    experimentEditor.setInOneStep({ stimuli, counts: Object.fromEntries(kept), spaced });
  }

  function setSpaced(name: string, isSpaced: boolean): void {
    const others = playlist.spaced.filter((each) => each !== name);
    experimentEditor.setInOneStep({ spaced: isSpaced ? [...others, name] : others });
  }

  function timesListed(name: string): number {
    return list.filter((each) => each === name).length;
  }

  function setCount(name: string, count: number): void {
    const entries = [...counts].filter(([each]) => each !== name);
    if (count !== timesListed(name)) entries.push([name, count]);
    experimentEditor.set({ stimuli: list, counts: Object.fromEntries(entries) }, `count ${name}`);
  }

  function moveUp(index: number): void {
    setList(list.toSpliced(index - 1, 2, list[index], list[index - 1]));
  }

  function useSelected(): void {
    setList(all.filter((name) => editor.selection.includes(name)));
  }
</script>

<ol class="scroll">
  {#each list.slice(0, MAX_SHOWN) as name, i (i)}
    <li class="row">
      <span class="grow clip">{i + 1}. {name}</span>
      {#if list.indexOf(name) === i}
        {#if playlist.minBetween > 0 || playlist.spaced.length > 0}
          <label
            class="muted"
            title="The minimum spacing keeps these apart. If none is marked, it applies to the rarest."
          >
            <input
              type="checkbox"
              aria-label="{name} is spaced"
              checked={playlist.spaced.includes(name)}
              onchange={(event) => setSpaced(name, event.currentTarget.checked)}
            /> spaced
          </label>
        {/if}
        <div class="count" title="How often it is played in one repeat">
          <NumberField
            hideLabel
            label="Count of {name}"
            unit="times"
            value={counts.get(name) ?? timesListed(name)}
            onvalue={(count) => setCount(name, count)}
          />
        </div>
      {/if}
      <MoveButton subject={name} direction="up" disabled={i === 0} onmove={() => moveUp(i)} />
      <RemoveButton label="Remove {name}" onclick={() => setList(list.toSpliced(i, 1))} />
    </li>
  {/each}
</ol>
{#if list.length > MAX_SHOWN}<p class="muted">And {list.length - MAX_SHOWN} more.</p>{/if}
<SelectField
  label="Add a stimulus"
  value={undefined}
  choices={stimulusChoices()}
  onvalue={(name) => setList([...list, name])}
/>
<div class="row">
  <button onclick={() => setList(all)}>Use all</button>
  <button title="Those selected on the Stimuli screen" onclick={useSelected}>Use the selected</button>
</div>

<style>
  ol {
    max-height: 260px;
    margin: 0;
    padding: 0;
  }
  li {
    padding-block: 1px;
  }
  .count {
    width: 104px;
  }
</style>
