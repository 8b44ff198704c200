<script lang="ts" module>
  import { type Playlist } from '../../../shared/model/experiments/experiment';
  import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
  import { Refusal } from '../../../shared/util/refusal';
  import type { Preset } from '../presets';

  export const presets: Preset[] = [
    { label: PROCEDURES.playlist.label, fields: ({ name }) => ({ stimuli: [name] }) },
    {
      label: 'Oddball sequence',
      name: 'Oddball',
      fields(standard, stimuli) {
        const deviant = stimuli.find(({ name }) => name !== standard.name);
        if (!deviant) {
          throw new Refusal('An oddball sequence needs two stimuli. Add one on the Stimuli screen.');
        }
        const counts = { [standard.name]: 85, [deviant.name]: 15 };
        return { stimuli: [standard.name, deviant.name], counts, order: 'shuffled', minBetween: 2 };
      },
    },
  ];
</script>

<script lang="ts">
  import SelectField from '../../controls/SelectField.svelte';
  import BackgroundField from '../BackgroundField.svelte';
  import Conditions from '../conditions/Conditions.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import Formulas from '../formulas/Formulas.svelte';
  import NameField from '../NameField.svelte';
  import OrderFields from '../OrderFields.svelte';
  import PlaylistItems from '../PlaylistItems.svelte';
  import Setting from '../Setting.svelte';

  const { experiment: playlist }: { experiment: Playlist } = $props();
</script>

<div class="columns">
  <div class="stack">
    <h3>Name and stimuli</h3>
    <NameField experiment={playlist} />
    <PlaylistItems {playlist} />
    <BackgroundField experiment={playlist} />
  </div>
  <div class="stack">
    <h3>{PROCEDURES.playlist.label}</h3>
    <OrderFields experiment={playlist} />
    {#if playlist.order !== 'fixed' || playlist.minBetween > 0}
      <Setting
        field="minBetween"
        label="Minimum spacing"
        unit="stimuli"
        hint="At least this many other stimuli are played between two presentations of the rarest one, or of those marked “spaced” in the list."
      />
    {/if}
    {#if playlist.order !== 'fixed' || playlist.noRepeats}
      <Setting field="noRepeats" label="Never the same stimulus twice in a row" />
    {/if}
    <Setting field="gapMs" label="Gap" unit="ms" />
    <Setting
      field="jitterMs"
      label="Jitter"
      unit="ms"
      hint="Up to this much is added to each gap, at random."
    />
    <Setting field="alternatePolarity" label="Alternate each stimulus’s polarity" />
    <Setting field="trigger" label="Send a trigger pulse at each onset" />
    {#if playlist.trigger}<Setting field="triggerMs" label="Pulse length" unit="ms" />{/if}
    {#if playlist.trigger || playlist.triggerCoding !== 'none'}
      <SelectField
        label="Pulse coding"
        value={playlist.triggerCoding}
        choices={[
          ['none', 'None: all pulses are alike'],
          ['length', 'Stimulus k: k times the length'],
          ['height', 'Stimulus k of n: k/n of the height'],
        ] as const}
        onvalue={(triggerCoding) => experimentEditor.set({ triggerCoding })}
      />
    {/if}
    {#if (playlist.triggerCoding !== 'none' && playlist.alternatePolarity) || playlist.triggerCodesPolarity}
      <Setting field="triggerCodesPolarity" label="Code the polarity too: 2k − 1, and 2k if inverted" />
    {/if}
  </div>
</div>
<Formulas experiment={playlist} />
<Conditions experiment={playlist} ruleFields={{}} />
