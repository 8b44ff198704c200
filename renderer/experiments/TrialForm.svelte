<!-- The fields that all experiments with answers share. Each procedure passes its own fields as children. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { TrialExperiment } from '../../shared/model/experiment';
  import SelectField from '../controls/SelectField.svelte';
  import { fieldChoices, plainChoices } from '../format';
  import { editor } from '../state/editor.svelte';
  import Conditions from './Conditions.svelte';
  import { experimentEditor, numericFields, findStimulus } from './experiment-editor.svelte';
  import OrderFields from './OrderFields.svelte';
  import Setting from './Setting.svelte';

  interface Props {
    experiment: TrialExperiment;
    /** Allows an experiment that has conditions only, and no variable. */
    isVariableOptional?: boolean;
    children: Snippet;
  }
  const { experiment, isVariableOptional = false, children }: Props = $props();
  const { vary } = $derived(experiment);
  const stimuli = $derived(plainChoices(editor.session.stimuli.map(({ name }) => name)));
  const varied = $derived(findStimulus(vary?.stimulus));

  function setVaried(stimulus: string | null): void {
    if (stimulus === null) return experimentEditor.set({ vary: null, values: [] });
    const fields = numericFields(findStimulus(stimulus));
    const preferredFields = [vary?.field, 'levelDb', fields[0]];
    const field = preferredFields.find((each) => each && fields.includes(each));
    experimentEditor.set({ vary: { stimulus, field } });
  }
</script>

<div class="columns">
  <div class="stack loose">
    <div class="stack">
      <h3>Each trial</h3>
      <SelectField
        label="Target"
        value={experiment.target}
        choices={stimuli}
        onvalue={(target) => experimentEditor.set({ target })}
      />
      <SelectField
        label="Other intervals"
        value={experiment.reference}
        choices={[[null, 'Silence'], ...stimuli]}
        onvalue={(reference) => experimentEditor.set({ reference })}
      />
      <Setting field="intervals" label="Intervals" />
      <Setting field="gapMs" label="Gap" unit="ms" />
      <Setting field="roveDb" label="Level rove, range" unit="dB" />
      <Setting field="pauseMs" label="Pause after answer" unit="ms" />
      <Setting field="feedback" label="Show whether the answer was right" />
      <Setting field="trigger" label="Send a trigger pulse at each interval" />
      {#if experiment.trigger}<Setting field="triggerMs" label="Pulse length" unit="ms" />{/if}
    </div>
    <div class="stack">
      <h3>Blocks</h3>
      <OrderFields {experiment} />
      <Setting field="practiceTrials" label="Practice trials" />
      <Setting
        field="breakEveryTrials"
        label="Break every"
        unit="trials"
        hint={experiment.breakEveryTrials ? undefined : '0 means no such breaks.'}
      />
      <Setting field="breakBetweenBlocks" label="Break between blocks" />
      <Setting field="interleave" label="Interleave the conditions, trial by trial" />
    </div>
  </div>
  <div class="stack">
    <h3>What varies</h3>
    <SelectField
      label="Stimulus"
      value={vary?.stimulus ?? null}
      choices={isVariableOptional ? [[null, 'Nothing, only the conditions'], ...stimuli] : stimuli}
      onvalue={setVaried}
    />
    {#if vary}
      <SelectField
        label="Field"
        value={vary.field}
        choices={fieldChoices(numericFields(varied))}
        onvalue={(field) => experimentEditor.set({ vary: { ...vary, field } })}
      />
    {/if}
    {@render children()}
  </div>
</div>
<Conditions {experiment} />
