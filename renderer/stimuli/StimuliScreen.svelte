<script lang="ts" module>
  import { isPooled } from '../../shared/model/stimuli/stimulus-traits';
  import { ViewState } from '../plots/view.svelte';

  const viewState = new ViewState();
</script>

<script lang="ts">
  import { untrack } from 'svelte';
  import { app } from '../state/app.svelte';
  import { audition } from '../state/audition.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { soundFilesState } from '../state/sound-files.svelte';
  import StimulusForm from './StimulusForm.svelte';
  import StimulusList from './StimulusList.svelte';
  import StimulusPlots from './StimulusPlots.svelte';

  const name = $derived(editor.current?.name);
  // A zoom belongs to one stimulus. This comes before the request, so that no plot is made with the old zoom.
  $effect.pre(() => {
    if (name !== undefined) untrack(viewState.reset);
  });
  const preview = latestResponse(
    'stimulus.preview',
    () =>
      name === undefined ? undefined : { design: editor.design([name]), names: [name], view: viewState.view },
    () => [app.rigState, soundFilesState(editor.session)],
  );
  const pools = latestResponse(
    'corpus.pools',
    () =>
      editor.current && isPooled(editor.current)
        ? { design: editor.design([editor.current.name]) }
        : undefined,
    () => soundFilesState(editor.session),
  );
  const pool = $derived(pools.value?.find((each) => each.name === name));
  const problem = $derived(
    pool?.problems[0] ??
      preview.problem ??
      preview.value?.problems[0] ??
      audition.levelCheck.value?.problem ??
      null,
  );
</script>

<div class="fills">
  <StimulusList />
  {#if editor.current}
    <StimulusForm
      current={editor.current}
      {problem}
      {pool}
      warnings={[...(pool?.warnings ?? []), ...(audition.levelCheck.value?.warnings ?? [])]}
      directions={preview.value?.rows[0]?.processing?.directions ?? []}
    />
    <StimulusPlots current={editor.current} {preview} {viewState} />
  {:else}
    <p class="empty">
      Choose a stimulus, or add one. You can also drop a CSV or xlsx list here, or paste cells from a
      spreadsheet.
    </p>
  {/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: 228px 330px minmax(0, 1fr);
  }
  .empty {
    grid-column: span 2;
  }
</style>
