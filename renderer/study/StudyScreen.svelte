<script lang="ts">
  import { call } from '../api';
  import Segmented from '../controls/Segmented.svelte';
  import LivePanel from '../experiments/LivePanel.svelte';
  import MethodsDialog from '../experiments/trial/MethodsDialog.svelte';
  import { save } from '../shell/commands';
  import { app, attempt } from '../state/app.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { participants } from '../state/participants.svelte';
  import { confirmedDespiteRisk } from '../state/prompts';
  import CheckSummary from './CheckSummary.svelte';
  import { setStudy } from './design/study-editor';
  import StudyDesigner from './design/StudyDesigner.svelte';
  import EnrolField from './run/EnrolField.svelte';
  import ParticipantGrid from './run/ParticipantGrid.svelte';
  import ParticipantPanel from './run/ParticipantPanel.svelte';
  import { usualParticipant } from './run/steps';
  import VisitPanel from './run/VisitPanel.svelte';
  import { StudyCheck } from './study-check.svelte';
  import { studyView } from './study-view.svelte';

  const check = new StudyCheck();
  const { study, experiments } = $derived(editor.session);
  const isDesigning = $derived(studyView.tab === 'design' && !editor.isLocked);
  const hasReal = $derived(participants.all.some((each) => !each.simulated));
  const simulated = $derived(studyView.simulated ?? (!hasReal && !app.calibrated));
  const shown = $derived(participants.all.filter((each) => each.simulated === simulated));
  const selected = $derived(
    shown.find(({ key }) => key === studyView.selectedKey) ?? usualParticipant(shown),
  );

  function showTab(tab: typeof studyView.tab): void {
    studyView.tab = tab;
    if (tab === 'run') void participants.refresh();
  }

  async function toggleLock(): Promise<void> {
    const detail = 'An edit can make later results differ from those that you have.';
    if (editor.isLocked && !(await confirmedDespiteRisk('Unlock the design?', detail, 'Unlock'))) return;
    setStudy({ locked: !editor.isLocked });
    showTab('run');
    // The lock is in the session's file, which is what the assistant opens.
    if (editor.info.path !== null) await save();
  }

  async function showMethods(): Promise<void> {
    await editor.flushDraft();
    const paragraph = await call('study.methods', { simulated });
    await showDialog(MethodsDialog, { paragraph });
  }
</script>

{#if study}
  {@const design = { study, experiments }}
  {#if app.liveVisit && app.isInVisit}
    <VisitPanel visit={app.liveVisit} {design} />
  {:else if app.liveRun && editor.isLocked}
    <LivePanel live={app.liveRun} />
  {:else}
    <div class="row bar">
      {#if !editor.isLocked}
        <Segmented
          label="View"
          value={studyView.tab}
          choices={[
            ['run', 'Participants'],
            ['design', 'Design'],
          ]}
          onvalue={showTab}
        />
      {/if}
      {#if !isDesigning}
        <Segmented
          label="Kind of participant"
          value={simulated}
          choices={[
            [false, 'Real'],
            [true, 'Rehearsal'],
          ]}
          onvalue={(value) => (studyView.simulated = value)}
        />
        <EnrolField {simulated} />
      {/if}
      <span class="grow"></span>
      <button onclick={() => attempt(showMethods)}>Methods…</button>
      <button
        title={editor.isLocked ? undefined : 'Hides all editing, for an assistant'}
        onclick={() => attempt(toggleLock)}
      >
        {editor.isLocked ? 'Unlock the design…' : 'Lock the design'}
      </button>
    </div>
    <div class="fills screen">
      {#if isDesigning}
        <StudyDesigner {study} />
      {:else}
        <ParticipantGrid {shown} {selected} {design} {simulated} />
      {/if}
      <aside class="pane stack loose" aria-label="Details">
        {#if selected && !isDesigning}
          {#key selected.key}<ParticipantPanel participant={selected} {design} {check} />{/key}
        {/if}
        <CheckSummary {check} {design} />
      </aside>
    </div>
  {/if}
{/if}

<style>
  .bar {
    align-items: start;
    gap: 6px 12px;
    padding: 8px 12px;
    border-bottom: 1px solid var(--line);
  }
  .screen {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 340px;
  }
</style>
