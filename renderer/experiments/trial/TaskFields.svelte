<!-- The task, and the fields that it uses. -->
<script lang="ts">
  import type { Component } from 'svelte';
  import { type TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { tasksOf } from '../../../shared/model/experiments/procedure-table';
  import { namesOf } from '../../../shared/model/session-edits';
  import { TASKS, type TaskName } from '../../../shared/model/tasks';
  import SelectField from '../../controls/SelectField.svelte';
  import { showInfo } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import BackgroundField from '../BackgroundField.svelte';
  import { experimentEditor, stimulusChoices } from '../experiment-editor.svelte';
  import { settingsSetAside, withTask } from '../experiment-edits';
  import Setting from '../Setting.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const FORMS = import.meta.glob<{ default: Component<{ experiment: TrialExperiment }> }>(
    '../tasks/*.svelte',
    { eager: true },
  );
  const { task } = $derived(experiment);
  const { uses } = $derived(TASKS[task]);
  /** A task with no settings of its own has no form. */
  const TaskForm = $derived(FORMS[`../tasks/${task}.svelte`]?.default);

  function setTask(name: TaskName): void {
    const next = withTask(experiment, name, namesOf(editor.session.stimuli));
    const setAside = settingsSetAside(experiment, next);
    const oldLabel = TASKS[task].label;
    experimentEditor.setInOneStep(next);
    if (setAside.length > 0) {
      showInfo(
        `This task does not use ${setAside.join(', or ')}. Choose “${oldLabel}” again, or Undo, to get that back.`,
      );
    }
  }
</script>

<SelectField
  label="Task"
  value={task}
  choices={tasksOf(experiment.procedure).map((name) => [name, TASKS[name].label] as const)}
  onvalue={setTask}
/>
{#if uses.includes('target')}
  <SelectField
    label="Target"
    placeholder={experiment.conditions.length > 0 ? 'As in each condition' : undefined}
    value={experiment.target ?? undefined}
    choices={stimulusChoices()}
    onvalue={(target) => experimentEditor.set({ target })}
  />
{/if}
{#if uses.includes('reference')}
  <SelectField
    label="Reference"
    value={experiment.reference}
    choices={[[null, 'Silence'], ...stimulusChoices()]}
    onvalue={(reference) => experimentEditor.set({ reference })}
  />
{/if}
<BackgroundField {experiment} />
{#if TaskForm}<TaskForm {experiment} />{/if}
{#if uses.includes('gapMs')}<Setting field="gapMs" label="Gap" unit="ms" />{/if}
{#if uses.includes('feedback')}<Setting field="feedback" label="Show whether the answer was right" />{/if}
