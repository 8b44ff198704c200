// What the assistant can do with a participant. Each function throws a Refusal if the workstation refuses.
import type { ParticipantView, StepProgress } from '../../../shared/api/study';
import { participantSchema } from '../../../shared/model/participant';
import type { StudyDesign } from '../../../shared/model/study/orders';
import { reasonSchema } from '../../../shared/model/study/participant-record';
import { call } from '../../api';
import TextDialog from '../../controls/TextDialog.svelte';
import { showListenerWindow } from '../../experiments/listener-window';
import { mayRunAsShown } from '../../experiments/start/changed-file';
import { save } from '../../shell/commands';
import { app, showInfo } from '../../state/app.svelte';
import { showDialog } from '../../state/dialogs.svelte';
import { editor } from '../../state/editor.svelte';
import { participants } from '../../state/participants.svelte';
import { callAsking } from '../../state/prompts';
import { storedRuns } from '../../state/stored-runs.svelte';
import { studyView } from '../study-view.svelte';
import { experimentsThatNeed } from './skipping';
import { titleOfStep } from './steps';

/** Real participants are kept beside the session's file, which must hold their design. Returns false if the user cancelled. */
export async function isReadyToStore(simulated: boolean): Promise<boolean> {
  if (!simulated && !(await mayRunAsShown())) return false;
  const needsSaving = !simulated && (editor.info.path === null || editor.dirty);
  if (needsSaving && !(await save())) return false;
  await editor.flushDraft();
  return true;
}

export async function goOn({ key, simulated }: ParticipantView): Promise<void> {
  studyView.selectedKey = key;
  if (!(await isReadyToStore(simulated))) return;
  app.liveRun = null;
  if (await callAsking('study.goOn', { key })) await showListenerWindow();
}

function askReason(title: string, explanation: string, button: string): Promise<string | null> {
  return showDialog(TextDialog, { title, explanation, button, label: 'Reason', schema: reasonSchema });
}

/** Reads the lists again after a change, also after one that failed half-way. The participant stays selected. */
async function change<T>({ key }: ParticipantView, changed: Promise<T>): Promise<T> {
  studyView.selectedKey = key;
  app.liveVisit = null;
  return changed.finally(() => Promise.all([participants.refresh(), storedRuns.refresh()]));
}

export async function skip(
  participant: ParticipantView,
  step: StepProgress,
  design: StudyDesign,
): Promise<void> {
  const needing = experimentsThatNeed(step, participant, design).map((name) => `“${name}”`);
  const warning =
    needing.length > 0 ? `Its result is needed by ${needing.join(', ')}, which cannot run without it. ` : '';
  const reason = await askReason(
    `Skip ${titleOfStep(step, design)} for ${participant.id}`,
    `${warning}The reason is stored. You can still repeat the step later.`,
    'Skip',
  );
  if (reason !== null) {
    await change(participant, call('study.skip', { key: participant.key, step: step.key, reason }));
  }
}

export async function repeat(participant: ParticipantView, step: StepProgress, title: string): Promise<void> {
  const aboutRun =
    step.runId === null
      ? ''
      : ' Its earlier run is kept, and is excluded. To take this back, include that run again on the Results screen.';
  const aboutForm =
    step.kind === 'form' ? ' The whole form is asked again, and its earlier answers no longer count.' : '';
  const reason = await askReason(
    `Repeat ${title} for ${participant.id}`,
    `The step becomes due again, and the reason is stored.${aboutRun}${aboutForm}`,
    'Repeat',
  );
  if (reason !== null) {
    await change(participant, call('study.repeat', { key: participant.key, step: step.key, reason }));
  }
}

export async function withdraw(participant: ParticipantView): Promise<void> {
  const explanation =
    'Their answers and runs are kept, and stay in the results unless you exclude them. The next person who is enrolled takes their order.';
  const reason = await askReason(`Withdraw ${participant.id}`, explanation, 'Withdraw');
  if (reason !== null) await change(participant, call('study.withdraw', { key: participant.key, reason }));
}

export async function takeBackWithdrawal(participant: ParticipantView): Promise<void> {
  await change(participant, call('study.withdraw', { key: participant.key, reason: null }));
}

export async function correctId(participant: ParticipantView): Promise<void> {
  const id = await showDialog(TextDialog, {
    title: `Correct the ID of ${participant.id}`,
    explanation:
      'Their runs get the new ID too. The old one stays in their files as a record of the change, and so in a pack.',
    button: 'Correct',
    label: 'Right ID',
    schema: participantSchema,
    initialText: participant.id,
  });
  if (id !== null) await change(participant, call('study.correctId', { key: participant.key, id }));
}

export async function setNotes({ key }: ParticipantView, notes: string): Promise<void> {
  await call('study.setNotes', { key, notes });
  await participants.refresh();
}

export async function erase(participant: ParticipantView): Promise<void> {
  const erased = await change(participant, callAsking('study.erase', { key: participant.key }));
  if (erased) showInfo('The participant is erased.');
}
