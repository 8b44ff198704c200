<script lang="ts" module>
  import { intervalsFor, levelToVary, type Preset } from '../presets';

  function preset(label: string, role: 'signal' | 'masker'): Preset {
    return {
      label,
      fields(selected, stimuli) {
        const { vary, levelDb: start } = levelToVary(selected, stimuli, role);
        const range =
          role === 'signal'
            ? { harder: 'lower', min: start - 80, max: start + 10 }
            : { harder: 'higher', min: start - 30, max: start + 20 };
        return {
          ...intervalsFor(selected),
          vary,
          staircase: { start, steps: [8, 4, 2], reversals: [2, 2, 6], ...range },
        };
      },
    };
  }

  // Which way is harder is the user's to say, so it is part of the choice.
  export const presets: Preset[] = [
    preset('Staircase, harder at lower values (a signal)', 'signal'),
    preset('Staircase, harder at higher values (a masker)', 'masker'),
  ];
</script>

<script lang="ts">
  import { convergencePoint } from '../../../shared/model/convergence';
  import { type Staircase, type StaircaseRules } from '../../../shared/model/experiment';
  import { fieldInfo } from '../../../shared/model/fields';
  import { plural } from '../../../shared/util/units';
  import NumberField from '../../controls/NumberField.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatValue } from '../../format';
  import { editing, unitOfVariable } from '../editing.svelte';
  import NumberList from '../NumberList.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: Staircase } = $props();
  const unit = $derived(unitOfVariable(experiment));
  const rules = $derived(experiment.staircase);
  const weighted = $derived(rules.targetProportion !== null);

  function set(fields: Partial<StaircaseRules>): void {
    editing.set({ staircase: { ...rules, ...fields } }, Object.keys(fields).join());
  }

  const inWords = $derived.by(() => {
    const [down, up] = weighted ? [1, 1] : [rules.down, rules.up];
    const [harder, easier] = rules.harder === 'lower' ? ['down', 'up'] : ['up', 'down'];
    const what = `“${fieldInfo(experiment.vary.field)?.label}” of “${experiment.vary.stimulus}”`;
    return (
      `After ${plural(down, 'right answer')}, ${what} goes ${harder}; after ${plural(up, 'wrong one')} it goes ${easier}. ` +
      `The track aims at ${formatValue(100 * convergencePoint(rules))} % correct.`
    );
  });
</script>

<TrialForm {experiment}>
  <SelectField
    label="The task is harder"
    value={rules.harder}
    choices={[
      ['lower', 'At lower values (a signal)'],
      ['higher', 'At higher values (a masker)'],
    ] as const}
    onvalue={(harder) => set({ harder })}
  />
  <NumberField label="Start" {unit} value={rules.start} onvalue={(start) => set({ start })} />
  <NumberField label="Minimum" {unit} value={rules.min} onvalue={(min) => set({ min })} />
  <NumberField label="Maximum" {unit} value={rules.max} onvalue={(max) => set({ max })} />
  <SelectField
    label="Rule"
    value={weighted}
    choices={[
      [false, 'Transformed up-down'],
      [true, 'Weighted up-down'],
    ]}
    onvalue={(value) => set({ targetProportion: value ? 0.75 : null, down: 2, up: 1 })}
  />
  {#if weighted}
    <NumberField
      label="Target proportion"
      unit=" "
      step={0.05}
      value={rules.targetProportion}
      onvalue={(targetProportion) => set({ targetProportion })}
    />
  {:else}
    <NumberField label="Harder after" unit="right" value={rules.down} onvalue={(down) => set({ down })} />
    <NumberField label="Easier after" unit="wrong" value={rules.up} onvalue={(up) => set({ up })} />
  {/if}
  <SelectField
    label="Steps are"
    value={rules.stepType}
    choices={[
      ['add', 'Added'],
      ['multiply', 'Multiplied'],
    ] as const}
    onvalue={(stepType) => set({ stepType })}
  />
  <NumberList
    label="Step in each stage"
    unit={rules.stepType === 'add' ? unit.replace(/^dB.+/, 'dB') : '×'}
    value={rules.steps}
    onvalue={(steps) => set({ steps })}
  />
  <NumberList
    label="Reversals in each"
    unit=" "
    value={rules.reversals}
    onvalue={(reversals) => set({ reversals })}
  />
  <NumberField
    label="Flag reversals’ SD over"
    unit={unit.replace(/^dB.+/, 'dB')}
    blank="no limit"
    value={rules.maxReversalSd}
    onvalue={(maxReversalSd) => set({ maxReversalSd })}
  />
  <p class="callout">{inWords}</p>
</TrialForm>
