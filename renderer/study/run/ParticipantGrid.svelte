<!-- Who has done what: a row for each participant, and a column for each step. -->
<script lang="ts">
  import { groups } from 'd3-array';
  import type { ParticipantView } from '../../../shared/api/study';
  import { listedSteps, nameOfVisit, type StudyDesign } from '../../../shared/model/study/orders';
  import { app } from '../../state/app.svelte';
  import { participants } from '../../state/participants.svelte';
  import { studyView } from '../study-view.svelte';
  import { nextStepOf, STATES, STATUS_LABELS, titleOfStep } from './steps';

  interface Props {
    shown: ParticipantView[];
    selected: ParticipantView | undefined;
    design: StudyDesign;
    simulated: boolean;
  }
  const { shown, selected, design, simulated }: Props = $props();
  const MOST_PROBLEMS_SHOWN = 3;

  /** A participant may still have a step that the design has since lost. */
  const visits = $derived.by(() => {
    const steps = [...listedSteps(design), ...shown.flatMap((each) => each.steps)];
    const distinct = groups(steps, ({ key }) => key).map(([, alike]) => alike[0]);
    return groups(distinct, ({ visitId }) => visitId);
  });
  const columns = $derived(visits.flatMap(([, steps]) => steps));

  function cellsOf(participant: ParticipantView): { sign: string; label: string; tone: string }[] {
    const next = nextStepOf(participant);
    return columns.map(({ key, visitId }) => {
      const ofVisit = participant.steps.filter((step) => step.visitId === visitId);
      const place = ofVisit.findIndex((step) => step.key === key);
      if (place < 0) return { sign: '', label: 'not in their plan', tone: '' };
      const step = ofVisit[place];
      if (step.state !== 'todo') return STATES[step.state];
      if (step === next) return { sign: '▶', label: 'next', tone: 'next' };
      return { ...STATES.todo, sign: String(place + 1), label: `to do, as step ${place + 1}` };
    });
  }

  function keepInView(row: HTMLElement): void {
    row.scrollIntoView({ block: 'nearest' });
  }
</script>

<section class="pane stack" aria-label="Participants" aria-busy={participants.pending}>
  {#if app.liveVisit?.message}
    <div class="row callout warning" role="alert">
      <span class="grow">The visit of {app.liveVisit.participant} has stopped. {app.liveVisit.message}</span>
      <button onclick={() => (app.liveVisit = null)}>Close</button>
    </div>
  {/if}
  {#each participants.problems.slice(0, MOST_PROBLEMS_SHOWN) as { message }, i (i)}
    <p class="callout error" role="alert">{message}</p>
  {/each}
  <div class="fills scroll">
    <table>
      <thead>
        <tr>
          <th rowspan="2" scope="col">Participant</th>
          {#each visits as [visitId, steps] (visitId)}
            <th class="visit" colspan={steps.length} scope="colgroup">
              {nameOfVisit(design.study, visitId)}
            </th>
          {/each}
        </tr>
        <tr>
          {#each columns as step (step.key)}<th class="step" scope="col">
              {titleOfStep(step, design)}
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each shown as participant (participant.key)}
          {@const isSelected = participant.key === selected?.key}
          <tr
            class:isSelected
            onclick={() => (studyView.selectedKey = participant.key)}
            {@attach isSelected && keepInView}
          >
            <th scope="row">
              <button class="quiet" aria-pressed={isSelected}>{participant.id}</button>
              <span class="muted">{STATUS_LABELS[participant.status]}</span>
            </th>
            {#each cellsOf(participant) as { sign, label, tone }, i (i)}
              <td class={tone} title={label} aria-label={label}>{sign}</td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
    {#if shown.length === 0 && !participants.pending}
      <p class="empty">
        {simulated
          ? 'Nobody has rehearsed yet. A rehearsal takes no place in the real study.'
          : 'Nobody is enrolled yet.'}
        Type an ID above, and press Enrol. Use a code such as P01 and not a name, since the ID is in every export.
      </p>
    {/if}
  </div>
  <p class="muted">
    ▶ next · ✓ done · ‖ interrupted · – skipped · ⚠ aborted · ⊘ excluded · ✕ no consent · A number is the
    step’s place in that person’s order.
  </p>
</section>

<style>
  table {
    width: 100%;
  }
  thead {
    position: sticky;
    top: 0;
    background: var(--panel);
  }
  .visit {
    border-left: 1px solid var(--line);
    color: var(--text);
    text-align: center;
  }
  .step {
    min-width: 4.5em;
    font-weight: 400;
    text-align: center;
    vertical-align: bottom;
  }
  tbody tr {
    cursor: pointer;
    scroll-margin-top: 6em;
  }
  tbody th {
    padding-block: 1px;
    font-weight: 400;
    white-space: nowrap;
  }
  tbody button {
    max-width: 14em;
    overflow: hidden;
    color: var(--text);
    font-size: 13px;
    font-weight: 600;
    text-overflow: ellipsis;
    vertical-align: middle;
  }
  td {
    text-align: center;
  }
  .isSelected {
    background: var(--chosen);
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
  .next {
    color: var(--accent);
  }
</style>
