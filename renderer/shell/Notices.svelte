<script lang="ts">
  import { untrack } from 'svelte';
  import { describeProblem } from '../../shared/util/refusal';
  import RemoveButton from '../controls/RemoveButton.svelte';
  import { app } from '../state/app.svelte';
  import BandButton from './BandButton.svelte';
  import RateButton from './RateButton.svelte';

  let section: HTMLElement;

  /** A timer alone would remove a warning while the user is away at the booth, so it waits for their next action. */
  function dismissOldWarnings({ target }: Event): void {
    const isOnNotice = target instanceof Node && section.contains(target);
    if (!isOnNotice) app.dismissOld('warning');
  }

  // An error that nothing else has removed stays until the user goes to another screen.
  $effect(() => {
    void app.screen;
    untrack(() => app.dismissOld('error'));
  });
</script>

<svelte:window onclickcapture={dismissOldWarnings} oninputcapture={dismissOldWarnings} />

<section bind:this={section} class="stack" aria-label="Messages">
  {#each app.notices as notice (notice)}
    <div class="callout {notice.tone}" role={notice.tone === 'info' ? 'status' : 'alert'}>
      <div class="stack grow">
        <p>{describeProblem(notice.problem)}</p>
        {#if notice.problem.sampleRateHz}<RateButton sampleRateHz={notice.problem.sampleRateHz} />{/if}
        <BandButton problem={notice.problem} />
      </div>
      <RemoveButton label="Dismiss" onclick={() => app.dismiss(notice)} />
    </div>
  {/each}
</section>

<style>
  section {
    position: fixed;
    right: 14px;
    bottom: 62px;
    z-index: 10;
    width: 440px;
  }
  .callout {
    display: flex;
    align-items: start;
    gap: 8px;
    max-height: 40vh;
    padding: 9px 6px 9px 12px;
    overflow: auto;
    border: 1px solid currentColor;
    box-shadow: 0 4px 16px #0004;
  }
</style>
