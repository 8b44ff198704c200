<!-- What the check before the study has found. -->
<script lang="ts">
  import { formatDose, WARNING_DOSE_PERCENT } from '../../shared/model/rigs/dose';
  import { peopleForFullBalance, type StudyDesign } from '../../shared/model/study/orders';
  import { plural } from '../../shared/util/units';
  import FoldedGroup from '../controls/FoldedGroup.svelte';
  import { formatDuration } from '../format';
  import { app } from '../state/app.svelte';
  import type { StudyCheck } from './study-check.svelte';

  const { check, design }: { check: StudyCheck; design: StudyDesign } = $props();
  const MOST_FAULTS_SHOWN = 4;
  const peopleCount = $derived(peopleForFullBalance(design));
</script>

<section class="stack" aria-label="Before the study" aria-busy={!check.isComplete && !check.isCancelled}>
  <h3>Before the study</h3>
  {#each check.faults.slice(0, MOST_FAULTS_SHOWN) as fault (fault)}<p class="callout error" role="alert">
      {fault}
    </p>{/each}
  {#if check.faults.length > MOST_FAULTS_SHOWN}<p class="muted">
      There are more problems. Correct these first.
    </p>{/if}
  {#if check.isCancelled}
    <p class="muted">The check was cancelled, and a visit cannot start without it.</p>
    <button onclick={() => (check.isCancelled = false)}>Check again</button>
  {:else if !check.isComplete}
    <p class="muted">Checking the experiments…</p>
  {:else if check.hasPassed}
    {#if app.calibrated}
      <p class="callout good">Every experiment is within the rig’s limits.</p>
    {:else}
      <p class="callout warning">A real visit needs a calibrated rig. Rehearsals are silent until then.</p>
    {/if}
    {#each check.visits as { name, durationS, dosePercent } (name)}
      <p class={{ 'callout warning flowing': dosePercent > WARNING_DOSE_PERCENT }}>
        “{name}” takes about {formatDuration(durationS)} without breaks.
        {#if app.calibrated}Its noise dose is {formatDose(dosePercent)} of a day’s limit.{/if}
      </p>
    {/each}
  {/if}
  {#if peopleCount > 1}<p>A full balance needs {peopleCount} participants, or a multiple of that.</p>{/if}
  {#if check.warnings.length > 0}
    <FoldedGroup title={plural(check.warnings.length, 'warning')} isUsed>
      {#each check.warnings as warning, i (i)}<p class="callout warning">{warning}</p>{/each}
    </FoldedGroup>
  {/if}
</section>
