<!-- The control for one field. An edit applies to all selected stimuli. -->
<script lang="ts">
  import { alwaysSets } from '../../shared/model/experiments/addresses';
  import { isSameAddress } from '../../shared/model/experiments/variables';
  import {
    choicesOf,
    FIELDS,
    mayBeBlank,
    formUnitOf,
    type FieldValue,
  } from '../../shared/model/stimuli/fields';
  import { sweepDirectionLabel } from '../../shared/model/stimuli/phase-formulas';
  import type { Stimulus } from '../../shared/model/stimuli/stimulus';
  import { levelGiverOf } from '../../shared/model/stimuli/stimulus-lookup';
  import { parseHarmonicNumbers } from '../../shared/util/number-list';
  import Check from '../controls/Check.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import PathField from '../controls/PathField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TypedField from '../controls/TypedField.svelte';
  import { editor } from '../state/editor.svelte';
  import { changeSelected, chooseSound, commonValue, commonField } from './actions';
  import { chooseTable } from './corpus/corpus-actions';
  import { withField } from './field-edits';
  import { changeLevelMeaning, LEVEL_MEANING_FIELDS } from './level-unit';

  const { stimuli, field, error }: { stimuli: Stimulus[]; field: string; error: string | null } = $props();
  const { label, type, step } = $derived(FIELDS[field]);
  const blank = $derived(
    stimuli.every(({ kind }) => mayBeBlank(kind, field)) ? FIELDS[field].blank : undefined,
  );
  const levelGivers = $derived(
    stimuli.map((each) => levelGiverOf(editor.session.stimuli, each.name) ?? each),
  );
  const value = $derived(commonField(stimuli, field));
  const unit = $derived.by(() => {
    if (field === 'curvature' && typeof value === 'number') return sweepDirectionLabel(value);
    return commonValue(levelGivers, (each) => formUnitOf(each, field)) ?? 'mixed';
  });

  const hint = $derived.by(() => {
    if (stimuli.length > 1) return undefined;
    const address = { stimulus: stimuli[0].name, field };
    const setters = editor.session.experiments.filter((each) => alwaysSets(each, address));
    if (setters.length === 0) return undefined;
    if (setters.length > 1) return `${setters.length} experiments set this in every trial.`;
    const [{ name, set }] = setters;
    const opening = `The experiment “${name}” sets this in every trial`;
    const formula = set.find((each) => isSameAddress(each, address))?.formula;
    return formula
      ? `${opening}, to ${formula}. Change it there, under Variables and formulas.`
      : `${opening}.`;
  });

  function onvalue(next: FieldValue): Promise<void> | undefined {
    if (LEVEL_MEANING_FIELDS.includes(field)) return changeLevelMeaning(field, String(next));
    const undoKey = type === 'number' || type === 'numbers' ? field : '';
    changeSelected(undoKey, (stimulus) => withField(stimulus, field, next));
  }

  async function pickTable(): Promise<void> {
    const path = await chooseTable();
    if (path !== null) changeSelected('', (stimulus) => withField(stimulus, 'path', path));
  }

  async function pickSound(): Promise<void> {
    if (stimuli.some(({ kind }) => kind === 'corpus')) return pickTable();
    const sound = await chooseSound();
    if (sound) {
      changeSelected('', (stimulus) => ({ ...stimulus, path: sound.path, resample: sound.resample }));
    }
  }
</script>

{#if type === 'number'}
  <NumberField
    {label}
    unit={unit || ' '}
    {step}
    {hint}
    blank={blank && stimuli[0].kind === 'pick' ? 'that of the pool' : blank}
    {error}
    value={value as number | null | undefined}
    {onvalue}
  />
{:else if type === 'choice'}
  <SelectField
    {label}
    {hint}
    {error}
    placeholder="several"
    value={value as string | undefined}
    choices={Object.entries(choicesOf(stimuli[0].kind, field))}
    {onvalue}
  />
{:else if type === 'numbers'}
  <TypedField
    {label}
    {error}
    unit=" "
    value={value as number[] | undefined}
    parse={parseHarmonicNumbers}
    format={(numbers) => numbers.join(', ')}
    onvalue={(numbers: number[]) => onvalue(numbers)}
    input={{ placeholder: value === undefined ? 'several' : 'none, or 3, 4' }}
  />
{:else if type === 'flag'}
  <Check {label} {error} value={value as boolean | undefined} {onvalue} />
{:else}
  <PathField {label} {error} path={String(value ?? 'several')} onchoose={pickSound} />
{/if}
