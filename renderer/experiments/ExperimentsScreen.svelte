<script lang="ts">
  import { PROCEDURE_NAMES, PROCEDURES } from '../../shared/model/experiment';
  import ListBox from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import Notes from '../controls/Notes.svelte';
  import TextField from '../controls/TextField.svelte';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { experimentEditor } from './experiment-editor.svelte';
  import LivePanel from './LivePanel.svelte';
  import { formOf } from './procedure-forms';
  import StartPanel from './StartPanel.svelte';

  const { experiments } = $derived(editor.session);
  const experiment = $derived(experimentEditor.current);
  const addItems = PROCEDURE_NAMES.flatMap((procedure) =>
    formOf(procedure).presets.map((preset) => ({
      label: preset.label,
      action: () => attempt(() => experimentEditor.addNew(procedure, preset)),
    })),
  );

  function select([selectedName]: string[]): void {
    experimentEditor.index = experiments.findIndex(({ name }) => name === selectedName);
  }
</script>

{#if app.liveRun}
  <LivePanel live={app.liveRun} />
{:else}
  <div class="fills screen">
    <section class="pane list stack" aria-label="Experiment list">
      <div class="row"><Menu label="Add" groups={[addItems]} /></div>
      <ListBox
        label="Experiments"
        items={experiments}
        entry={({ name, procedure }) => ({ key: name, title: name, detail: PROCEDURES[procedure].label })}
        selection={experiment ? [experiment.name] : []}
        onselect={select}
      />
      <div class="row tools">
        <button
          class="quiet"
          disabled={!experiment}
          onclick={() => experiment && experimentEditor.add(experiment)}
        >
          Duplicate
        </button>
        <button class="quiet" disabled={!experiment} onclick={() => experimentEditor.remove()}>Delete</button>
      </div>
    </section>
    {#if experiment}
      {@const Form = formOf(experiment.procedure).default}
      <section class="pane stack loose" aria-label="Experiment settings">
        {#key experiments.indexOf(experiment)}
          <div class="columns">
            <h2>{PROCEDURES[experiment.procedure].label}</h2>
            <TextField
              label="Name"
              value={experiment.name}
              onvalue={(name) => experimentEditor.set({ name })}
            />
          </div>
          <Form {experiment} />
          <div class="columns">
            <Notes
              label="Instructions for the listener"
              value={experiment.instructions}
              onvalue={(instructions) => experimentEditor.set({ instructions })}
            />
            <Notes
              label="Your notes"
              value={experiment.notes}
              onvalue={(notes) => experimentEditor.set({ notes })}
            />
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
