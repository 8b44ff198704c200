<script lang="ts">
  import { untrack } from 'svelte';
  import { editableFields } from '../../shared/model/stimuli/fields';
  import { makeSeries, parseValues } from '../../shared/model/stimuli/series';
  import type { Stimulus } from '../../shared/model/stimuli/stimulus';
  import { messageOf } from '../../shared/util/refusal';
  import { plural } from '../../shared/util/units';
  import Dialog from '../controls/Dialog.svelte';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { fieldChoices, valuesHint } from '../format';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { base, done }: { base: Stimulus } & DialogProps<Stimulus[]> = $props();
  const fields = untrack(() => editableFields(base));
  const axes = $state([{ field: fields.includes('curvature') ? 'curvature' : fields[0], text: '' }]);

  const result = $derived.by(() => {
    try {
      const filled = axes
        .filter(({ text }) => text.trim())
        .map(({ field, text }) => ({ field, values: parseValues(field, text) }));
      return { stimuli: filled.length ? makeSeries(base, filled) : [], error: null };
    } catch (error) {
      return { stimuli: [], error: messageOf(error) };
    }
  });
  const names = $derived(result.stimuli.map(({ name }) => name));
  const shownNames = $derived(names.length > 5 ? [...names.slice(0, 3), '…', names.at(-1)] : names);
</script>

<Dialog
  title="A series from “{base.name}”"
  widthPx={600}
  accept={{
    label: `Add ${plural(names.length, 'stimulus', 'stimuli')}`,
    disabled: names.length === 0,
    action: () => done(result.stimuli),
  }}
  oncancel={() => done(null)}
>
  <div class="stack">
    {#each axes as axis, i (axis)}
      <div class="row">
        <SelectField
          hideLabel
          label="Field {i + 1}"
          value={axis.field}
          choices={fieldChoices(fields)}
          onvalue={(field) => (axis.field = field)}
        />
        <input
          class="grow"
          aria-label="Values {i + 1}"
          placeholder={valuesHint(axis.field)}
          bind:value={axis.text}
        />
        <RemoveButton label="Remove field {i + 1}" onclick={() => axes.splice(i, 1)} />
      </div>
    {/each}
    <div>
      <button type="button" onclick={() => axes.push({ field: fields[0], text: '' })}>
        Combine with another field
      </button>
    </div>
  </div>
  {#if result.error}
    <p class="callout error" role="alert">{result.error}</p>
  {:else if names.length > 0}
    <p class="callout">{shownNames.join('\n')}</p>
  {/if}
</Dialog>
