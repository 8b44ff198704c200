<!-- The remedy for a sound that reaches past the rig's measured range. -->
<script lang="ts">
  import { withBandLimited } from '../../shared/model/stimuli/band-limit';
  import type { Problem } from '../../shared/util/refusal';
  import { app, attempt } from '../state/app.svelte';
  import { editor } from '../state/editor.svelte';

  const { problem }: { problem: Problem } = $props();
  const name = $derived(problem.bandOf ?? problem.stimulus);

  function limit(stimulus: string, bandHz: [number, number]): void {
    const { session, names, filter } = withBandLimited(editor.session, stimulus, bandHz);
    const isCopy = filter !== undefined && names[0] !== stimulus;
    editor.edit(session, isCopy && editor.current?.name === stimulus ? { selection: names } : {});
    app.notices = app.notices.filter((notice) => notice.problem.bandHz === undefined);
    const list = names.map((each) => `“${each}”`).join(', ');
    const sentences = filter
      ? [
          `${list} has a filter that passes ${filter.lowHz}–${filter.highHz} Hz, since its slopes need room inside the range.`,
          'The stated level still holds.',
          ...(isCopy ? [`Mixes and experiments now play it in place of “${stimulus}”.`] : []),
        ]
      : [`The band of ${list} now lies within ${bandHz.join('–')} Hz.`];
    const message = sentences.join(' ');
    app.notify({ tone: 'warning', problem: { message } });
  }
</script>

{#if problem.bandHz && name !== undefined}
  {@const { bandHz } = problem}
  <button onclick={() => attempt(() => limit(name, bandHz))}>Limit its band to {bandHz.join('–')} Hz</button>
{/if}
