<script lang="ts">
  import { tick } from 'svelte';
  import { PROCEDURE_NAMES, PROCEDURES, type TrialExperiment } from '../../shared/model/experiment';
  import { TASKS } from '../../shared/model/tasks';
  import SelectField from '../controls/SelectField.svelte';
  import { showInfo } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { experimentEditor } from './experiment-editor.svelte';
  import { withProcedure, type TrialProcedure } from './procedure-change';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const choices = PROCEDURE_NAMES.filter((name) => PROCEDURES[name].needs !== null).map(
    (name) => [name as TrialProcedure, PROCEDURES[name].label] as const,
  );

  async function change(procedure: TrialProcedure): Promise<void> {
    const old = experiment;
    const next = withProcedure(old, procedure, editor.session.stimuli);
    experimentEditor.replace(next);
    const hadOwnRules = old.conditions.some(({ rules }) => Object.keys(rules).length > 0);
    const sentences = [
      'The limits are kept. Check the other rules.',
      next.task === old.task ? '' : `The task is now “${TASKS[next.task].label}”.`,
      next.practiceTrials < old.practiceTrials ? 'It has no practice trials.' : '',
      hadOwnRules ? 'Of the conditions’ own rules, only the ranges carry over.' : '',
      `Choose “${PROCEDURES[old.procedure].label}” again, or Undo, to get the old ones back.`,
    ];
    showInfo(sentences.filter(Boolean).join(' '));
    // Each procedure has its own form, so this field has been replaced by that of the new one.
    await tick();
    document.querySelector<HTMLElement>('[data-procedure-field] select')?.focus();
  }
</script>

<div data-procedure-field>
  <SelectField label="Procedure" value={experiment.procedure} {choices} onvalue={change} />
</div>
