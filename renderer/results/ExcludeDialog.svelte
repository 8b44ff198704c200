<script lang="ts">
  import { exclusionReasonSchema } from '../../shared/model/run';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { done }: DialogProps<string> = $props();
  let reason = $state('');
  const isValid = $derived(exclusionReasonSchema.safeParse(reason).success);
</script>

<Dialog
  title="Exclude this run"
  accept={{ label: 'Exclude', disabled: !isValid, action: () => done(reason) }}
  oncancel={() => done(null)}
>
  <p>The group’s plot leaves the run out, and exports mark it. It is kept, and you can include it again.</p>
  <Field label="Reason">
    {#snippet children(attributes)}
      <input
        {...attributes}
        autocomplete="off"
        maxlength={exclusionReasonSchema.maxLength}
        bind:value={reason}
      />
    {/snippet}
  </Field>
</Dialog>
