// Writes a whole study for a paper's Methods section: who took part, what they did, on which rig, and what was left out.
import { groups } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import type { ParticipantView } from '../../../shared/api/study';
import { idOf } from '../../../shared/model/identity';
import type { Rig } from '../../../shared/model/rigs/rig';
import { designFor } from '../../../shared/model/session';
import { EARS, type Stimulus } from '../../../shared/model/stimuli/stimulus';
import { nameOfStep, peopleForFullBalance, type StudyDesign } from '../../../shared/model/study/orders';
import { experimentNamesOf, isGroup, type StudyStep } from '../../../shared/model/study/study';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, plural } from '../../../shared/util/units';
import { closingSentences, rigSentence, withCitation } from '../../analysis/methods';
import { experimentParagraphs } from '../../experiment/descriptions/methods-text';
import { readJournal } from '../../storage/journal';
import { presentDesignHash } from '../results/design-changes';
import { listRuns } from '../results/run-list';
import { APP_VERSION } from '../version';
import { requireValidStudy, type StudyPlace } from './participants';
import { participantsWith } from './progress';
import { valuesForDesign } from './values-for-design';

const listWithAnd = new Intl.ListFormat('en-GB');

function describeStep(step: StudyStep): string {
  if ('text' in step) return 'a text to read';
  if (!isGroup(step)) return 'form' in step ? `the form “${step.form}”` : `“${step.experiment}”`;
  const steps = step.steps.map(describeStep);
  if (step.order === 'fixed') return `(${steps.join(', then ')})`;
  return `(${listWithAnd.format(steps)}, in ${step.order === 'balanced' ? 'a balanced' : 'a random'} order)`;
}

function orderSentences(design: StudyDesign, participants: ParticipantView[]): string[] {
  const visits = design.study.visits.map(
    ({ name, steps }) => `The visit “${name}” had ${steps.map(describeStep).join(', then ')}.`,
  );
  const earlierCount = participants.filter(({ warnings }) => warnings.length > 0).length;
  if (earlierCount > 0) {
    visits.push(
      `[Check this: the visits or forms were changed after ${plural(earlierCount, 'participant')} had been enrolled.]`,
    );
  }
  const rowCount = peopleForFullBalance(design);
  if (rowCount === 1) return visits;
  const finished = participants.filter(({ status }) => status === 'finished');
  const method = `Balanced orders followed Williams designs, taken row by row in the order of enrolment, which gave ${rowCount} orders.`;
  if (finished.length === 0) return [...visits, method];
  const byRow = groups(finished, ({ row }) => row % rowCount).map(([, alike]) => alike.length);
  const isEven = byRow.length === rowCount && byRow.every((count) => count === byRow[0]);
  return [
    ...visits,
    method,
    isEven
      ? `Each was completed by ${plural(byRow[0], 'participant')}.`
      : `The balance was not complete: those who finished covered ${byRow.length} of them${byRow.length === rowCount ? ', but not equally often' : ''}.`,
  ];
}

function participantSentences(participants: ParticipantView[]): string[] {
  const withStatus = (status: ParticipantView['status']): ParticipantView[] =>
    participants.filter((each) => each.status === status);
  const reasons = withStatus('withdrawn').map(({ id, withdrawalReason }) => `${id}: “${withdrawalReason}”`);
  const counts: [number, string][] = [
    [withStatus('finished').length, 'finished'],
    [withStatus('active').length, 'had not finished'],
    [withStatus('no-consent').length, 'did not consent'],
    [reasons.length, `withdrew (${reasons.join('; ')})`],
  ];
  const parts = counts.filter(([count]) => count > 0).map(([count, what]) => `${count} ${what}`);
  return [
    parts.length > 0
      ? `Of ${plural(participants.length, 'enrolled participant')}, ${listWithAnd.format(parts)}.`
      : 'Nobody was enrolled yet.',
  ];
}

function omissionSentences(
  design: StudyDesign,
  participants: ParticipantView[],
  runs: RunSummary[],
): string[] {
  const excluded = runs.flatMap(({ participant, experiment, visit, exclusionReason }) =>
    exclusionReason === null ? [] : `“${experiment}” of ${participant} in “${visit}” (“${exclusionReason}”)`,
  );
  const skipped = participants.flatMap(({ id, steps }) =>
    steps.flatMap((step) =>
      step.state === 'skipped' && step.kind !== 'text'
        ? `“${nameOfStep(step, design) ?? 'a deleted step'}” of ${id} (“${step.reason}”)`
        : [],
    ),
  );
  const aborted = runs.flatMap((run) =>
    run.status === 'aborted' && !run.excluded
      ? `“${run.experiment}” of ${run.participant} in “${run.visit}”`
      : [],
  );
  const listed = (items: string[], noun: string, what: string): string =>
    items.length > 0
      ? `${plural(items.length, noun)} ${items.length === 1 ? 'was' : 'were'} ${what}: ${items.join('; ')}.`
      : '';
  return [
    listed(excluded, 'run', 'excluded') || (runs.length > 0 ? 'No run was excluded.' : ''),
    listed(aborted, 'run', 'aborted'),
    listed(skipped, 'step', 'skipped'),
  ];
}

