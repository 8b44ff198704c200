<script lang="ts" module>
  import { OptionMemory } from '../../../shared/model/option-memory';
  import { HARDER_RULE, RANGE_RULES, type RuleField } from '../conditions/columns';
  import { intervalsFor, levelToVary, type Preset } from '../presets';

  const upDownRules = new OptionMemory<StaircaseRules>(({ targetProportion }) => targetProportion !== null);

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
          ...intervalsFor(selected, stimuli),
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

  const ruleFields: Record<string, RuleField> = {
    ...RANGE_RULES,
    harder: HARDER_RULE,
    down: { label: 'Harder after', type: 'number' },
    up: { label: 'Easier after', type: 'number' },
    upFactor: { label: 'Easier step is', type: 'number' },
    trials: { label: 'End after', type: 'number' },
    targetProportion: { label: 'Target proportion', type: 'number' },
    stepType: { label: 'Steps are', type: ['add', 'multiply'] },
    steps: { label: 'Step in each stage', type: 'numbers' },
    reversals: { label: 'Reversals per stage', type: 'numbers' },
    maxReversalSd: { label: 'Warn if reversal SD is above', type: 'number' },
    maxPushes: { label: 'Stop at a limit after', type: 'number' },
    maxTrials: { label: 'Maximum trials', type: 'number' },
  };
</script>

<script lang="ts">
  import { convergencePoint } from '../../../shared/model/experiments/convergence';
  import type { Staircase } from '../../../shared/model/experiments/experiment';
  import { idOf } from '../../../shared/model/identity';
  import { staircaseSchema, type StaircaseRules } from '../../../shared/model/experiments/procedure-rules';
  import { plural } from '../../../shared/util/units';
  import FieldRow from '../../controls/FieldRow.svelte';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatValue } from '../../format';
  import { experimentEditor, unitOfDifference, unitOfVariable } from '../experiment-editor.svelte';
  import HarderField from '../HarderField.svelte';
  import NumberList from '../NumberList.svelte';
  import RangeFields from '../RangeFields.svelte';
  import StaircaseEstimate from '../StaircaseEstimate.svelte';
  import TrialForm from '../TrialForm.svelte';
  import { answerWordsOf } from '../staircase-words';

  const { experiment }: { experiment: Staircase } = $props();
  const RARE_RULES = [
    'targetProportion',
    'upFactor',
    'trials',
    'estimate',
    'maxReversalSd',
    'maxPushes',
    'maxTrials',
  ] as const;
  const unit = $derived(unitOfVariable(experiment));
  const differenceUnit = $derived(unitOfDifference(unit));
  const rules = $derived(experiment.staircase);
  const weighted = $derived(rules.targetProportion !== null);
  const usesRareRules = $derived(
    RARE_RULES.some(
      (rule) => JSON.stringify(rules[rule]) !== JSON.stringify(staircaseSchema.shape[rule].parse(undefined)),
    ),
  );
  const words = $derived(answerWordsOf(experiment));

  function set(fields: Partial<StaircaseRules>): void {
    experimentEditor.set({ staircase: { ...rules, ...fields } }, Object.keys(fields).join());
  }

  function setWeighted(isWeighted: boolean): void {
    const changed = {
      ...rules,
      targetProportion: isWeighted ? 0.75 : null,
      down: isWeighted ? 1 : 2,
      up: 1,
      upFactor: 1,
    };
    set(upDownRules.recall(idOf(experiment), rules, changed));
  }

  const ruleDescription = $derived.by(() => {
    const down = plural(weighted ? 1 : rules.down, ...words.down.nouns);
    const up = plural(weighted ? 1 : rules.up, ...words.up.nouns);
    const harder = rules.harder === 'lower' ? 'down' : 'up';
    const easier = rules.harder === 'lower' ? 'up' : 'down';
    return (
      `After ${down} the value goes ${harder}; after ${up} it goes ${easier}${rules.upFactor === 1 ? '' : `, by ${rules.upFactor} steps`}. ` +
      `The track converges on ${formatValue(100 * convergencePoint(rules))} % ${words.score}.`
    );
  });
</script>

<TrialForm {experiment} {ruleFields}>
  <HarderField task={experiment.task} value={rules.harder} onvalue={(harder) => set({ harder })} />
  <RangeFields {rules} {unit} {set} />
  <FieldRow>
    {#if weighted}
      <NumberField
        label="Target proportion"
        step={0.05}
        value={rules.targetProportion}
        onvalue={(targetProportion) => set({ targetProportion })}
      />
    {:else}
      <NumberField
        label={words.down.label}
        unit={words.down.unit}
        value={rules.down}
        onvalue={(down) => set({ down })}
      />
      <NumberField
        label={words.up.label}
        unit={words.up.unit}
        value={rules.up}
        onvalue={(up) => set({ up })}
      />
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
  </FieldRow>
  <FieldRow>
    <NumberList
      label="Step in each stage"
      unit={rules.stepType === 'add' ? differenceUnit : '×'}
      value={rules.steps}
      onvalue={(steps) => set({ steps })}
    />
    <NumberList
      label="Reversals per stage"
      unit=""
      value={rules.reversals}
      onvalue={(reversals) => set({ reversals })}
    />
  </FieldRow>
  <p class="muted">{ruleDescription}</p>
  <FoldedGroup title="More rules" isUsed={usesRareRules} summary="Unequal steps, the threshold, early stops">
    <SelectField
      label="Rule"
      value={weighted}
      choices={[
        [false, 'Transformed up-down'],
        [true, 'Weighted up-down'],
      ]}
      onvalue={setWeighted}
    />
    {#if !weighted || rules.upFactor !== 1}
      <NumberField
        label="Easier step is"
        unit="steps"
        value={rules.upFactor}
        onvalue={(upFactor) => set({ upFactor })}
      />
    {/if}
    <StaircaseEstimate {rules} {set} />
    <NumberField
      label="Warn if reversal SD is above"
      unit={differenceUnit}
      blank="no limit"
      value={rules.maxReversalSd}
      onvalue={(maxReversalSd) => set({ maxReversalSd })}
    />
    <NumberField
      label="Stop at a limit after"
      unit="moves"
      value={rules.maxPushes}
      onvalue={(maxPushes) => set({ maxPushes })}
    />
    <NumberField
      label="Maximum trials"
      unit=" "
      value={rules.maxTrials}
      onvalue={(maxTrials) => set({ maxTrials })}
    />
  </FoldedGroup>
</TrialForm>
