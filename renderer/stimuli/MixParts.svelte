<script lang="ts">
  import { FIELDS, unitOf } from '../../shared/model/fields';
  import { requireNoCycle } from '../../shared/model/session-edits';
  import { mixPartSchema, stimulusSchema, type Mix, type MixPart } from '../../shared/model/stimulus';
  import { parseOrRefuse } from '../../shared/util/validation';
  import NumberField from '../controls/NumberField.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { plainChoices } from '../format';
  import { editor } from '../state/editor.svelte';
  import { changeSelected } from './actions';

  const { mix }: { mix: Mix } = $props();
  const otherStimuli = $derived(editor.session.stimuli.filter(({ name }) => name !== mix.name));
  const stimulusChoices = $derived(plainChoices(otherStimuli.map(({ name }) => name)));
  const earChoices = Object.entries(FIELDS.ear.choices ?? {}) as [MixPart['ear'], string][];

  function setParts(parts: MixPart[], key: string = ''): void {
    changeSelected(key, () => parseOrRefuse(stimulusSchema, { ...mix, parts }));
  }

  function edit(index: number, fields: Partial<MixPart>): void {
    const edited = { ...mix.parts[index], ...fields };
    const undoKey = `part ${index} ${Object.keys(fields).join()}`;
    setParts(mix.parts.with(index, edited), undoKey);
  }

  function addPart(stimulus: string): void {
    requireNoCycle(editor.session.stimuli, mix.name, stimulus);
    setParts([...mix.parts, mixPartSchema.parse({ stimulus })]);
  }

  function replace(index: number, stimulus: string): void {
    requireNoCycle(editor.session.stimuli, mix.name, stimulus);
    // A level or phase that was set for the old stimulus may mean something else for the new one.
    edit(index, { stimulus, levelDb: null, phaseAgainst: null, phaseDeg: 0 });
  }
</script>

{#each mix.parts as part, i (i)}
  {@const source = editor.session.stimuli.find(({ name }) => name === part.stimulus)}
  <div class="stack" role="group" aria-label="Part {i + 1}">
    <div class="row">
      <h3 class="grow">Part {i + 1}</h3>
      <RemoveButton label="Remove part {i + 1}" onclick={() => setParts(mix.parts.toSpliced(i, 1))} />
    </div>
    <SelectField
      label="Stimulus"
      value={part.stimulus}
      choices={stimulusChoices}
      onvalue={(name) => replace(i, name)}
    />
    <NumberField
      label="Onset"
      unit="ms"
      step={10}
      value={part.onsetMs}
      onvalue={(onsetMs) => edit(i, { onsetMs })}
    />
    <SelectField
      label="Ear"
      value={part.ear}
      choices={earChoices.with(0, ['both', 'As in the stimulus'])}
      onvalue={(ear) => edit(i, { ear })}
    />
    {#if source && source.kind !== 'mix'}
      <NumberField
        label="Level"
        unit={unitOf(source, 'levelDb')}
        blank="its own, {source.levelDb}"
        value={part.levelDb}
        onvalue={(levelDb) => edit(i, { levelDb })}
      />
    {/if}
    <NumberField label="Gain" unit="dB" value={part.gainDb} onvalue={(gainDb) => edit(i, { gainDb })} />
    {#if source?.kind === 'tone'}
      {@const otherParts = mix.parts.filter((other) => other !== part)}
      {@const phaseChoices = plainChoices(otherParts.map((other) => other.stimulus))}
      <SelectField
        label="Phase relative to"
        value={part.phaseAgainst}
        choices={[[null, 'Its own start'], ...phaseChoices]}
        onvalue={(phaseAgainst) => edit(i, { phaseAgainst })}
      />
      <NumberField
        label="Phase"
        unit="°"
        step={15}
        value={part.phaseDeg}
        onvalue={(phaseDeg) => edit(i, { phaseDeg })}
      />
    {/if}
  </div>
{/each}
<SelectField label="Add a part" value={undefined} choices={stimulusChoices} onvalue={addPart} />
