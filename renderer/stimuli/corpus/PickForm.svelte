<!-- The pool of a pick, the items of it that are kept, and the picks that it must differ from. -->
<script lang="ts">
  import { greatest } from 'd3-array';
  import type { PoolView } from '../../../shared/api/corpus';
  import { requireNotSet } from '../../../shared/model/stimuli/parameters';
  import { labelKey, whereField } from '../../../shared/model/stimuli/pick';
  import { stimulusSchema, type ItemPick } from '../../../shared/model/stimuli/stimulus';
  import { Refusal } from '../../../shared/util/refusal';
  import { parseOrRefuse } from '../../../shared/util/validation';
  import Check from '../../controls/Check.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { editor } from '../../state/editor.svelte';
  import { changeSelected } from '../actions';
  import ListedStimuli from './ListedStimuli.svelte';
  import PoolSummary from './PoolSummary.svelte';

  const { pick, view }: { pick: ItemPick; view: PoolView | undefined } = $props();
  const { stimuli } = $derived(editor.session);
  const corpora = $derived(stimuli.filter(({ kind }) => kind === 'corpus').map(({ name }) => name));
  const otherPicks = $derived(
    stimuli.filter((each) => each.kind === 'pick' && each !== pick).map(({ name }) => name),
  );
  const variedLabels = $derived(view?.allLabels.filter(({ valueCount }) => valueCount > 1) ?? []);
  const labelNames = $derived(variedLabels.map(({ name }) => name));
  /** A label that is in use stays in sight even if no item has it, so that it can be cleared. */
  const whereLabels = $derived.by(() => {
    const used = Object.keys(pick.where);
    const offered = variedLabels.filter(({ values, valueCount }) => values.length === valueCount);
    const names = offered.map(({ name }) => used.find((label) => labelKey(label) === name) ?? name);
    return [...new Set([...names, ...used])];
  });

  function set(fields: Partial<ItemPick>): void {
    changeSelected('', () => parseOrRefuse(stimulusSchema, { ...pick, ...fields }));
  }

  function wantedText(label: string): string | null {
    return Object.hasOwn(pick.where, label) ? [pick.where[label]].flat().join(' or ') : null;
  }

  function whereChoices(label: string): [string | null, string][] {
    const values = view?.allLabels.find(({ name }) => name === labelKey(label))?.values ?? [];
    return [[null, 'Any'], ...plainChoices([...new Set([...values, wantedText(label) ?? []].flat())])];
  }

  function setWhere(label: string, value: string | null): void {
    const others = Object.entries(pick.where).filter(([name]) => name !== label);
    if (value === null) requireNotSet(editor.session, pick.name, [whereField(label)]);
    set({ where: value === null ? Object.fromEntries(others) : { ...pick.where, [label]: value } });
  }

  function addRule(name: string): void {
    const mostVaried = greatest(variedLabels, ({ valueCount }) => valueCount);
    if (!mostVaried) throw new Refusal('Its items have no label in which to differ.');
    set({ unlike: [...pick.unlike, { pick: name, by: [mostVaried.name] }] });
  }

  function setDiffers(index: number, label: string, differs: boolean): void {
    const rule = pick.unlike[index];
    const others = rule.by.filter((each) => labelKey(each) !== label);
    const by = differs ? [...others, label] : others;
    set({
      unlike: by.length > 0 ? pick.unlike.with(index, { ...rule, by }) : pick.unlike.toSpliced(index, 1),
    });
  }
</script>

<div class="stack" role="group" aria-label="Pool">
  <h3>Pool</h3>
  <SelectField
    label="Pick from"
    value={pick.corpus}
    choices={[...plainChoices(corpora), [null, 'A list of stimuli']]}
    onvalue={(corpus) => set({ corpus, stimuli: [] })}
  />
  {#if pick.corpus === null}<ListedStimuli {pick} onchange={(names) => set({ stimuli: names })} />{/if}
  {#each whereLabels as label (label)}
    <SelectField
      label="Where {label} is"
      value={wantedText(label)}
      choices={whereChoices(label)}
      onvalue={(value) => setWhere(label, value)}
    />
  {/each}
  {#if Object.keys(pick.where).length > 0}
    <p class="muted">A condition of an experiment can give such a label another value.</p>
  {/if}
</div>
{#if view && view.count > 0}<PoolSummary {view} />{/if}
{#each pick.unlike as rule, i (`${i} ${rule.pick}`)}
  <div class="stack" role="group" aria-label="Unlike {rule.pick}">
    <div class="row">
      <h3 class="grow clip">Differs from “{rule.pick}” in</h3>
      <RemoveButton
        label="Remove the rule about {rule.pick}"
        onclick={() => set({ unlike: pick.unlike.toSpliced(i, 1) })}
      />
    </div>
    {#each new Set([...labelNames, ...rule.by.map(labelKey)]) as label (label)}
      <Check
        {label}
        value={rule.by.some((each) => labelKey(each) === label)}
        onvalue={(differs) => setDiffers(i, label, differs)}
      />
    {/each}
  </div>
{/each}
{#if otherPicks.length > pick.unlike.length}
  <SelectField
    label="Make it differ from"
    placeholder="Another pick…"
    value={undefined}
    choices={plainChoices(otherPicks.filter((name) => pick.unlike.every((rule) => rule.pick !== name)))}
    onvalue={addRule}
  />
{/if}
