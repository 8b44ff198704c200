<!-- What the taper of a twin does to its edge tone. -->
<script lang="ts">
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { describeTaperEffect, helpsLittle } from './taper-effect';

  const { name }: { name: string } = $props();
  const response = latestResponse('stimulus.edgeTones', () => editor.design([name]));
  const tones = $derived(response.value?.[0]);
</script>

{#if tones}
  <p class={helpsLittle(tones) ? 'callout warning' : 'muted'}>{describeTaperEffect(tones)}</p>
{/if}

<style>
  p {
    font-size: 12px;
  }
</style>
