<script lang="ts">
  import { PROCEDURE_LABELS } from '../../shared/model/experiment';
  import ListBox from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import Notes from '../controls/Notes.svelte';
  import TextField from '../controls/TextField.svelte';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { editing } from './editing.svelte';
  import ForcedChoiceForm from './ForcedChoiceForm.svelte';
  import LivePanel from './LivePanel.svelte';
  import PlaylistForm from './PlaylistForm.svelte';
  import StartPanel from './StartPanel.svelte';

  const { experiments } = $derived(editor.session);
  const experiment = $derived(editing.current);
  // Which way is harder is the user's to say, so it is part of the choice.
  const procedures = Object.entries({
    'Staircase, harder at lower values (a signal)': () => editing.addNew('staircase', 'lower'),
    'Staircase, harder at higher values (a masker)': () => editing.addNew('staircase', 'higher'),
    [PROCEDURE_LABELS.constant]: () => editing.addNew('constant'),
    [PROCEDURE_LABELS.playlist]: () => editing.addNew('playlist'),
  }).map(([label, add]) => ({ label, action: () => attempt(add) }));
</script>

{#if app.live}
  <LivePanel live={app.live} />
{:else}
  <div class="fills screen">
    <section class="pane list stack" aria-label="Experiment list">
      <div class="row"><Menu label="Add" groups={[procedures]} /></div>
      <ListBox
        label="Experiments"
        items={experiments}
        entry={({ name, procedure }) => ({ key: name, title: name, detail: PROCEDURE_LABELS[procedure] })}
        selection={experiment ? [experiment.name] : []}
        onselect={([chosen]) => (editing.index = experiments.findIndex(({ name }) => name === chosen))}
      />
      <div class="row tools">
        <button class="quiet" disabled={!experiment} onclick={() => experiment && editing.add(experiment)}>
          Duplicate
        </button>
        <button class="quiet" disabled={!experiment} onclick={() => editing.remove()}>Delete</button>
      </div>
    </section>
    {#if experiment}
      <section class="pane stack loose" aria-label="Experiment settings">
        {#key experiments.indexOf(experiment)}
          <div class="columns">
            <h2>{PROCEDURE_LABELS[experiment.procedure]}</h2>
            <TextField label="Name" value={experiment.name} onvalue={(name) => editing.set({ name })} />
          </div>
          {#if experiment.procedure === 'playlist'}<PlaylistForm
              playlist={experiment}
            />{:else}<ForcedChoiceForm {experiment} />{/if}
          <div class="columns">
            <Notes
              label="Instructions for the listener"
              value={experiment.instructions}
              onvalue={(instructions) => editing.set({ instructions })}
            />
            <Notes label="Your notes" value={experiment.notes} onvalue={(notes) => editing.set({ notes })} />
          </div>
        {/key}
      </section>
      <StartPanel {experiment} />
    {:else}
      <p class="empty">
        Add a staircase, constant stimuli or a playlist. File › New has ready-made experiments.
      </p>
    {/if}
  </div>
{/if}

<style>
  .screen {
    display: grid;
    grid-template-columns: 228px minmax(0, 1fr) 320px;
  }
  .empty {
    grid-column: span 2;
  }
  .tools {
    padding-bottom: 6px;
  }
</style>
