<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { fromDbSpl, toDbSpl, done }: { fromDbSpl: number; toDbSpl: number } & DialogProps<true> = $props();
  let typed = $state('');
  const typedDbSpl = $derived(Number(typed.replace(',', '.')));
</script>

<Dialog
  title="Raise the ceiling from {fromDbSpl} to {toDbSpl} dB SPL?"
  accept={{
    label: 'Raise the ceiling',
    disabled: typedDbSpl !== toDbSpl,
    action: () => done(true),
  }}
  oncancel={() => done(null)}
>
  <p class="callout flowing warning">
    Loud sound can damage hearing permanently. Raise a ceiling only as far as your ethics approval allows. The
    change goes into the rig’s history.
  </p>
  <label class="row">
    Type the new ceiling again <input class="grow" autocomplete="off" bind:value={typed} />
  </label>
</Dialog>
