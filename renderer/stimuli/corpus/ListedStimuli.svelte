<!-- The stimuli that a pick chooses from, with their labels. -->
<script lang="ts">
  import { labelKey, labelNameSchema } from '../../../shared/model/stimuli/pick';
  import { requireNoCycle } from '../../../shared/model/session-edits';
  import { stimulusSchema, type ItemPick } from '../../../shared/model/stimuli/stimulus';
  import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
  import { parseOrRefuse } from '../../../shared/util/validation';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { plainChoices } from '../../format';
  import { editor } from '../../state/editor.svelte';

  const { pick, onchange }: { pick: ItemPick; onchange(names: string[]): void } = $props();
  const MOST_ROWS_SHOWN = 200;
  const index = $derived(byName(editor.session.stimuli));
  /** A label that the user has named, and that no stimulus may have yet. */
  let newLabel = $state('');
  const labels = $derived([
    ...new Set(
      [...pick.stimuli.flatMap((name) => Object.keys(index.get(name)?.labels ?? {})), newLabel].filter(
        Boolean,
      ),
    ),
  ]);
  const unlisted = $derived.by(() => {
    const listed = new Set([...pick.stimuli, pick.name]);
    return [...index.keys()].filter((name) => !listed.has(name));
  });

  function add(name: string): void {
    requireNoCycle(editor.session.stimuli, pick.name, name);
    onchange([...pick.stimuli, name]);
  }

  function textOf(name: string, label: string): string {
    return Object.entries(index.get(name)?.labels ?? {}).find(([key]) => key === label)?.[1] ?? '';
  }

  function setLabel(name: string, label: string, text: string): void {
    const stimuli = editor.session.stimuli.map((stimulus) => {
      if (stimulus.name !== name) return stimulus;
      const entries = Object.entries({ ...stimulus.labels, [label]: text }).filter(([, each]) => each !== '');
      return parseOrRefuse(stimulusSchema, { ...stimulus, labels: Object.fromEntries(entries) });
    });
    if (text === '') newLabel = label;
    editor.edit({ ...editor.session, stimuli }, { key: `label ${label} of ${name}` });
  }
</script>

{#if pick.stimuli.length > 0}
  <table class="form" aria-label="Stimuli of the pool">
    <thead>
      <tr>
        <th>Stimulus</th>{#each labels as label (label)}<th class="clip">{label}</th>{/each}<td
          style:width="30px"
        ></td>
      </tr>
    </thead>
    <tbody>
      {#each pick.stimuli.slice(0, MOST_ROWS_SHOWN) as name, i (i)}
        <tr>
          <td class="clip" title={name}>{name}</td>
          {#each labels as label (label)}
            <td>
              <TextField
                hideLabel
                label="{label} of {name}"
                value={textOf(name, label)}
                onvalue={(text) => setLabel(name, label, text)}
              />
            </td>
          {/each}
          <td class="buttons">
            <RemoveButton label="Remove {name}" onclick={() => onchange(pick.stimuli.toSpliced(i, 1))} />
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
  {#if pick.stimuli.length > MOST_ROWS_SHOWN}<p class="muted">
      Only the first {MOST_ROWS_SHOWN} are shown.
    </p>{/if}
  <TextField
    label="Add a label"
    placeholder="such as word"
    submitOnLeave
    value=""
    onvalue={(name) => (newLabel = name && labelKey(parseOrRefuse(labelNameSchema, name)))}
  />
{/if}
<SelectField label="Add a stimulus" value={undefined} choices={plainChoices(unlisted)} onvalue={add} />

<style>
  table {
    table-layout: fixed;
  }
</style>
