<script lang="ts">
  import type { RunDetail, RunSummary } from '../../shared/api/results';
  import { Refusal } from '../../shared/util/refusal';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { showListenerWindow } from '../experiments/listener-window';
  import { formatValue, formatDateTime } from '../format';
  import Plot from '../plots/Plot.svelte';
  import { app, attempt, showInfo } from '../state/app.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { chooseFile } from '../state/prompts';
  import ConditionTable from './ConditionTable.svelte';
  import { overviewSpec, psychometricSpec, trackSpec } from './result-plots';

  const { summary, runs }: { summary: RunSummary; runs: RunSummary[] } = $props();
  const { id } = $derived(summary);
  const detailResponse = latestResponse(
    'results.detail',
    () => ({ id }),
    () => summary,
  );
  const detail = $derived(detailResponse.value);
  let conditionIndex = $state(0);
  let trial = $state(1);
  const psychometric = $derived(detail?.functions[conditionIndex]);
  const tracks = $derived(
    detail?.tracks.filter(({ condition }) => condition === psychometric?.condition) ?? [],
  );

  const subtitle = $derived.by(() => {
    const parts = [
      formatDateTime(summary.startedAt),
      summary.status,
      plural(summary.trialCount, 'trial'),
      plural(summary.underflows, 'underflow'),
    ];
    if (detail) parts.push(`rig: ${detail.rig ?? 'none'}`, `seed ${detail.seed}`);
    return parts.join(', ');
  });

  function describeFit({ fit }: RunDetail['functions'][number]): string {
    if (!fit) return 'These trials do not pin down a curve.';
    const low = fit.low === null ? 'open' : formatValue(fit.low, 2);
    const high = fit.high === null ? 'open' : formatValue(fit.high, 2);
    return `Fitted midpoint ${formatValue(fit.midpoint, 2)} ${summary.unit}, 95 % interval ${low} to ${high}.`;
  }

  async function resume(): Promise<void> {
    await call('run.continue', { id });
    app.screen = 'Experiments';
    await showListenerWindow();
  }

  async function verify(): Promise<void> {
    const { checked, differing } = await call('results.verify', { id });
    if (differing.length > 0) {
      const examples = differing.slice(0, 12).join(', ');
      throw new Refusal(
        `${differing.length} of ${checked} trials do not rebuild to their stored hash: ${examples}.`,
      );
    }
    showInfo(`Rebuilt ${plural(checked, 'trial')}, and every hash matches.`);
  }

  async function saveTrial(): Promise<void> {
    const path = await chooseFile(
      'save',
      'Save the trial’s sound',
      ['wav'],
      `${summary.participant} trial ${trial}`,
    );
    if (path === null) return;
    await call('results.trialWav', { id, trial, path });
    showInfo(`Trial ${trial} matches its hash, and is saved as ${path}.`);
  }
</script>

<section class="pane stack loose" aria-label="Run">
  <div class="row">
    <div class="grow">
      <h2>{summary.experiment}: {summary.participant}{summary.simulated ? ' (simulated)' : ''}</h2>
      <p class="muted">
        {subtitle}
      </p>
    </div>
    {#if summary.status === 'interrupted' && !app.running}<button
        class="primary"
        onclick={() => attempt(resume)}
      >
        Resume the run
      </button>{/if}
    <button
      title="Makes every trial again, and compares it with what was played"
      onclick={() => attempt(verify)}
    >
      Check hashes
    </button>
    <div class="trial">
      <NumberField hideLabel label="Trial number" value={trial} onvalue={(value) => (trial = value)} />
    </div>
    <button onclick={() => attempt(saveTrial)}>Save trial {trial} as WAV…</button>
  </div>
  {#if summary.status !== 'finished'}<p class="callout warning">{summary.reason}</p>{/if}
  {#if detailResponse.problem}<p class="callout error" role="alert">{detailResponse.problem.message}</p>{/if}
  {#if summary.conditions.length === 1}<ConditionTable {summary} />{/if}
  {#if detail && psychometric}
    {#if detail.functions.length > 1}
      <div class="columns half">
        <SelectField
          label="Condition shown"
          value={conditionIndex}
          choices={detail.functions.map(({ condition }, i) => [i, condition] as const)}
          onvalue={(value) => (conditionIndex = value)}
        />
      </div>
    {/if}
    <div class="columns">
      {#if tracks.length > 0}
        <Plot spec={trackSpec(summary, tracks)} heightPx={255} />
      {:else}
        <table aria-label="Scores">
          <thead>
            <tr>
              {#if summary.variable}<th>Value</th>{/if}<th>Correct</th><th>%</th><th>95 % interval</th><th>
                d′
              </th>
            </tr>
          </thead>
          <tbody>
            {#each psychometric.points as { value, correct, trials, low, high, dPrime } (value)}
              <tr>
                {#if summary.variable}<td>{formatValue(value, 3)}</td>{/if}
                <td>{correct} of {trials}</td><td>{formatValue((100 * correct) / trials)}</td><td>
                  {formatValue(100 * low)} to {formatValue(100 * high)}
                </td><td>{formatValue(dPrime, 2)}</td>
              </tr>
            {/each}
          </tbody>
        </table>
      {/if}
      {#if summary.variable}
        <div>
          <Plot spec={psychometricSpec(summary, psychometric)} heightPx={237} />
          <p class="muted fit">
            {describeFit(psychometric)}
          </p>
        </div>
      {/if}
    </div>
    <Plot spec={overviewSpec(summary, runs)} heightPx={summary.conditions.length > 1 ? 270 : 225} />
  {/if}
  {#if summary.conditions.length > 1}<ConditionTable {summary} />{/if}
</section>

<style>
  .trial {
    width: 56px;
    margin-left: 10px;
  }
  .half {
    max-width: 380px;
  }
  .fit {
    text-align: center;
  }
</style>
