<script lang="ts">
  import Dialog from '../../controls/Dialog.svelte';
  import { attempt, showInfo } from '../../state/app.svelte';
  import type { DialogProps } from '../../state/dialogs.svelte';

  const { paragraph, done }: { paragraph: string } & DialogProps<null> = $props();

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(paragraph);
    showInfo('A methods paragraph is on the clipboard.');
    done(null);
  }
</script>

<Dialog
  title="Methods"
  widthPx={640}
  accept={{ label: 'Copy', action: () => attempt(copy) }}
  cancelLabel="Close"
  oncancel={() => done(null)}
>
  <p>{paragraph}</p>
</Dialog>

<style>
  p {
    line-height: 1.55;
    overflow-wrap: anywhere;
    white-space: pre-line;
  }
</style>
