<script lang="ts" module>
  import { RANGE_RULES, type RuleField } from '../conditions/columns';
  import { intervalsFor, levelToVary, type Preset } from '../presets';

  export const presets: Preset[] = [
    {
      label: 'Hughson-Westlake, as for an audiogram',
      fields(selected, stimuli) {
        const { vary, levelDb: start, isHearingLevel } = levelToVary(selected, stimuli, 'signal');
        const limits = isHearingLevel
          ? { min: Math.min(-10, start), max: Math.max(70, start) }
          : { min: start - 70, max: start + 20 };
        return {
          ...intervalsFor(selected, stimuli),
          task: 'yes-no',
          feedback: false,
          vary,
          hughsonWestlake: { start, ...limits },
        };
      },
    },
  ];

  const ruleFields: Record<string, RuleField> = {
    ...RANGE_RULES,
    stepDown: { label: 'Step down', type: 'number' },
    stepUp: { label: 'Step up', type: 'number' },
    searchStep: { label: 'Search step', type: 'number' },
    maxTrials: { label: 'Maximum trials', type: 'number' },
  };
</script>

<script lang="ts">
  import type { HughsonWestlake } from '../../../shared/model/experiments/experiment';
  import type { HughsonWestlakeRules } from '../../../shared/model/experiments/procedure-rules';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor, unitOfVariable } from '../experiment-editor.svelte';
  import RangeFields from '../RangeFields.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: HughsonWestlake } = $props();
  const rules = $derived(experiment.hughsonWestlake);

  function set(fields: Partial<HughsonWestlakeRules>): void {
    experimentEditor.set({ hughsonWestlake: { ...rules, ...fields } }, Object.keys(fields).join());
  }
</script>

<TrialForm {experiment} {ruleFields}>
  <RangeFields {rules} unit={unitOfVariable(experiment)} {set} />
  <FieldRow>
    <NumberField
      label="Step down"
      unit="dB"
      value={rules.stepDown}
      onvalue={(stepDown) => set({ stepDown })}
    />
    <NumberField label="Step up" unit="dB" value={rules.stepUp} onvalue={(stepUp) => set({ stepUp })} />
    <NumberField
      label="Search step"
      unit="dB"
      value={rules.searchStep}
      onvalue={(searchStep) => set({ searchStep })}
    />
  </FieldRow>
  <NumberField
    label="Maximum trials"
    unit=" "
    value={rules.maxTrials}
    onvalue={(maxTrials) => set({ maxTrials })}
  />
  <p class="muted">
    The level goes down {rules.stepDown} dB after a yes. After a no it goes up {rules.searchStep} dB until the first
    yes, and {rules.stepUp} dB from then on. The threshold is the first level that is heard on two ascents, and
    on at least half of them.
  </p>
</TrialForm>
