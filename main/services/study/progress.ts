// Works out who has done what. An experiment's state is read from its run, so no crash can set the two at odds.
import { group, groups } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import {
  isDue,
  type ParticipantList,
  type ParticipantView,
  type StepProgress,
} from '../../../shared/api/study';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import { idOf } from '../../../shared/model/identity';
import { editsSinceEnrolment } from '../../../shared/model/study/edits-since-enrolment';
import { nameOfVisit, planOf, type PlannedStep } from '../../../shared/model/study/orders';
import {
  answersOf,
  entriesOfStep,
  lacksConsent,
  notesOf,
  plannedStepsOf,
  presentIdOf,
  withdrawalOf,
  type ParticipantRecord,
} from '../../../shared/model/study/participant-record';
import type { Work } from '../../../shared/util/pacing';
import type { Problem } from '../../../shared/util/refusal';
import type { SessionFolder } from '../../storage/session-folder';
import { listRuns } from '../results/run-list';

const RUN_STATES = { finished: 'done', interrupted: 'interrupted', aborted: 'aborted' } as const;
const ENTRY_STATES = {
  answered: 'done',
  read: 'done',
  skipped: 'skipped',
  'no-consent': 'no-consent',
} as const;

/** Returns the steps of the visits that were added to the study after this participant was enrolled. */
export function unplannedSteps(
  record: ParticipantRecord,
  { study, experiments }: SessionDesigns,
): PlannedStep[] {
  const plannedIds = new Set(plannedStepsOf(record).map(({ visitId }) => visitId));
  if (!study || study.visits.every((visit) => plannedIds.has(idOf(visit)))) return [];
  return planOf({ study, experiments }, record.row).filter(({ visitId }) => !plannedIds.has(visitId));
}

/** Returns the others who have the same ID. Copying two folders into one can bring that about. */
export function namesakesOf(
  record: ParticipantRecord,
  all: readonly ParticipantRecord[],
): ParticipantRecord[] {
  const id = presentIdOf(record);
  return all.filter(
    (other) => other.key !== record.key && other.simulated === record.simulated && presentIdOf(other) === id,
  );
}

/** Returns the runs under a participant's ID, apart from those that a namesake did in the study. */
export function runsOf(
  record: ParticipantRecord,
  all: readonly ParticipantRecord[],
  runs: readonly RunSummary[],
): RunSummary[] {
  const id = presentIdOf(record);
  const otherKeys = namesakesOf(record, all).map(({ key }) => key);
  return runs.filter(
    ({ participant, simulated, step }) =>
      participant === id && simulated === record.simulated && !otherKeys.includes(step?.participantKey ?? ''),
  );
}

function progressOf(step: PlannedStep, record: ParticipantRecord, runs: RunSummary[]): StepProgress {
  const entries = entriesOfStep(record, step.key);
  const attempt = 1 + entries.filter(({ type }) => type === 'repeated').length;
  const ofAttempt = runs.filter((run) => run.step?.key === step.key && run.step.attempt === attempt);
  const run = ofAttempt.findLast(({ excluded }) => !excluded) ?? ofAttempt.at(-1);
  // Including a finished run again takes back the repeat that excluded it.
  const included = runs.findLast(
    (each) => each.step?.key === step.key && each.status === 'finished' && !each.excluded,
  );
  const latest = entries.at(-1);
  let state: StepProgress['state'] = 'todo';
  if (!run && included) return { ...step, state: 'done', attempt, runId: included.id, reason: null };
  if (latest && latest.type !== 'repeated') state = ENTRY_STATES[latest.type];
  else if (run) state = run.excluded ? 'excluded' : RUN_STATES[run.status];
  const reason = entries.findLast((entry) => 'reason' in entry)?.reason ?? null;
  return { ...step, state, attempt, runId: run?.id ?? null, reason };
}

