<script lang="ts">
  import type { Request } from '../../shared/api/contract';
  import Dialog from '../controls/Dialog.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const {
    message,
    detail,
    buttons: labels,
    isRisky,
    done,
  }: Request<'host.ask'> & DialogProps<number> = $props();
</script>

<Dialog
  title={message}
  {isRisky}
  accept={{ label: labels[0], action: () => done(0) }}
  oncancel={() => done(null)}
>
  {#each detail.split('\n') as line, i (i)}<p>{line}</p>{/each}
  {#snippet buttons()}
    {#each labels.slice(1, -1) as label, i (label)}<button type="button" onclick={() => done(i + 1)}>
        {label}
      </button>{/each}
  {/snippet}
</Dialog>
