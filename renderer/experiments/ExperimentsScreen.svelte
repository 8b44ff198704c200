<script lang="ts">
  import { isPlaylist, stimulusNamesOf } from '../../shared/model/experiments/experiment';
  import { PROCEDURE_NAMES, PROCEDURES } from '../../shared/model/experiments/procedure-table';
  import { holdsClassicComplex } from '../../shared/model/stimuli/twins';
  import FoldedGroup from '../controls/FoldedGroup.svelte';
  import ListBox from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import Notes from '../controls/Notes.svelte';
  import { chooseTemplate } from '../shell/commands';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { makeExperimentTwin, TWIN_LABEL } from '../stimuli/twin-actions';
  import { addStudy } from '../study/design/study-editor';
  import { experimentEditor } from './experiment-editor.svelte';
  import ListenerGroup from './listener/ListenerGroup.svelte';
  import LivePanel from './LivePanel.svelte';
  import { formOf } from './procedure-forms';
  import StartPanel from './start/StartPanel.svelte';
  import TrialPreview from './trial/TrialPreview.svelte';

  const { experiments } = $derived(editor.session);
  const experiment = $derived(experimentEditor.current);
  const addItems = PROCEDURE_NAMES.flatMap((procedure) =>
    formOf(procedure).presets.map((preset) => ({
      label: preset.label,
      action: () => attempt(() => experimentEditor.addNew(procedure, preset)),
    })),
  );

  const studyItems = $derived(
    editor.session.study ? [] : [{ label: 'A study, with participants and visits', action: addStudy }],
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
      <div class="row">
        <Menu label="Add" groups={[addItems, studyItems]} /><button
          title="Adds a ready-made experiment, or starts a new session from one"
          onclick={() => attempt(() => chooseTemplate(!editor.isUntouched))}
        >
          Templates…
        </button>
      </div>
      <ListBox
        label="Experiments"
        wrapsTitles
        items={experiments}
        entry={({ name, procedure }) => ({ key: name, title: name, detail: PROCEDURES[procedure].label })}
        selection={experiment ? [experiment.name] : []}
        onselect={select}
      />
      {#if experiment && !isPlaylist(experiment) && holdsClassicComplex(editor.session.stimuli, stimulusNamesOf(experiment))}
        <button
          title="Adds the edge as a factor, so that each condition runs with classic and with tapered complexes"
          onclick={() => attempt(() => makeExperimentTwin(experiment))}
        >
          {TWIN_LABEL}
        </button>
      {/if}
      <div class="row tools">
        <button
          class="quiet"
          disabled={!experiment}
          onclick={() => experiment && experimentEditor.add(experiment)}
        >
          Duplicate
        </button>
        <button class="quiet" disabled={!experiment} onclick={() => attempt(() => experimentEditor.remove())}>
          Delete
        </button>
      </div>
    </section>
    {#if experiment}
      {@const Form = formOf(experiment.procedure).default}
      <!-- Typed text and the example's value must not carry over to another experiment. A rename keeps them. -->
      {#key `${experiments.indexOf(experiment)} of ${experiments.length}`}
        <div class="middle">
          <TrialPreview {experiment} />
          <section class="pane stack fills settings" aria-label="Experiment settings">
            {#key experiment.procedure}<Form {experiment} />{/key}
            <ListenerGroup {experiment} />
            <FoldedGroup title="Notes" isUsed={experiment.notes !== ''} summary={experiment.notes || 'None'}>
              <Notes
                label="Your notes"
                rows={4}
                value={experiment.notes}
                onvalue={(notes) => experimentEditor.set({ notes })}
              />
            </FoldedGroup>
          </section>
        </div>
        <StartPanel {experiment} />
      {/key}
    {:else}
      <p class="empty">
        This session has no experiment. Press Templates for a ready-made one, or Add to build one from this
        session’s stimuli.
      </p>
    {/if}
  </div>
{/if}

<style>
  .screen {
    display: grid;
    grid-template-columns: 200px minmax(0, 1fr) 310px;
  }
  .middle {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  .settings {
    gap: 8px;
  }
  .settings > :global(details) {
    padding-top: 7px;
    border-top: 1px solid var(--line);
  }
  .settings :global(.columns > .stack) {
    gap: 4px;
  }
  .empty {
    grid-column: span 2;
  }
  .tools {
    padding-bottom: 6px;
  }
</style>
