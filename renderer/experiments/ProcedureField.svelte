<script lang="ts" module>
  import type { Notice } from '../../shared/api/contract';

  let lastNotice: Notice | undefined;
</script>

<script lang="ts">
  import { tick } from 'svelte';
  import { rulesOf } from '../../shared/model/experiments/condition-rules';
  import { type TrialExperiment } from '../../shared/model/experiments/experiment';
  import { PROCEDURE_NAMES, PROCEDURES } from '../../shared/model/experiments/procedure-table';
  import { TASKS } from '../../shared/model/tasks';
  import SelectField from '../controls/SelectField.svelte';
  import { app } from '../state/app.svelte';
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
    const countRules = ({ conditions }: TrialExperiment): number =>
      conditions.flatMap(({ rules }) => Object.keys(rules)).length;
    const needsDirection = 'harder' in rulesOf(next) && !('harder' in rulesOf(old));
    const sentences = [
      `The limits are kept. Check the other rules${needsDirection ? ', and which way is harder' : ''}.`,
      next.task === old.task ? '' : `The task is now “${TASKS[next.task].label}”.`,
      next.practiceTrials < old.practiceTrials ? 'It has no practice trials.' : '',
      countRules(next) < countRules(old) ? 'Check the rules of the conditions too.' : '',
      `Choosing “${PROCEDURES[old.procedure].label}” again brings back its rules.`,
    ];
    if (lastNotice) app.dismiss(lastNotice);
    lastNotice = { tone: 'info', problem: { message: sentences.filter(Boolean).join(' ') } };
    app.notify(lastNotice);
    // Each procedure has its own form, so this field has been replaced by that of the new one.
    await tick();
    document.querySelector<HTMLElement>('[data-procedure-field] select')?.focus();
  }
</script>

<div data-procedure-field>
  <SelectField label="Procedure" value={experiment.procedure} {choices} onvalue={change} />
</div>
