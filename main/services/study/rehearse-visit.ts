// Rehearses one visit with nobody attending: given answers to its forms, and a simulated listener in its runs.
import { idOf } from '../../../shared/model/identity';
import { isCalibrated } from '../../../shared/model/rigs/rig';
import { designFor } from '../../../shared/model/session';
import { refusesConsent, type TypedAnswers } from '../../../shared/model/study/answers';
import { planOf, type PlannedStep } from '../../../shared/model/study/orders';
import { presentIdOf } from '../../../shared/model/study/participant-record';
import { experimentNamesOf, type Form } from '../../../shared/model/study/study';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { checkRun } from '../../experiment/run-check/run-check';
import { simulatedListener } from '../../experiment/simulation/simulated-listener';
import type { RehearsalOutput } from '../run/rehearsal';
import type { Runner } from '../run/runner';
import { enrol, requireValidStudy, type StudyPlace } from './participants';
import { valuesForDesign } from './values-for-design';
import { requireValidAnswers, Visit, type VisitEnding } from './visit';

const LISTENER = { midpoint: null, spread: null };

export interface VisitRehearsal extends RehearsalOutput {
  id: string;
  answers: TypedAnswers;
  silent: boolean;
  /** Once this is true, no further step begins. */
  isInterrupted(): boolean;
  /** Gets each run before it is performed. */
  onRun(runner: Runner): void;
  /** Gets what has changed in the study since the participant's enrolment, before the first step. */
  onWarnings?(warnings: string[]): void;
}

/** Throws a Refusal if any experiment of the study could not start. */
async function requireExperimentsUsable(place: StudyPlace, { rig }: RehearsalOutput): Promise<void> {
  const { folder, session } = place;
  const names = experimentNamesOf(requireValidStudy(session).study);
  for (const experiment of session.experiments.filter(({ name }) => names.includes(name))) {
    const { values, faults } = await valuesForDesign(place, experiment);
    const context = {
      ...designFor(session, experiment),
      ...values,
      rig: isCalibrated(rig) ? rig : null,
      openSoundFile: folder.openSoundFile,
    };
    const problems =
      faults.length > 0 ? faults : (await checkRun(context, experiment)).problems.map(describeProblem);
    if (problems.length > 0) {
      throw new Refusal([`"${experiment.name}" cannot start.`, ...problems].join('\n  '));
    }
  }
}

/** Throws a Refusal for an answer that fits no field, and for a field in these steps that lacks a fitting one. */
function requireAnswersFor(steps: PlannedStep[], forms: Form[], answers: TypedAnswers): void {
  const names = forms.flatMap(({ fields }) => fields.map(({ name }) => name));
  const unknown = Object.keys(answers).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new Refusal(`No form has a field "${unknown}". There are: ${names.join(', ') || 'none'}.`);
  }
  for (const form of steps.flatMap(({ kind, content }) =>
    forms.filter((each) => kind === 'form' && idOf(each) === content),
  )) {
    requireValidAnswers(form, answers);
    if (refusesConsent(form, answers)) return;
  }
}

/**
 * Rehearses the participant's next visit, or the rest of an interrupted one, and enrols them if they are new. It throws
 * a Refusal before anything is stored if the study or an answer has a fault. `unused` names the answers to other forms.
 */
export async function rehearseVisit(
  place: StudyPlace,
  { id, answers, silent, isInterrupted, onRun, onWarnings, ...output }: VisitRehearsal,
): Promise<{ visit: string; ending: VisitEnding; unused: string[] }> {
  const design = requireValidStudy(place.session);
  const { forms } = design.study;
  const { records } = await place.folder.participants.read();
  let record = records.find((each) => each.simulated && presentIdOf(each) === id);
  if (!record) {
    const plan = planOf(design, 0);
    requireAnswersFor(
      plan.filter(({ visitId }) => visitId === plan[0].visitId),
      forms,
      answers,
    );
  }
  await requireExperimentsUsable(place, output);
  record ??= await enrol(place, id, true);
  const visit = await Visit.next(place, record.key);
  onWarnings?.(visit.participant.warnings);
  requireAnswersFor(visit.dueSteps, forms, answers);
  const asked = new Set<string>();
  const ending = await visit.run({
    runFlags: { silent, listener: LISTENER },
    mayBegin: () => Promise.resolve(!isInterrupted()),
    showText: () => Promise.resolve(true),
    askForm({ fields }) {
      for (const { name } of fields) asked.add(name);
      return Promise.resolve(answers);
    },
    async perform(open) {
      // A run that was begun by hand has no simulated listener of its own.
      const answerer = simulatedListener(LISTENER);
      const runner = await open({ ...output, folder: place.folder, attended: false, answerer }, {});
      onRun(runner);
      if (isInterrupted()) runner.control.command('leave');
      await runner.perform();
      return runner;
    },
    store: (write) => write(),
  });
  return { visit: visit.name, ending, unused: Object.keys(answers).filter((name) => !asked.has(name)) };
}
