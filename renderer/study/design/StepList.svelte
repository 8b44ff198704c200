<!-- The steps of a visit, or of a group in it. -->
<script lang="ts">
  import { isGroup, type Form, type Study, type StudyStep } from '../../../shared/model/study/study';
  import { LIMITS } from '../../../shared/util/limits';
  import Menu from '../../controls/Menu.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { attempt } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import MoveButtons from './MoveButtons.svelte';
  import StepList from './StepList.svelte';
  import { newForm } from './study-editor';

  interface Props {
    study: Study;
    steps: StudyStep[];
    /** The number of each group that these steps lie in, from the outermost. */
    place: number[];
    /** `addedForm` is a form that a new step names. Quick edits with the same `key` are undone together. */
    onsteps(steps: StudyStep[], change?: { key?: string; addedForm?: Form }): void;
  }
  const { study, steps, place, onsteps }: Props = $props();
  const ORDERS = [
    ['balanced', 'In a balanced order'],
    ['shuffled', 'In a shuffled order'],
    ['fixed', 'As listed'],
  ] as const;
  const experimentNames = $derived(editor.session.experiments.map(({ name }) => name));
  const formNames = $derived(study.forms.map(({ name }) => name));

  function adding(label: string, step: StudyStep): { label: string; action(): unknown } {
    return { label, action: () => attempt(() => onsteps([...steps, step])) };
  }

  function addNewForm(): void {
    const addedForm = newForm();
    // Consent comes before anything else.
    const isFirst = study.forms.length === 0;
    onsteps(steps.toSpliced(isFirst ? 0 : steps.length, 0, { form: addedForm.name }), { addedForm });
  }

  const addGroups = $derived([
    experimentNames.map((name) => adding(name, { experiment: name })),
    [
      ...formNames.map((name) => adding(`Form “${name}”`, { form: name })),
      { label: 'A new form', action: () => attempt(addNewForm) },
    ],
    [
      adding('A text, such as a break', { text: 'Take a break. Go on when you are ready.' }),
      ...(place.length < LIMITS.groupDepth
        ? [adding('A group in a balanced or shuffled order', { order: 'balanced', steps: [] })]
        : []),
    ],
  ]);

  function kindOf(step: StudyStep): string {
    if (isGroup(step)) return 'Group';
    if ('form' in step) return 'Form';
    return 'text' in step ? 'Text' : 'Experiment';
  }
</script>

<ol class="stack">
  {#each steps as step, i (i)}
    {@const number = [...place, i + 1].join('.')}
    <li class="stack" class:group={isGroup(step)}>
      <div class="line">
        <span class="muted kind">
          {number}. {kindOf(step)}
        </span>
        {#if isGroup(step)}
          <SelectField
            hideLabel
            label="Order of group {number}"
            value={step.order}
            choices={ORDERS}
            onvalue={(order) => onsteps(steps.with(i, { ...step, order }))}
          />
        {:else if 'form' in step}
          <SelectField
            hideLabel
            label="Form of step {number}"
            value={step.form}
            choices={plainChoices(formNames)}
            onvalue={(form) => onsteps(steps.with(i, { form }))}
          />
        {:else if 'experiment' in step}
          <SelectField
            hideLabel
            label="Experiment of step {number}"
            value={step.experiment}
            choices={plainChoices(experimentNames)}
            onvalue={(experiment) => onsteps(steps.with(i, { experiment }))}
          />
        {:else}
          <textarea
            aria-label="Text of step {number}"
            rows="2"
            maxlength="20000"
            value={step.text}
            oninput={(event) => onsteps(steps.with(i, { text: event.currentTarget.value }), { key: number })}
          ></textarea>
        {/if}
        <MoveButtons subject="step {number}" items={steps} index={i} onitems={onsteps} />
      </div>
      {#if isGroup(step)}
        <StepList
          {study}
          steps={step.steps}
          place={[...place, i + 1]}
          onsteps={(inner, change) => onsteps(steps.with(i, { ...step, steps: inner }), change)}
        />
      {/if}
    </li>
  {/each}
</ol>
<div class="row">
  <Menu label={place.length > 0 ? `Add to group ${place.join('.')}` : 'Add a step'} groups={addGroups} />
</div>

<style>
  ol {
    margin: 0;
    padding: 0;
  }
  .line {
    display: grid;
    grid-template-columns: 8.6em minmax(0, 1fr) auto;
    align-items: start;
    gap: 4px;
  }
  .kind {
    padding-top: 4px;
  }
  .group {
    padding: 6px 0 6px 8px;
    border-left: 3px solid var(--accent);
    background: var(--page);
  }
</style>