function describeRig(rig: Rig): string {
  const ears = EARS.map((ear) => {
    const { fullScaleDbSpl, calibratedAt } = rig[ear];
    const date = calibratedAt ? ` (measured on ${calibratedAt.slice(0, 'YYYY-MM-DD'.length)})` : '';
    return `${formatNumber(Number(fullScaleDbSpl))} dB SPL on the ${ear}${date}`;
  });
  return `the rig “${rig.name}” (${rig.device.name}, ${rig.device.hostApi}), where a full-scale sine gave ${ears.join(' and ')}. ${rigSentence(rig)}`;
}

/** The rigs are those in the runs' own files, and not the one in use today. */
async function rigsOf(
  { folder }: StudyPlace,
  runs: RunSummary[],
  work: Work,
): Promise<{ sentences: string[]; latest: Rig | null }> {
  const checkpoint = makeCheckpoint(work);
  const counts = new Map<string, number>();
  let latest: Rig | null = null;
  for (const [i, { id, silent }] of runs.entries()) {
    await checkpoint(i / runs.length);
    const { rig } = (await readJournal(folder.journalPath(id))).header;
    latest = rig ?? latest;
    const text = rig && !silent ? `played on ${describeRig(rig)}` : 'silent.';
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const sentences = [...counts].map(
    ([text, count]) => `${plural(count, 'run')} ${count === 1 ? 'was' : 'were'} ${text}`,
  );
  return { sentences, latest };
}

/**
 * Returns the text about the real or the rehearsed study. `presentRig` stands in if no run has one yet. Rejects with a
 * Refusal if the study has a fault, or a file of it cannot be read.
 */
export async function studyMethods(
  place: StudyPlace,
  simulated: boolean,
  presentRig: Rig | null,
  work: Work = {},
): Promise<string> {
  const { folder, session } = place;
  const design = requireValidStudy(session);
  const listed = await listRuns(folder, work, session);
  const everyone = await participantsWith(folder, session, listed.runs);
  const stored = await folder.participants.read();
  const problem = listed.problems.at(0) ?? stored.problems.at(0);
  if (problem) {
    throw new Refusal(`The numbers would be wrong, since a file cannot be read. ${problem.message}`);
  }
  const participants = everyone.participants.filter((each) => each.simulated === simulated);
  const runs = listed.runs.filter((run) => run.step && run.simulated === simulated);
  const included = runs.filter(({ excluded }) => !excluded);
  const rigs = await rigsOf(place, included, work);
  const rig = rigs.latest ?? presentRig;
  const paragraphs = [
    [
      simulated ? 'This was a rehearsal.' : '',
      ...participantSentences(participants),
      ...orderSentences(design, participants),
      ...omissionSentences(design, participants, runs),
    ],
  ];
  const played: Stimulus[] = [];
  for (const name of experimentNamesOf(design.study)) {
    const [experiment] = session.experiments.filter((each) => each.name === name);
    const { values } = await valuesForDesign(place, experiment);
    const context = {
      ...designFor(session, experiment),
      ...values,
      rig,
      openSoundFile: folder.openSoundFile,
    };
    const { paragraphs: own, stimuli } = await experimentParagraphs(context, experiment, work);
    const designHash = await presentDesignHash(folder, session, experiment);
    const otherCount = included.filter(
      (run) => run.experimentId === idOf(experiment) && run.designHash !== designHash,
    ).length;
    const aboutDesigns =
      otherCount > 0
        ? `[Check this: ${plural(otherCount, 'run')} had another design than the one described here.]`
        : '';
    paragraphs.push([`Experiment “${name}”.`, aboutDesigns, ...own.flat()]);
    played.push(...stimuli);
  }
  const rigIfNoRuns = included.length > 0 ? null : rig;
  paragraphs.push([
    ...closingSentences(played, session.sampleRateHz, rigIfNoRuns, APP_VERSION),
    ...rigs.sentences,
  ]);
  return withCitation(paragraphs, played);
}
