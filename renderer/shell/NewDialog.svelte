<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import { app } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { done }: DialogProps<{ template: string | null }> = $props();
  const choices = [
    ...app.startup.templates,
    { id: null, title: 'Empty session', summary: 'Start from nothing.' },
  ];
</script>

<Dialog title="New session" widthPx={720} oncancel={() => done(null)}>
  <div>
    {#each choices as { id, title, summary } (id)}
      <button type="button" class="stack" onclick={() => done({ template: id })}>
        <b>{title}</b><span class="muted">{summary}</span>
      </button>
    {/each}
  </div>
</Dialog>

<style>
  div {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 8px;
  }
  button {
    gap: 2px;
    padding: 10px 12px;
    text-align: left;
    white-space: normal;
  }
</style>
