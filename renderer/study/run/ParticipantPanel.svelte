<!-- The selected participant: the main button, their steps in their own order, their answers and the notes. -->
<script lang="ts">
  import { groups } from 'd3-array';
  import type { ParticipantView } from '../../../shared/api/study';
  import { nameOfVisit, peopleForFullBalance, type StudyDesign } from '../../../shared/model/study/orders';
  import { findField } from '../../../shared/model/study/study';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import Menu from '../../controls/Menu.svelte';
  import Notes from '../../controls/Notes.svelte';
  import { formatDateTime } from '../../format';
  import { app, attempt } from '../../state/app.svelte';
  import type { StudyCheck } from '../study-check.svelte';
  import {
    correctId,
    erase,
    goOn,
    repeat,
    setNotes,
    skip,
    takeBackWithdrawal,
    withdraw,
  } from './participant-actions';
  import { canSkip } from './skipping';
  import { isMidVisit, nextStepOf, STATES, titleOfStep } from './steps';

  interface Props {
    participant: ParticipantView;
    design: StudyDesign;
    check: StudyCheck;
  }
  const { participant, design, check }: Props = $props();
  let isStarting = $state(false);
  const next = $derived(nextStepOf(participant));
  const hasRig = $derived(participant.simulated || app.calibrated);
  const aboutOrder = $derived(peopleForFullBalance(design) > 1 ? `, with order ${participant.row + 1}` : '');
  const aborted = $derived(participant.steps.find(({ state }) => state === 'aborted'));
  const hasSeveralVisits = $derived(new Set(participant.answers.map(({ visitId }) => visitId)).size > 1);
  const moreItems = $derived(
    [
      { label: 'Correct the ID…', act: correctId },
      participant.withdrawalReason === null
        ? { label: 'Withdraw…', act: withdraw }
        : { label: 'Take the withdrawal back', act: takeBackWithdrawal },
      { label: 'Erase…', act: erase },
    ].map(({ label, act }) => ({ label, action: () => attempt(() => act(participant)) })),
  );

  async function start(event: { currentTarget: HTMLElement }): Promise<void> {
    // The listener's keys must not press this button again.
    event.currentTarget.blur();
    isStarting = true;
    await attempt(() => goOn(participant));
    isStarting = false;
  }

  function textOf({ field, value }: ParticipantView['answers'][number]): string {
    return findField(design.study, field)?.field.type === 'consent' ? 'yes' : String(value);
  }
</script>

<section class="stack" aria-label="Selected participant">
  <div class="row">
    <h2 class="grow clip">{participant.id}{participant.simulated ? ' (rehearsal)' : ''}</h2>
    <Menu quiet right label="More" groups={[moreItems]} />
  </div>
  <p class="muted">
    Number {participant.number}{aboutOrder}. Enrolled on {formatDateTime(participant.enrolledAt)}.
  </p>
  {#if next}
    <button
      class="primary main"
      disabled={isStarting || app.running || !check.hasPassed || !hasRig}
      onclick={start}
    >
      {isMidVisit(participant) ? 'Go on with' : 'Start'} “{nameOfVisit(design.study, next.visitId)}”
    </button>
    {#if check.faults.length > 0}<p class="callout error">The study cannot start. {check.faults[0]}</p>
    {:else if !hasRig}<p class="callout warning">A real visit needs a calibrated rig. See the Rig screen.</p>
    {:else if app.running}<p class="muted">A run is in progress on the Experiments screen.</p>
    {:else if !check.hasPassed}<p class="muted">It can start once the check below is done.</p>
    {:else if check.warnings.length > 0}<p class="callout warning">
        {check.warnings[0]}{check.warnings.length > 1
          ? ` The check below has ${plural(check.warnings.length - 1, 'more warning')}.`
          : ''}
      </p>{/if}
  {:else if participant.status === 'finished'}
    <p class="callout good">Every step is over.</p>
  {:else if participant.status === 'withdrawn'}
    <p class="callout warning">Withdrawn: {participant.withdrawalReason}</p>
  {:else}
    <p class="callout warning">Consent was not given. If that was a slip, repeat the form.</p>
  {/if}
  {#if aborted}<p class="callout warning">
      {titleOfStep(aborted, design)} was aborted. It is not run again unless you repeat it.
    </p>{/if}
  {#each participant.warnings as warning (warning)}<p class="callout warning">{warning}</p>{/each}
  {#each groups(participant.steps, ({ visitId }) => visitId) as [visitId, steps] (visitId)}
    <h3>{nameOfVisit(design.study, visitId)}</h3>
    <ol>
      {#each steps as step (step.key)}
        {@const title = titleOfStep(step, design)}
        <li class="row" class:next={step === next}>
          <span class="grow clip" {title}>{title}</span>
          <span class="muted">
            {step === next && step.state === 'todo' ? 'next' : STATES[step.state].label}
          </span>
          {#if canSkip(step, design)}
            <button
              class="quiet"
              aria-label="Skip {title}"
              onclick={() => attempt(() => skip(participant, step, design))}
            >
              Skip…
            </button>
          {/if}
          {#if step.state !== 'todo'}
            <button
              class="quiet"
              aria-label="Repeat {title}"
              onclick={() => attempt(() => repeat(participant, step, title))}
            >
              Repeat…
            </button>
          {/if}
          {#if step.reason}<p class="muted reason">
              {step.state === 'skipped' ? 'Skipped' : 'Repeated'}: {step.reason}
            </p>{/if}
        </li>
      {/each}
    </ol>
  {/each}
  {#if participant.answers.length > 0}
    <FoldedGroup title="Answers" isUsed={false}>
      <table>
        <tbody>
          {#each participant.answers as answer, i (i)}
            <tr>
              <th scope="row">
                {answer.field}{answer.isPrivate ? ' (private)' : ''}
                {#if hasSeveralVisits}<span class="muted">
                    {nameOfVisit(design.study, answer.visitId)}
                  </span>{/if}
              </th>
              <td>{textOf(answer)}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    </FoldedGroup>
  {/if}
  <Notes
    submitOnLeave
    label="Notes (these are exported)"
    rows={2}
    value={participant.notes}
    onvalue={(notes) => attempt(() => setNotes(participant, notes))}
  />
</section>

<style>
  .main {
    padding-block: 8px;
    font-size: 15px;
    white-space: normal;
  }
  ol {
    margin: 0;
    padding: 0;
  }
  li {
    gap: 0 4px;
  }
  li button {
    padding-block: 1px;
    color: var(--accent);
  }
  .next > :first-child {
    font-weight: 600;
  }
  .reason {
    width: 100%;
    padding-left: 12px;
  }
  .reason,
  td {
    overflow-wrap: anywhere;
  }
</style>
