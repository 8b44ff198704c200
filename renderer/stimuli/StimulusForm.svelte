<script lang="ts">
  import { activeFields, FIELD_GROUPS, FIELDS, KIND_LABELS } from '../../shared/model/fields';
  import { phaseFormula } from '../../shared/model/formulas';
  import { renameStimulus } from '../../shared/model/session-edits';
  import { stimulusSchema, type Stimulus } from '../../shared/model/stimulus';
  import { describeProblem, type Problem } from '../../shared/util/refusal';
  import TextField from '../controls/TextField.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { change, selected } from './actions';
  import BandFields from './BandFields.svelte';
  import MixParts from './MixParts.svelte';
  import StimulusField from './StimulusField.svelte';
  import TaperDialog from './TaperDialog.svelte';

  const { current, problem, warnings }: { current: Stimulus; problem: Problem | null; warnings: Problem[] } =
    $props();

  const MOST_WARNINGS = 4;
  const BAND = ['rateHz', 'lowHz', 'highHz'];
  const stimuli = $derived(selected());
  const single = $derived(stimuli.length === 1);
  const fields = $derived.by(() => {
    const lists = stimuli.map((stimulus) => (stimulus.kind === 'mix' ? [] : activeFields(stimulus)));
    return lists[0].filter((field) => lists.every((list) => list.includes(field)));
  });
  const periodic = $derived(fields.includes('rateHz'));
  const ownField = $derived(problem?.stimulus === current.name ? problem.field : undefined);
  const errorOf = (field: string): string | null => (ownField === field ? (problem?.message ?? null) : null);

  // Typed text belongs to the selection that it was typed for. A rename keeps the place, and so the form.
  const identity = $derived(`${editor.session.stimuli.indexOf(current)} ${stimuli.length} ${current.kind}`);

  function worded(each: Problem): string {
    return each.stimulus === current.name ? each.message : describeProblem(each);
  }

  /** The form shows no field for such a value, so the warning offers the way to remove it. */
  function isHiddenValue({ stimulus, field = '' }: Problem): boolean {
    return single && current.kind !== 'mix' && stimulus === current.name && !fields.includes(field);
  }

  function reset(field: string): void {
    change('', (stimulus) => stimulusSchema.parse({ ...stimulus, [field]: undefined }));
  }

  function rename(name: string): void {
    editor.edit(renameStimulus(editor.session, current.name, name), {
      key: `name ${identity}`,
      selection: [name],
    });
  }
</script>

<section class="pane stack loose" aria-label="Stimulus settings">
  {#key identity}
    <div class="stack" data-name>
      <h2>{single ? KIND_LABELS[current.kind] : `${stimuli.length} stimuli`}</h2>
      {#if single}
        <TextField label="Name" value={current.name} onvalue={rename} />
      {:else}
        <p class="muted">
          {fields.length ? 'An edit changes them all.' : 'They have no field in common.'} The plots show “{current.name}”.
        </p>
      {/if}
      {#if problem && !fields.includes(ownField ?? '') && !problem.sampleRateHz}
        <p class="callout error" role="alert">
          {worded(problem)}
        </p>
      {/if}
      {#each warnings.slice(0, MOST_WARNINGS) as warning, i (i)}
        <div class="callout warning stack" role="status">
          <span>{worded(warning)}</span>
          {#if isHiddenValue(warning)}
            <div><button onclick={() => reset(String(warning.field))}>Remove the value</button></div>
          {/if}
        </div>
      {/each}
    </div>
    {#if single && current.kind === 'mix'}<MixParts mix={current} />{/if}
    {#each FIELD_GROUPS as group (group)}
      {@const inGroup = fields.filter((field) => FIELDS[field].group === group)}
      {#if inGroup.length > 0}
        <div class="stack" role="group" aria-label={group}>
          <h3>{group}</h3>
          {#if group === 'Sound' && periodic}<BandFields {stimuli} {errorOf} />{/if}
          {#each inGroup.filter((field) => !periodic || !BAND.includes(field)) as field (field)}
            <StimulusField {stimuli} {field} error={errorOf(field)} />
          {/each}
          {#if single && current.kind === 'schroeder'}
            {#if group === 'Edge' && current.edge !== 'hard'}
              {#if current.edge === 'smooth'}<p class="muted formula">
                  The smooth edge is Sweepbench’s extension, not the paper’s.
                </p>{/if}
              <button onclick={() => showDialog(TaperDialog, { stimulus: current })}>Choose a taper…</button>
            {:else if group === 'Sweep'}
              {@const { formula, symbols } = phaseFormula(current)}
              <p class="muted formula">{formula}, where {symbols}.</p>
            {/if}
          {/if}
        </div>
      {/if}
    {/each}
    {#if single && Object.keys(current.labels).length > 0}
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
  .formula {
    font-size: 12px;
  }
  .stack .stack {
    gap: 4px;
  }
</style>
