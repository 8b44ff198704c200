<!-- The task, and the fields that it uses. -->
<script lang="ts">
  import { PROCEDURES, type TaskName, type TrialExperiment } from '../../../shared/model/experiment';
  import { namesOf } from '../../../shared/model/session-edits';
  import { TASKS } from '../../../shared/model/tasks';
  import NumberField from '../../controls/NumberField.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { showInfo } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { experimentEditor, stimulusChoices } from '../experiment-editor.svelte';
  import { settingsSetAside, withTask } from '../experiment-edits';
  import Setting from '../Setting.svelte';
  import ChoiceTable from './ChoiceTable.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const { task, cues, intervals } = $derived(experiment);
  const { fields } = $derived(TASKS[task]);
  const procedure = $derived(PROCEDURES[experiment.procedure]);
  const intervalNumbers = $derived(Array.from({ length: Math.max(intervals, ...cues) }, (_, i) => i + 1));
  const id = $props.id();

  function setTask(name: TaskName): void {
    const next = withTask(experiment, name, namesOf(editor.session.stimuli));
    const setAside = settingsSetAside(experiment, next);
    const oldLabel = TASKS[task].label;
    experimentEditor.setInOneStep(next);
    if (setAside.length > 0) {
      showInfo(
        `This task does not use ${setAside.join(', ')}. Choose “${oldLabel}” again, or Undo, to get that back.`,
      );
    }
  }

  function setIntervals(count: number): void {
    experimentEditor.set({ intervals: count, cues: cues.filter((cue) => cue <= count) });
  }

  function toggleCue(toggled: number): void {
    const next = intervalNumbers.filter((number) => cues.includes(number) !== (number === toggled));
    experimentEditor.setInOneStep({ cues: next });
  }
</script>

<SelectField
  label="Task"
  value={task}
  choices={procedure.tasks.map((name) => [name, TASKS[name].label] as const)}
  onvalue={setTask}
/>
{#if fields.includes('target')}
  <SelectField
    label="Target"
    placeholder={experiment.conditions.length > 0 ? 'As in each condition' : undefined}
    value={experiment.target ?? undefined}
    choices={stimulusChoices()}
    onvalue={(target) => experimentEditor.set({ target })}
  />
{/if}
{#if fields.includes('reference')}
  <SelectField
    label="Reference"
    value={experiment.reference}
    choices={[[null, 'Silence'], ...stimulusChoices()]}
    onvalue={(reference) => experimentEditor.set({ reference })}
  />
{/if}
{#if fields.includes('choices')}<ChoiceTable {experiment} />{/if}
<SelectField
  label="Background"
  value={experiment.background}
  choices={[[null, 'None'], ...stimulusChoices()]}
  onvalue={(background) => experimentEditor.set({ background })}
/>
{#if fields.includes('intervals')}
  <NumberField label="Intervals" unit=" " value={intervals} onvalue={setIntervals} />
{/if}
{#if fields.includes('cues') && intervalNumbers.length + cues.length > 2}
  <div class="cues" role="group" aria-labelledby={id}>
    <span {id} title="A cue always contains the reference, and cannot be chosen">Cues</span>
    <div class="row">
      {#each intervalNumbers as number (number)}
        <label>
          <input
            type="checkbox"
            aria-label="Interval {number} is a cue"
            checked={cues.includes(number)}
            onchange={() => toggleCue(number)}
          />{number}
        </label>
      {/each}
    </div>
  </div>
{/if}
{#if fields.includes('gapMs')}<Setting field="gapMs" label="Gap" unit="ms" />{/if}
{#if fields.includes('catchProportion')}
  <NumberField
    label="Catch proportion"
    unit=" "
    step={0.05}
    blank={procedure.isAdaptive ? '0' : '0.5'}
    hint="The proportion of trials that play the reference instead of the target."
    value={experiment.catchProportion}
    onvalue={(catchProportion) => experimentEditor.set({ catchProportion })}
  />
{/if}
{#if fields.includes('feedback')}<Setting field="feedback" label="Show whether the answer was right" />{/if}

<style>
  .cues {
    display: grid;
    grid-template-columns: 9.2em minmax(0, 1fr);
    align-items: center;
    gap: 8px;
    min-height: 24px;
  }
  label {
    display: flex;
    align-items: center;
    gap: 3px;
    margin-right: 6px;
  }
  input {
    margin: 0;
  }
</style>
