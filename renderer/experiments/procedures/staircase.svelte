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

  // The program cannot know which direction is harder, so the user chooses it with the preset.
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
  import { experimentEditor, unitOfVariable } from '../experiment-editor.svelte';
  import NumberList from '../NumberList.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: Staircase } = $props();
  const unit = $derived(unitOfVariable(experiment));
  /** A difference between two levels is in dB, whether the levels are in dB SPL or in dBFS. */
  const differenceUnit = $derived(unit.replace(/^dB.+/, 'dB'));
  const rules = $derived(experiment.staircase);
  const weighted = $derived(rules.targetProportion !== null);

  function set(fields: Partial<StaircaseRules>): void {
    experimentEditor.set({ staircase: { ...rules, ...fields } }, Object.keys(fields).join());
  }

  const ruleDescription = $derived.by(() => {
    const down = weighted ? 1 : rules.down;
    const up = weighted ? 1 : rules.up;
    const harder = rules.harder === 'lower' ? 'down' : 'up';
    const easier = rules.harder === 'lower' ? 'up' : 'down';
    const variable = `“${fieldInfo(experiment.vary.field)?.label}” of “${experiment.vary.stimulus}”`;
    return (
      `After ${plural(down, 'right answer')}, ${variable} goes ${harder}; after ${plural(up, 'wrong one')} it goes ${easier}. ` +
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
    unit={rules.stepType === 'add' ? differenceUnit : '×'}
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
    unit={differenceUnit}
    blank="no limit"
    value={rules.maxReversalSd}
    onvalue={(maxReversalSd) => set({ maxReversalSd })}
  />
  <p class="callout">{ruleDescription}</p>
</TrialForm>
