<script lang="ts">
  import { FIELDS, formUnitOf, getField } from '../../shared/model/stimuli/fields';
  import { experimentsSettingItem, withItems } from '../../shared/model/experiments/numbered-items';
  import { requireNoCycle } from '../../shared/model/session-edits';
  import { mixPartSchema, stimulusSchema, type Mix, type MixPart } from '../../shared/model/stimuli/stimulus';
  import { byName, levelGiverOf } from '../../shared/model/stimuli/stimulus-lookup';
  import { parseOrRefuse } from '../../shared/util/validation';
  import Check from '../controls/Check.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { plainChoices } from '../format';
  import { attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';
  import { confirmedDespiteRisk } from '../state/prompts';
  import { changeSelected } from './actions';

  const { mix }: { mix: Mix } = $props();
  const list = $derived({ stimulus: mix, field: 'parts' });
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

  async function replace(index: number, stimulus: string): Promise<void> {
    const { session } = editor;
    requireNoCycle(session.stimuli, mix.name, stimulus);
    const [oldUnit, newUnit] = [mix.parts[index].stimulus, stimulus].map((name) =>
      formUnitOf(levelGiverOf(session.stimuli, name), 'levelDb'),
    );
    const [user] = experimentsSettingItem(session, list, index, 'levelDb');
    if (user !== undefined && oldUnit !== newUnit) {
      const detail = `“${user}” sets the level of this part. Its numbers are in ${oldUnit}, and would be taken as ${newUnit}.`;
      const isConfirmed = await confirmedDespiteRisk(
        'This changes the level. Continue?',
        detail,
        'Change it',
      );
      if (!isConfirmed) return;
    }
    // A level or phase that was set for the old stimulus may mean something else for the new one.
    edit(index, { stimulus, levelDb: null, phaseAgainst: null, phaseDeg: 0 });
  }
</script>

{#each mix.parts as part, i (i)}
  {@const source = byName(editor.session.stimuli).get(part.stimulus)}
  {@const levelGiver = levelGiverOf(editor.session.stimuli, part.stimulus)}
  <div class="stack" role="group" aria-label="Part {i + 1}">
    <div class="row">
      <h3 class="grow">Part {i + 1}</h3>
      <RemoveButton
        label="Remove part {i + 1}"
        onclick={() => attempt(() => editor.edit(withItems(editor.session, list, mix.parts.toSpliced(i, 1))))}
      />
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
    {#if i > 0 || part.after}
      <Check
        label="Count it from the end of the part before"
        value={part.after}
        onvalue={(after) => edit(i, { after })}
      />
    {/if}
    {#if mix.parts.length > 1 || part.tailMs !== null}
      <NumberField
        label="Outlasts the others by"
        unit="ms"
        step={50}
        blank="its own length"
        value={part.tailMs}
        onvalue={(tailMs) => edit(i, { tailMs })}
      />
    {/if}
    <SelectField
      label="Ear"
      value={part.ear}
      choices={earChoices.with(0, ['both', 'As in the stimulus'])}
      onvalue={(ear) => edit(i, { ear })}
    />
    {#if source && source.kind !== 'mix' && levelGiver?.kind !== 'mix'}
      <NumberField
        label="Level"
        unit={formUnitOf(levelGiver, 'levelDb')}
        blank="its own, {source.levelDb ?? (levelGiver && getField(levelGiver, 'levelDb')) ?? 'as processed'}"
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