function statusOf(record: ParticipantRecord, steps: StepProgress[]): ParticipantView['status'] {
  if (lacksConsent(record)) return 'no-consent';
  if (withdrawalOf(record) !== null) return 'withdrawn';
  return steps.some(isDue) || steps.length === 0 ? 'active' : 'finished';
}

/** `runs` are the participant's own. */
export function viewOf(
  record: ParticipantRecord,
  runs: RunSummary[],
  session: SessionDesigns,
): ParticipantView {
  const { key, number, row, simulated, enrolledAt } = record;
  const { study, experiments } = session;
  const planned = plannedStepsOf(record).filter(({ visitId }) => nameOfVisit(study, visitId) !== null);
  const steps = [...planned, ...unplannedSteps(record, session)].map((step) =>
    progressOf(step, record, runs),
  );
  const answers = answersOf(record, study).map(({ field, visitId, value, isPrivate }) => ({
    field: field.name,
    visitId,
    value,
    isPrivate,
  }));
  return {
    key,
    id: presentIdOf(record),
    number,
    row,
    simulated,
    enrolledAt,
    status: statusOf(record, steps),
    withdrawalReason: withdrawalOf(record),
    notes: notesOf(record),
    steps,
    answers,
    warnings: study ? editsSinceEnrolment(record, { study, experiments }) : [],
  };
}

function clashesAmong(participants: ParticipantView[]): Problem[] {
  const sharing = (field: 'id' | 'number'): ParticipantView[][] =>
    groups(participants, (each) => `${each.simulated} ${each[field]}`).flatMap(([, alike]) =>
      alike.length > 1 ? [alike] : [],
    );
  const ofIds = sharing('id').map(
    (alike) =>
      `${alike.length} participants have the ID "${alike[0].id}", and tables cannot tell them apart. Correct the ID of one.`,
  );
  const ofNumbers = sharing('number').map((alike) => {
    const ids = alike.map(({ id }) => `"${id}"`).join(' and ');
    return `${ids} were both enrolled as number ${alike[0].number}, in different folders. Both are kept, but they may have had the same order.`;
  });
  return [...ofIds, ...ofNumbers].map((message) => ({ message }));
}

/** The versions of one run are left out, since they are reported as such. */
function stepsDoneTwice(runs: readonly RunSummary[]): Problem[] {
  const counted = runs.filter(
    ({ step, excluded, otherVersions }) => step && !excluded && otherVersions.length === 0,
  );
  const byStep = groups(counted, ({ step }) => JSON.stringify([step?.participantKey, step?.key]));
  return byStep.flatMap(([, alike]) => {
    if (alike.length === 1) return [];
    const { participant, experiment, visit } = alike[0];
    const ids = alike.map(({ id }) => id).join(' and ');
    return {
      message: `"${participant}" has ${alike.length} runs for one step, "${experiment}" in "${visit}": ${ids}. All of them count until you exclude all but one.`,
    };
  });
}

/** Returns every participant with their progress in these runs. */
export async function participantsWith(
  folder: SessionFolder,
  session: SessionDesigns,
  runs: readonly RunSummary[],
): Promise<ParticipantList> {
  const { records, problems } = await folder.participants.read();
  const recordsById = group(records, presentIdOf);
  const runsById = group(runs, ({ participant }) => participant);
  const participants = records.map((record) => {
    const id = presentIdOf(record);
    return viewOf(record, runsOf(record, recordsById.get(id) ?? [], runsById.get(id) ?? []), session);
  });
  return { participants, problems: [...problems, ...clashesAmong(participants), ...stepsDoneTwice(runs)] };
}

/** Returns every participant with their progress. A run that cannot be read is among the problems. */
export async function listParticipants(
  folder: SessionFolder,
  session: SessionDesigns,
  work: Work = {},
): Promise<ParticipantList> {
  const { runs, problems: ofRuns } = await listRuns(folder, work, session);
  const { participants, problems } = await participantsWith(folder, session, runs);
  return { participants, problems: [...problems, ...ofRuns] };
}
