<!-- Runs the procedure on many simulated listeners, with no sound. -->
<script lang="ts">
  import { tick } from 'svelte';
  import type { Simulation } from '../../../shared/api/experiment-views';
  import type { RunCheckReport } from '../../../shared/api/results';
  import type { Experiment } from '../../../shared/model/experiments/experiment';
  import type { SimulatedListener } from '../../../shared/model/run';
  import { call } from '../../api';
  import { attempt } from '../../state/app.svelte';
  import { preview } from '../preview.svelte';
  import SimulationResult from './SimulationResult.svelte';

  interface Props {
    experiment: Experiment;
    listener: SimulatedListener;
    report: RunCheckReport | null;
  }
  const { experiment, listener, report }: Props = $props();
  const LISTENER_COUNT = 500;
  const request = $derived({ ...preview.requestFor(experiment), listener, count: LISTENER_COUNT });
  const secondsPerTrial = $derived(report?.trials ? report.durationS / report.trials : null);
  let shown: { request: object; simulation: Simulation } | null = $state.raw(null);
  let isPending = $state(false);
  let panel: HTMLElement;

  async function simulate(): Promise<void> {
    const sent = request;
    isPending = true;
    const simulation = await attempt(() => call('experiment.simulate', sent));
    isPending = false;
    if (!simulation) return;
    shown = { request: sent, simulation };
    await tick();
    panel?.scrollIntoView({ block: 'nearest' });
  }
</script>

<div class="stack" role="group" aria-label="Simulation" aria-busy={isPending} bind:this={panel}>
  <button
    disabled={isPending}
    title="Shows how well the procedure finds a known threshold"
    onclick={simulate}
  >
    {isPending ? 'Simulating…' : `Simulate ${LISTENER_COUNT} listeners`}
  </button>
  {#if shown}
    {#if shown.request !== request}
      <p class="callout warning">The settings have changed since this simulation. Simulate again.</p>
    {:else if shown.simulation.listeners < LISTENER_COUNT}
      <p class="muted">The time limit was reached after {shown.simulation.listeners} listeners.</p>
    {/if}
    <SimulationResult simulation={shown.simulation} {secondsPerTrial} />
  {/if}
</div>
