<!-- What follows the fields of one group, for one stimulus: a formula, a note or a button. -->
<script lang="ts">
  import type { FieldInfo } from '../../shared/model/stimuli/field-info';
  import { phaseFormula } from '../../shared/model/stimuli/phase-formulas';
  import type { Stimulus } from '../../shared/model/stimuli/stimulus';
  import { hasUnsweptPhases, isTwin } from '../../shared/model/stimuli/stimulus-traits';
  import { showDialog } from '../state/dialogs.svelte';
  import TaperDialog from './TaperDialog.svelte';
  import TaperEffect from './TaperEffect.svelte';

  const { stimulus, group }: { stimulus: Stimulus; group: FieldInfo['group'] } = $props();
</script>

{#if stimulus.kind === 'schroeder' && group === 'Edge'}
  {#if stimulus.edge === 'smooth'}
    <p class="muted">The smooth edge is Sweepbench’s extension, not the paper’s.</p>
  {/if}
  {#if isTwin(stimulus)}<TaperEffect name={stimulus.name} />{/if}
  {#if stimulus.edge !== 'hard' && !hasUnsweptPhases(stimulus)}
    <button onclick={() => showDialog(TaperDialog, { stimulus })}>Choose a taper…</button>
  {/if}
{:else if stimulus.kind === 'schroeder' && group === 'Sweep'}
  {@const { formula, symbols } = phaseFormula(stimulus)}
  <p class="muted">{formula}, where {symbols}.</p>
{:else if stimulus.kind === 'chirp' && stimulus.trajectory === 'cochlear' && group === 'Sweep'}
  <p class="muted">The delay is k·f^−d seconds, with f in hertz. The spectrum is flat.</p>
{:else if stimulus.kind === 'click' && group === 'Sound'}
  <p class="muted">
    The pulse is rectangular. Headphone correction reshapes it at the card, and needs a response that covers
    nearly all frequencies.
  </p>
{:else if stimulus.kind === 'processed' && group === 'Level and time'}
  <p class="muted">
    {stimulus.levelDb === null
      ? 'With no level, the input’s level and the gains of the steps stand.'
      : 'The result is scaled to this level in its louder ear. Clear it to keep the gains of the steps.'}
  </p>
{:else if 'referenceDbFs' in stimulus && group === 'Level and time' && stimulus.referenceDbFs !== null}
  <p class="muted">
    A sound at the reference in the file plays at the level. Louder and softer ones keep their difference.
  </p>
{:else if group === 'Modulation'}
  <p class="muted">The AM depth runs from 0 to 1, and does not change the level.</p>
{/if}

<style>
  p {
    font-size: 12px;
  }
</style>
