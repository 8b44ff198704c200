<!-- The fields that all experiments with answers share. Each procedure passes its own fields as children. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { TrialExperiment } from '../../shared/model/experiments/experiment';
  import { plural } from '../../shared/util/units';
  import FoldedGroup from '../controls/FoldedGroup.svelte';
  import type { RuleField } from './conditions/columns';
  import Conditions from './conditions/Conditions.svelte';
  import { usesAny } from './experiment-edits';
  import Formulas from './formulas/Formulas.svelte';
  import NameField from './NameField.svelte';
  import OrderFields from './OrderFields.svelte';
  import ProcedureField from './ProcedureField.svelte';
  import Setting from './Setting.svelte';
  import TaskFields from './trial/TaskFields.svelte';
  import VaryFields from './trial/VaryFields.svelte';

  interface Props {
    experiment: TrialExperiment;
    /** Allows an experiment that has conditions only, and varies nothing. */
    isVariableOptional?: boolean;
    /** The procedure's rules that a condition can replace. */
    ruleFields: Record<string, RuleField>;
    children: Snippet;
  }
  const { experiment, isVariableOptional = false, ruleFields, children }: Props = $props();
  const { repeats, practiceTrials, interleave, pauseMs, roveDb, trigger } = $derived(experiment);
  const BLOCK_FIELDS = [
    'repeats',
    'order',
    'practiceTrials',
    'breakEveryTrials',
    'breakBetweenBlocks',
    'interleave',
  ];
  const blockSummary = $derived([
    plural(repeats, 'repeat'),
    interleave ? 'conditions interleaved' : 'a block for each condition',
    practiceTrials ? plural(practiceTrials, 'practice trial') : 'no practice',
  ]);
  const timingSummary = $derived([
    `${pauseMs} ms after an answer`,
    roveDb ? `a rove of ${roveDb} dB` : 'no rove',
    trigger ? 'trigger pulses' : 'no trigger',
  ]);
</script>

<div class="columns">
  <div class="stack" role="group" aria-label="Name and task">
    <h3>Name and task</h3>
    <NameField {experiment} />
    <TaskFields {experiment} />
  </div>
  <div class="stack" role="group" aria-label="Procedure and rules">
    <h3>Procedure and rules</h3>
    <ProcedureField {experiment} />
    <VaryFields {experiment} isOptional={isVariableOptional} />
    {@render children()}
  </div>
</div>
<Formulas {experiment} />
<Conditions {experiment} {ruleFields} />
<FoldedGroup
  title="Blocks and breaks"
  isUsed={usesAny(experiment, BLOCK_FIELDS)}
  summary={blockSummary.join(', ')}
>
  <div class="columns">
    <div class="stack">
      <OrderFields {experiment} />
      <Setting field="interleave" label="Interleave the conditions, trial by trial" />
    </div>
    <div class="stack">
      <Setting field="practiceTrials" label="Practice trials" />
      <Setting
        field="breakEveryTrials"
        label="Break every"
        unit="trials"
        hint={experiment.breakEveryTrials ? undefined : '0 turns these breaks off.'}
      />
      <Setting field="breakBetweenBlocks" label="Break between blocks" />
    </div>
  </div>
</FoldedGroup>
<FoldedGroup
  title="Pause, rove and trigger"
  isUsed={usesAny(experiment, ['pauseMs', 'roveDb', 'trigger'])}
  summary={timingSummary.join(', ')}
>
  <div class="columns">
    <div class="stack">
      <Setting field="pauseMs" label="Pause after answer" unit="ms" />
      <Setting field="roveDb" label="Level rove range" unit="dB" />
    </div>
    <div class="stack">
      <Setting field="trigger" label="Send a trigger pulse at each interval" />
      {#if trigger}<Setting field="triggerMs" label="Pulse length" unit="ms" />{/if}
    </div>
  </div>
</FoldedGroup>
