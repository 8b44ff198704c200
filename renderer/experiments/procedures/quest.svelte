<script lang="ts" module>
  import { HARDER_RULE, type RuleField } from '../conditions/columns';
  import { intervalsFor, levelToVary, type Preset } from '../presets';

  export const presets: Preset[] = [
    {
      label: 'QUEST+, a threshold in few trials',
      fields(selected, stimuli) {
        const { vary, levelDb } = levelToVary(selected, stimuli, 'signal');
        const grid = { from: levelDb - 60, to: levelDb, step: 1 };
        return { ...intervalsFor(selected, stimuli), vary, quest: { values: grid, thresholds: grid } };
      },
    },
  ];

  const ruleFields: Record<string, RuleField> = {
    values: { label: 'Values', type: 'grid' },
    thresholds: { label: 'Thresholds', type: 'grid' },
    harder: HARDER_RULE,
    trials: { label: 'Trials', type: 'number' },
    slopes: { label: 'Slopes', type: 'numbers' },
    lapses: { label: 'Lapse rates', type: 'numbers' },
  };
</script>

<script lang="ts">
  import type { Quest } from '../../../shared/model/experiments/experiment';
  import type { Grid, QuestRules } from '../../../shared/model/experiments/procedure-rules';
  import FieldRow from '../../controls/FieldRow.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { experimentEditor, unitOfDifference, unitOfVariable } from '../experiment-editor.svelte';
  import HarderField from '../HarderField.svelte';
  import NumberList from '../NumberList.svelte';
  import TrialForm from '../TrialForm.svelte';

  const { experiment }: { experiment: Quest } = $props();
  const unit = $derived(unitOfVariable(experiment));
  const rules = $derived(experiment.quest);

  function set(fields: Partial<QuestRules>, undoKey: string = Object.keys(fields).join()): void {
    experimentEditor.set({ quest: { ...rules, ...fields } }, undoKey);
  }

  function setGrid(name: 'values' | 'thresholds', change: Partial<Grid>): void {
    set({ [name]: { ...rules[name], ...change } }, `${name} ${Object.keys(change)}`);
  }
</script>

{#snippet grid(name: 'values' | 'thresholds', title: string)}
  <FieldRow>
    <NumberField
      label="{title} from"
      {unit}
      value={rules[name].from}
      onvalue={(from) => setGrid(name, { from })}
    />
    <NumberField label="{title} to" {unit} value={rules[name].to} onvalue={(to) => setGrid(name, { to })} />
    <NumberField
      label="{title} step"
      unit={unitOfDifference(unit)}
      value={rules[name].step}
      onvalue={(step) => setGrid(name, { step })}
    />
  </FieldRow>
{/snippet}

<TrialForm {experiment} {ruleFields}>
  <HarderField task={experiment.task} value={rules.harder} onvalue={(harder) => set({ harder })} />
  {@render grid('values', 'Values')}
  {@render grid('thresholds', 'Thresholds')}
  <FieldRow>
    <NumberField label="Trials" value={rules.trials} onvalue={(trials) => set({ trials })} />
    <NumberList label="Slopes" unit="" value={rules.slopes} onvalue={(slopes) => set({ slopes })} />
    <NumberList label="Lapse rates" unit="" value={rules.lapses} onvalue={(lapses) => set({ lapses })} />
  </FieldRow>
  <p class="muted">
    Each trial presents the value that tells most about the listener’s threshold, slope and lapse rate. Any of
    the values may be presented, so all must be under the ceiling.
  </p>
</TrialForm>
