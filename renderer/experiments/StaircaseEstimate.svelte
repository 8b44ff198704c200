<!-- When a staircase ends, and how its threshold is computed. -->
<script lang="ts">
  import type { StaircaseRules } from '../../shared/model/experiments/procedure-rules';
  import Check from '../controls/Check.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';

  const { rules, set }: { rules: StaircaseRules; set(fields: Partial<StaircaseRules>): void } = $props();
  const { estimate } = $derived(rules);

  function setEstimate(change: Partial<StaircaseRules['estimate']>): void {
    set({ estimate: { ...estimate, ...change } });
  }
</script>

<NumberField
  label="End after"
  unit="trials"
  blank="the reversals"
  hint={rules.trials === null ? undefined : 'The last step then needs no count of reversals.'}
  value={rules.trials}
  onvalue={(trials) => set({ trials })}
/>
<SelectField
  label="Threshold from"
  value={estimate.of}
  choices={[
    ['reversals', 'The last stage’s reversals'],
    ['trials', 'The values of all trials'],
  ] as const}
  onvalue={(of) => setEstimate({ of })}
/>
<SelectField
  label="Take their"
  value={estimate.statistic}
  choices={[
    ['mean', 'Mean'],
    ['median', 'Median'],
  ] as const}
  onvalue={(statistic) => setEstimate({ statistic })}
/>
<NumberField
  label="Leave out the first"
  unit={estimate.of}
  value={estimate.skip}
  onvalue={(skip) => setEstimate({ skip })}
/>
<Check
  label="Add the value that would come next"
  value={estimate.includeNext}
  onvalue={(includeNext) => setEstimate({ includeNext })}
/>
