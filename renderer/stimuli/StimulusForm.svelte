<script lang="ts">
  import type { PoolView } from '../../shared/api/corpus';
  import type { Processing } from '../../shared/api/views';
  import { FIELD_GROUPS, FOLDED_GROUPS } from '../../shared/model/stimuli/field-info';
  import { editableFields, FIELDS, hasDefaultValue, withValueAt } from '../../shared/model/stimuli/fields';
  import { KIND_DEFINITIONS } from '../../shared/model/kinds';
  import { parameterIn } from '../../shared/model/stimuli/parameter-fields';
  import { renameStimulus } from '../../shared/model/session-edits';
  import { stimulusSchema, type Stimulus } from '../../shared/model/stimuli/stimulus';
  import { hasOwnSettings, isHarmonic } from '../../shared/model/stimuli/stimulus-traits';
  import { holdsClassicComplex } from '../../shared/model/stimuli/twins';
  import { describeProblem, type Problem } from '../../shared/util/refusal';
  import FoldedGroup from '../controls/FoldedGroup.svelte';
  import TextField from '../controls/TextField.svelte';
  import BandButton from '../shell/BandButton.svelte';
  import { attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { addNew, changeSelected, selectedStimuli } from './actions';
  import BandFields from './BandFields.svelte';
  import { addAsComponents, canBecomeComponents } from './components/component-edits';
  import ComponentFormulas from './components/ComponentFormulas.svelte';
  import ComponentSource from './components/ComponentSource.svelte';
  import GroupNotes from './GroupNotes.svelte';
  import MixParts from './MixParts.svelte';
  import StimulusField from './StimulusField.svelte';
  import CorpusForm from './corpus/CorpusForm.svelte';
  import PickForm from './corpus/PickForm.svelte';
  import Steps from './processing/Steps.svelte';
  import { makeStimulusTwin, TWIN_LABEL } from './twin-actions';

  interface Props {
    current: Stimulus;
    problem: Problem | null;
    warnings: Problem[];
    directions: Processing['directions'];
    /** Set for a corpus or a pick, once it has been read. */
    pool: PoolView | undefined;
  }
  const { current, problem, warnings, directions, pool }: Props = $props();

  const MAX_WARNINGS = 4;
  const BAND_FIELDS = ['rateHz', 'lowHz', 'highHz'];
  const stimuli = $derived(selectedStimuli());
  const isSingle = $derived(stimuli.length === 1);
  /** The fields that all selected stimuli have. */
  const fields = $derived.by(() => {
    const lists = stimuli.map((stimulus) => (stimulus.kind === 'mix' ? [] : editableFields(stimulus)));
    return lists[0].filter((field) => field in FIELDS && lists.every((list) => list.includes(field)));
  });
  const isPeriodic = $derived(stimuli.every(isHarmonic));
  const problemField = $derived(problem?.stimulus === current.name ? problem.field : undefined);
  const components = $derived(isSingle && current.kind === 'components' ? current : null);
  const processed = $derived(isSingle && current.kind === 'processed' ? current : null);
  const hasFieldOfProblem = $derived(
    fields.includes(problemField ?? '') ||
      Boolean(processed && problemField?.startsWith('steps.')) ||
      Boolean(components && problemField?.startsWith('formulas.')),
  );
  const hasGeneralProblem = $derived(!hasFieldOfProblem && !problem?.sampleRateHz);

  function errorOf(field: string): string | null {
    if (problemField !== field) return null;
    return problem?.message ?? null;
  }

  // The form is rebuilt if this key changes, so that typed text does not carry over to another selection.
  // The key uses the index and not the name, so that renaming does not rebuild the form.
  const formKey = $derived(`${editor.session.stimuli.indexOf(current)} ${stimuli.length} ${current.kind}`);

  function problemText(each: Problem): string {
    return each.stimulus === current.name ? each.message : describeProblem(each);
  }

  /**
   * Returns true if a warning is about a value that has no field in the form. It then gets a Remove button.
   */
  function isHiddenValue({ stimulus, field = '' }: Problem): boolean {
    const isOfChain = field === 'input' || field.endsWith('.type');
    const hasField = fields.includes(field) || parameterIn(field) !== undefined || isOfChain;
    return isSingle && hasOwnSettings(current) && stimulus === current.name && !hasField;
  }

  function isUsed(field: string): boolean {
    return problemField === field || stimuli.some((stimulus) => !hasDefaultValue(stimulus, field));
  }

  function resetField(field: string): void {
    changeSelected('', (stimulus) =>
      stimulusSchema.parse(withValueAt(stimulus, field.split('.'), undefined)),
    );
  }

  function rename(name: string): void {
    editor.edit(renameStimulus(editor.session, current.name, name), {
      key: `name ${formKey}`,
      selection: [name],
    });
  }
</script>

<section class="pane stack loose" aria-label="Stimulus settings">
  {#key formKey}
    <div class="stack" data-name>
      <div class="row">
        <h2 class="grow">{isSingle ? KIND_DEFINITIONS[current.kind].label : `${stimuli.length} stimuli`}</h2>
        {#if isSingle}
          <button
            title="Adds a stimulus that filters, places, vocodes or modulates this one"
            onclick={() => attempt(() => addNew('processed'))}
          >
            Process…
          </button>
        {/if}
      </div>
      {#if isSingle}
        <TextField label="Name" value={current.name} onvalue={rename} />
        {#if holdsClassicComplex(editor.session.stimuli, [current.name])}
          <button
            title="Adds a copy with tapered edges and the same phases, and shows both in Compare"
            onclick={() => attempt(() => makeStimulusTwin(current.name))}
          >
            {TWIN_LABEL}
          </button>
        {/if}
      {:else}
        <p class="muted">
          {fields.length ? 'An edit changes them all.' : 'They have no field in common.'} The plots show “{current.name}”.
        </p>
      {/if}
      {#if problem && hasGeneralProblem}
        <p class="callout error" role="alert">
          {problemText(problem)}
        </p>
      {/if}
      {#if problem}<BandButton {problem} />{/if}
      {#each warnings.slice(0, MAX_WARNINGS) as warning, i (i)}
        <div class="callout warning stack" role="status">
          <span>{problemText(warning)}</span>
          {#if isHiddenValue(warning)}
            <div><button onclick={() => resetField(String(warning.field))}>Remove the value</button></div>
          {/if}
        </div>
      {/each}
    </div>
    {#if isSingle && current.kind === 'mix'}<MixParts mix={current} />{/if}
    {#if isSingle && current.kind === 'corpus'}<CorpusForm view={pool} />{/if}
    {#if isSingle && current.kind === 'pick'}<PickForm pick={current} view={pool} />{/if}
    {#if processed}<Steps stimulus={processed} {directions} {errorOf} />{/if}
    {#if components}<ComponentSource stimulus={components} />{/if}
    {#each FIELD_GROUPS as group (group)}
      {@const inGroup = fields.filter((field) => FIELDS[field].group === group)}
      {#snippet groupFields()}
        {#if group === 'Sound' && isPeriodic}<BandFields {stimuli} {errorOf} />{/if}
        {#each inGroup.filter((field) => !isPeriodic || !BAND_FIELDS.includes(field)) as field (field)}
          <StimulusField {stimuli} {field} error={errorOf(field)} />
          {#if field === 'to' && components?.formulas}
            <ComponentFormulas stimulus={components} formulas={components.formulas} {errorOf} />
          {/if}
        {/each}
        {#if isSingle}<GroupNotes stimulus={current} {group} />{/if}
      {/snippet}
      {#if inGroup.length > 0 && FOLDED_GROUPS.some((folded) => folded === group)}
        <FoldedGroup title={group} isUsed={inGroup.some(isUsed)}>{@render groupFields()}</FoldedGroup>
      {:else if inGroup.length > 0}
        <div class="stack" role="group" aria-label={group}>
          <h3>{group}</h3>
          {@render groupFields()}
        </div>
      {/if}
    {/each}
    {#if isSingle && canBecomeComponents(current)}
      <button
        title="Adds the same sound as a table, in which each component can be changed"
        onclick={() => attempt(() => addAsComponents(current))}
      >
        Copy as components
      </button>
    {/if}
    {#if isSingle && Object.keys(current.labels).length > 0}
      <div class="stack">
        <h3>Labels</h3>
        {#each Object.entries(current.labels) as [label, text] (label)}<p>
            <span class="muted">{label}:</span>
            {text}
          </p>{/each}
      </div>
    {/if}
  {/key}
</section>

<style>
  .stack .stack {
    gap: 4px;
  }
</style>
