<script lang="ts">
  import { app } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';

  const { sampleRateHz }: { sampleRateHz: number } = $props();

  function change(): void {
    editor.edit({ ...editor.session, sampleRateHz });
    app.notices = app.notices.filter(({ problem }) => problem.sampleRateHz === undefined);
  }
</script>

<button onclick={change}>Change the session to {sampleRateHz / 1000} kHz</button>
