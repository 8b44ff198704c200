// The words and signs for the steps of a study.
import { isDue, type ParticipantView, type StepProgress } from '../../../shared/api/study';
import { nameOfStep, type PlannedStep, type StudyDesign } from '../../../shared/model/study/orders';

const TEXT_SHOWN_LENGTH = 24;

export const STATES: Record<StepProgress['state'], { sign: string; label: string; tone: string }> = {
  todo: { sign: '', label: 'to do', tone: 'muted' },
  done: { sign: '✓', label: 'done', tone: 'good' },
  interrupted: { sign: '‖', label: 'interrupted', tone: 'warning' },
  skipped: { sign: '–', label: 'skipped', tone: 'warning' },
  aborted: { sign: '⚠', label: 'aborted', tone: 'error' },
  excluded: { sign: '⊘', label: 'excluded', tone: 'error' },
  'no-consent': { sign: '✕', label: 'no consent', tone: 'error' },
};

export const STATUS_LABELS: Record<ParticipantView['status'], string> = {
  active: '',
  finished: 'finished',
  withdrawn: 'withdrawn',
  'no-consent': 'no consent',
};

export function titleOfStep(step: PlannedStep, design: StudyDesign): string {
  const name = nameOfStep(step, design) ?? `Deleted ${step.kind}`;
  if (step.kind !== 'text') return name;
  return `“${name.length > TEXT_SHOWN_LENGTH ? `${name.slice(0, TEXT_SHOWN_LENGTH).trim()}…` : name}”`;
}

/** Returns the step that the main button would start, if any. */
export function nextStepOf({ status, steps }: ParticipantView): StepProgress | undefined {
  return status === 'active' ? steps.find(isDue) : undefined;
}

/** True if the participant has begun the visit that is due, and not finished it. */
export function isMidVisit(participant: ParticipantView): boolean {
  const visitId = nextStepOf(participant)?.visitId;
  return participant.steps.some(
    (step) => step.visitId === visitId && (step.state !== 'todo' || step.attempt > 1),
  );
}

/** Returns whom to select before the user has: the latest who was interrupted, or else the latest. */
export function usualParticipant(participants: ParticipantView[]): ParticipantView | undefined {
  return participants.findLast(isMidVisit) ?? participants.at(-1);
}
