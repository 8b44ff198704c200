<script lang="ts">
  import { onMount } from 'svelte';
  import { DIAGNOSTICS_COPIED } from '../../shared/api/commands';
  import { call } from '../api';
  import Dialog from '../controls/Dialog.svelte';
  import { attempt } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { done }: DialogProps<null> = $props();
  let report: string | undefined = $state();
  let isCopied = $state(false);

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(report ?? '');
    isCopied = true;
  }

  onMount(async () => {
    report = await attempt(() => call('app.diagnostics', null));
    if (report === undefined) return done(null);
    // Some browsers copy only just after a click, and the button is then left to do it.
    await copy().catch(() => undefined);
  });
</script>

<Dialog
  title="Diagnostics"
  widthPx={760}
  accept={{ label: isCopied ? 'Copy again' : 'Copy', disabled: !report, action: () => attempt(copy) }}
  cancelLabel="Close"
  oncancel={() => done(null)}
>
  <p role="status" class:callout={isCopied} class:good={isCopied}>
    {#if isCopied}
      {DIAGNOSTICS_COPIED.message} {DIAGNOSTICS_COPIED.detail}
    {:else}
      {report ? 'Press Copy, and paste this into your report.' : 'Looking for sound cards…'}
    {/if}
  </p>
  <textarea readonly aria-label="The report" rows="18" value={report ?? ''}></textarea>
</Dialog>

<style>
  textarea {
    font-family: ui-monospace, monospace;
    font-size: 12px;
    resize: none;
  }
  p {
    white-space: normal;
  }
</style>
