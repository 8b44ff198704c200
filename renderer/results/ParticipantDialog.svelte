<script lang="ts">
  import { untrack } from 'svelte';
  import { participantSchema } from '../../shared/model/participant';
  import { LIMITS } from '../../shared/util/limits';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { participant, done }: { participant: string } & DialogProps<string> = $props();
  let text = $state(untrack(() => participant));
  const id = $derived(participantSchema.safeParse(text).data ?? participant);
</script>

<Dialog
  title="Correct the participant’s ID"
  accept={{ label: 'Correct', disabled: id === participant, action: () => done(id) }}
  oncancel={() => done(null)}
>
  <p>Plots, exports and formulas then take this run for that participant’s. Its file keeps the old ID too.</p>
  <Field label="New ID">
    {#snippet children(attributes)}
      <input {...attributes} autocomplete="off" maxlength={LIMITS.nameLength} bind:value={text} />
    {/snippet}
  </Field>
</Dialog>
