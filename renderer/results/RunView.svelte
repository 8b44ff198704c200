<script lang="ts">
  import { sum } from 'd3-array';
  import { canBeResumed, type RunSummary } from '../../shared/api/results';
  import { formatDose } from '../../shared/model/rigs/dose';
  import { participantSchema } from '../../shared/model/participant';
  import { exclusionReasonSchema } from '../../shared/model/run';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import TextDialog from '../controls/TextDialog.svelte';
  import { showListenerWindow } from '../experiments/listener-window';
  import { settleParticipant } from '../experiments/participant-question';
  import { formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { callAsking, confirmedDespiteRisk } from '../state/prompts';
  import { experimentTitleOf, statusOf, storedRuns } from '../state/stored-runs.svelte';
  import { showInStudy } from '../study/study-view.svelte';
  import { audiogramFigure } from './audiogram';
  import ConditionTable from './ConditionTable.svelte';
  import ConditionView from './ConditionView.svelte';
  import FigureView from './FigureView.svelte';
  import GroupView from './group/GroupView.svelte';
  import { asShown, formatMeasure, measureIn } from './measures';
  import { hasResultInDoubt } from './run-table';
  import SoundActions from './SoundActions.svelte';
  import UsedThresholds from './UsedThresholds.svelte';
  import VersionChoice from './VersionChoice.svelte';

  interface Props {
    summary: RunSummary;
    /** The runs that the group's plot chooses from, oldest first. */
    runs: RunSummary[];
  }
  const { summary, runs }: Props = $props();
  const { id } = $derived(summary);
  const detailResponse = latestResponse(
    'results.detail',
    () => ({ id }),
    () => summary,
  );
  const detail = $derived(detailResponse.value);
  let isResuming = $state(false);
  const status = $derived(statusOf(summary));
  const heading = $derived(
    `${experimentTitleOf(summary)}: ${summary.participant}${summary.simulated ? ' (simulated)' : ''}`,
  );
  const source = $derived(summary.excluded ? `${heading} (excluded)` : heading);
  /** With several conditions, their table or the audiogram is the result. */
  const main = $derived(summary.conditions.length === 1 ? asShown(summary.conditions[0].measures[0]) : null);
  const audiogram = $derived(audiogramFigure(summary));

  const subtitle = $derived.by(() => {
    const { conditions, trialCount } = summary;
    const practiceCount = conditions.length > 0 ? trialCount - sum(conditions, ({ trials }) => trials) : 0;
    const practice = practiceCount > 0 ? ` after ${plural(practiceCount, 'practice trial')}` : '';
    const parts = [
      formatDateTime(summary.startedAt),
      status,
      plural(trialCount - practiceCount, 'trial') + practice,
      plural(summary.underflows, 'audio dropout'),
    ];
    if (summary.dosePercent !== null) parts.push(`noise dose ${formatDose(summary.dosePercent)}`);
    if (detail) parts.push(`rig: ${detail.rig ?? 'none'}`, `seed ${detail.seed}`);
    if (detail && detail.firstParticipant !== summary.participant) {
      parts.push(`first entered as ${detail.firstParticipant}`);
    }
    if (summary.copies.length > 0) parts.push(`found in ${summary.copies.length + 1} files and counted once`);
    return parts.join(', ');
  });

  async function exclude(): Promise<void> {
    const reason = await showDialog(TextDialog, {
      title: 'Exclude this run',
      explanation:
        'The group’s plot leaves the run out, and exports mark it. It is kept, and you can include it again.',
      label: 'Reason',
      button: 'Exclude',
      schema: exclusionReasonSchema,
    });
    if (reason === null) return;
    await call('results.exclude', { id, reason });
    await storedRuns.refresh();
  }

  async function include(): Promise<void> {
    await call('results.exclude', { id, reason: null });
    await storedRuns.refresh();
  }

  async function mayJoinRunsOf(participant: string): Promise<boolean> {
    const theirs = runs.filter(
      (run) =>
        run.participant === participant &&
        run.experimentId === summary.experimentId &&
        run.simulated === summary.simulated &&
        run.id !== id,
    );
    if (theirs.length === 0) return true;
    return confirmedDespiteRisk(
      `${participant} already has ${plural(theirs.length, 'run')} of “${summary.experiment}”. Is this one theirs too?`,
      'The group’s plot averages one person’s runs, and a formula takes the latest.',
      'Yes, correct the ID',
    );
  }

  async function correctParticipant(): Promise<void> {
    const typed = await showDialog(TextDialog, {
      title: 'Correct the participant’s ID',
      explanation:
        'Plots, exports and formulas then take this run for that participant’s. Its file keeps the old ID too.',
      label: 'New ID',
      button: 'Correct',
      schema: participantSchema.refine((typedId) => typedId !== summary.participant),
      initialText: summary.participant,
    });
    const participant = typed && (await settleParticipant(typed, summary.simulated, id));
    if (!participant || !(await mayJoinRunsOf(participant))) return;
    await call('results.correctParticipant', { id, participant });
    await storedRuns.refresh();
  }

  async function resume(): Promise<void> {
    // Its visit goes on after it, which the Study screen sees to.
    if (summary.step && !summary.excluded && editor.session.study) return showInStudy(summary);
    if (isResuming) return;
    isResuming = true;
    const resumed = await callAsking('run.continue', { id }).finally(() => (isResuming = false));
    if (!resumed) return;
    app.screen = 'Experiments';
    await showListenerWindow();
  }
</script>

<section class="pane stack loose" aria-label="Run">
  <div class="row">
    <div class="heading">
      <div class="row">
        <h2>{heading}</h2>
        {#if status !== 'in progress'}<button onclick={() => attempt(correctParticipant)}>
            Correct the ID…
          </button>{/if}
      </div>
      {#if main && main.value !== null}
        <p class="result">
          {main.label}: <b>{formatMeasure(main)} {main.unit}</b>
          {#if hasResultInDoubt(summary) || summary.status !== 'finished' || summary.excluded}<span
              class="warning"
            >
              (in doubt)
            </span>{/if}
        </p>
      {/if}
      <p class="muted">
        {subtitle}
      </p>
    </div>
    {#if canBeResumed(summary) && !app.running}<button class="primary" onclick={() => attempt(resume)}>
        Resume the run
      </button>{/if}
    {#if !summary.excluded && status !== 'in progress'}<button onclick={() => attempt(exclude)}>
        Exclude…
      </button>{/if}
  </div>
  {#if summary.excluded}
    <div class="row callout warning">
      <p class="grow"><b>Excluded:</b> <bdi>{summary.exclusionReason}</bdi></p>
      <button onclick={() => attempt(include)}>Include again</button>
    </div>
  {/if}
  {#if summary.otherVersions.length > 0}<VersionChoice {summary} />{/if}
  {#if status === 'interrupted' || status === 'aborted'}
    <p class="callout warning">{summary.reason}</p>
  {:else if summary.doubts.length > 0 && summary.otherVersions.length === 0}
    <p class="callout warning">{summary.doubts.join(' ')}</p>
  {/if}
  {#if summary.variable && !measureIn(summary.conditions[0].measures, 'threshold')}
    <p class="muted">
      A condition’s figures are taken over all its values. Those at each value follow below.
    </p>
  {/if}
  <UsedThresholds thresholds={summary.thresholds} />
  {#if detailResponse.problem}<p class="callout error" role="alert">{detailResponse.problem.message}</p>{/if}
  {#if audiogram && summary.conditions.length > 1}<FigureView figure={audiogram} {source} />{/if}
  {#if summary.conditions.length > 0}<div class="scroll conditions"><ConditionTable {summary} /></div>{/if}
  {#if audiogram && summary.conditions.length === 1}<FigureView figure={audiogram} {source} />{/if}
  {#if detail && summary.conditions.length > 0}
    <ConditionView {summary} {detail} runSource={source} />
  {/if}
  {#if summary.procedure === 'script'}<p class="muted">
      Export gives each trial with its answer and the values that the script has logged.
    </p>{/if}
  <SoundActions {summary} />
  {#if detail && summary.conditions.length > 0}<GroupView {summary} {runs} />{/if}
</section>

<style>
  .heading {
    flex: 1 1 380px;
    min-width: 0;
  }
  .conditions {
    flex: none;
    max-height: 270px;
  }
  .conditions :global(table) {
    width: 100%;
  }
  .result {
    font-size: 19px;
  }
</style>
