<!-- The buffer that Play uses, and the self-test that finds the shortest safe one. -->
<script lang="ts" module>
  import type { Response } from '../../shared/api/contract';

  // The test goes on while the user looks at another step.
  let isTesting = $state(false);
  let found: (Response<'rig.findBuffer'> & { card: string }) | 'unfinished' | undefined = $state.raw();
</script>

<script lang="ts">
  import { hostApiOf } from '../../shared/model/rigs/host-apis';
  import { BUFFER_CHOICES_MS, type Rig } from '../../shared/model/rigs/rig';
  import { call } from '../api';
  import SelectField from '../controls/SelectField.svelte';
  import { app, attempt } from '../state/app.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();

  const choices = $derived.by(() => {
    const defaultMs = hostApiOf(rig.device).bufferMs;
    const lengthsMs = [...new Set([...BUFFER_CHOICES_MS, rig.bufferMs])].sort((a, b) => a - b);
    return lengthsMs.map((ms) => [ms, ms === defaultMs ? `${ms} ms (default)` : `${ms} ms`] as const);
  });
  /** A result holds only for the way in which the card was opened. */
  const card = $derived(JSON.stringify([rig.device, rig.exclusive, rig.sampleRateHz]));
  const result = $derived(typeof found === 'object' && found.card === card ? found : undefined);
  const failedMs = $derived(
    result?.tried.filter(({ dropouts }) => dropouts > 0).map(({ bufferMs }) => bufferMs) ?? [],
  );

  async function runSelfTest(): Promise<void> {
    const testedCard = card;
    found = undefined;
    isTesting = true;
    const response = await attempt(() => call('rig.findBuffer', null));
    isTesting = false;
    found = response ? { ...response, card: testedCard } : 'unfinished';
  }
</script>

<h3>Buffer</h3>
<SelectField
  label="Buffer"
  hint="Used when you press Play. A shorter buffer starts sooner, and a longer one has fewer dropouts. Runs and calibration always use the longest."
  value={rig.bufferMs}
  {choices}
  onvalue={(bufferMs) => reviseRig({ bufferMs })}
/>
<div>
  <button disabled={isTesting || app.playing !== null} onclick={runSelfTest}>
    Run the self-test (silent)
  </button>
</div>
<div role="status">
  {#if isTesting}
    <p>{app.playing?.name}…</p>
    <p class="muted">It tries the buffers from the shortest up, and takes 20 s or more. Esc stops it.</p>
  {:else if found === 'unfinished'}
    <p class="muted">The last self-test did not finish.</p>
  {:else if result?.safeMs === null}
    <p class="callout error">
      Every buffer had dropouts. Close other programs and test again, or use another sound card.
    </p>
  {:else if result}
    {@const { safeMs, tried } = result}
    <div class="callout flowing stack {rig.bufferMs < Number(safeMs) ? 'warning' : 'good'}">
      <p>
        The shortest buffer with no dropout in {tried.at(-1)?.durationS} s is {safeMs} ms.
        {#if failedMs.length > 0}There were dropouts at {failedMs.join(', ')} ms.{/if}
        {#if safeMs === rig.bufferMs}The rig uses {safeMs} ms.{/if}
      </p>
      {#if safeMs !== rig.bufferMs}
        <div>
          <button onclick={() => attempt(() => reviseRig({ bufferMs: Number(safeMs) }))}>
            Use {safeMs} ms
          </button>
        </div>
      {/if}
    </div>
  {/if}
</div>
