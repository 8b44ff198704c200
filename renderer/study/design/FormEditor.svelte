<!-- One form of the study, with its fields. -->
<script lang="ts">
  import type { Form, FormField } from '../../../shared/model/study/study';
  import Check from '../../controls/Check.svelte';
  import FieldRow from '../../controls/FieldRow.svelte';
  import Menu from '../../controls/Menu.svelte';
  import Notes from '../../controls/Notes.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { attempt } from '../../state/app.svelte';
  import MoveButtons from './MoveButtons.svelte';
  import { mayRemove, newField, setForm, setFormField, setStudy } from './study-editor';

  const { forms, index }: { forms: Form[]; index: number } = $props();
  const form = $derived(forms[index]);
  const TYPE_LABELS: Record<FormField['type'], string> = {
    number: 'Number',
    choice: 'Choice',
    text: 'Text',
    consent: 'Consent',
  };
  const LOSES_ANSWERS = 'Their answers to it will be in no table, plot or pack.';
  const addItems = Object.entries(TYPE_LABELS).map(([type, label]) => ({
    label,
    action: () =>
      attempt(() => setForm(index, { fields: [...form.fields, newField(type as FormField['type'])] })),
  }));

  async function remove(): Promise<void> {
    if (await mayRemove(`the form “${form.name}”`, LOSES_ANSWERS)) {
      setStudy({ forms: forms.toSpliced(index, 1) });
    }
  }

  function linesOf(text: string): string[] {
    return text
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  }
</script>

<section class="stack card" aria-label="Form {form.name}">
  <div class="row heading">
    <TextField label="Form’s name" value={form.name} onvalue={(name) => setForm(index, { name }, 'name')} />
    <RemoveButton label="Remove the form {form.name}" onclick={() => attempt(remove)} />
  </div>
  <Notes
    label="Text above the questions"
    value={form.text}
    onvalue={(text) => setForm(index, { text }, 'text')}
  />
  {#each form.fields as field, i (field.id)}
    {@const set = (change: Partial<FormField>): void => setFormField(index, i, change)}
    <div class="stack question" role="group" aria-label="Field {i + 1}">
      <div class="row">
        <h3 class="grow">{i + 1}. {TYPE_LABELS[field.type]}</h3>
        {#if field.type !== 'consent'}
          <Check label="Optional" value={field.optional} onvalue={(optional) => set({ optional })} />
          <span title="A private answer is in no export and no pack">
            <Check
              label="Private"
              value={field.private}
              onvalue={(isPrivate) => set({ private: isPrivate })}
            />
          </span>
        {/if}
        <MoveButtons
          subject="field {i + 1}"
          items={form.fields}
          index={i}
          onitems={(fields) => setForm(index, { fields })}
          mayRemove={() => mayRemove(`the field “${field.name}”`, LOSES_ANSWERS)}
        />
      </div>
      <TextField
        label="Question"
        value={field.label}
        placeholder="What the participant reads"
        onvalue={(label) => set({ label })}
      />
      <FieldRow>
        <TextField label="Name in tables" value={field.name} onvalue={(name) => set({ name })} />
        {#if field.type === 'number'}
          <NumberField label="Minimum" blank="none" value={field.min} onvalue={(min) => set({ min })} />
          <NumberField label="Maximum" blank="none" value={field.max} onvalue={(max) => set({ max })} />
        {/if}
      </FieldRow>
      {#if field.type === 'choice'}
        <Notes
          submitOnLeave
          label="Options, one on each line"
          value={field.options.join('\n')}
          onvalue={(text) => attempt(() => set({ options: linesOf(text) }))}
        />
      {/if}
    </div>
  {/each}
  <div class="row"><Menu label="Add a field" groups={[addItems]} /></div>
</section>

<style>
  .question {
    gap: 4px;
    padding-top: 6px;
    border-top: 1px solid var(--line);
  }
</style>
