// Takes one participant through the steps of a visit, in the window or on the command line.
import { join } from 'node:path';
import { isDue, type ParticipantView, type StepProgress } from '../../../shared/api/study';
import { idOf } from '../../../shared/model/identity';
import type { RunHeader } from '../../../shared/model/run';
import {
  answerTo,
  describeExpected,
  refusesConsent,
  type TypedAnswers,
} from '../../../shared/model/study/answers';
import { describeMissing } from '../../../shared/model/study/edits-since-enrolment';
import { nameOfVisit } from '../../../shared/model/study/orders';
import type { Form, Study } from '../../../shared/model/study/study';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { Lock } from '../../storage/lock';
import { setExclusion } from '../results/annotate-run';
import { listRuns } from '../results/run-list';
import { Runner, type RunEnvironment } from '../run/runner';
import { addEntry, requireRecord, requireValidStudy, type NewEntry, type StudyPlace } from './participants';
import { namesakesOf, runsOf, unplannedSteps, viewOf } from './progress';

/** Whoever presents the steps. A result of false or null means that the visit is left for later. */
export interface VisitHost {
  /** Who answers the trials, and whether they sound. */
  runFlags: Pick<RunHeader, 'silent' | 'listener'>;
  /** Is called before each step. */
  mayBegin(step: StepProgress): Promise<boolean>;
  showText(text: string): Promise<boolean>;
  askForm(form: Form): Promise<TypedAnswers | null>;
  /** Opens a run, and resolves when it has ended or been left. */
  perform(open: (environment: RunEnvironment, work: Work) => Promise<Runner>): Promise<Runner>;
  /** Calls `write` until it succeeds, or rejects. */
  store(write: () => Promise<void>): Promise<void>;
}

export type VisitEnding = 'finished' | 'left' | 'no-consent';

/** Throws a Refusal that names the first field that cannot take its answer, unless consent is refused. */
export function requireValidAnswers(form: Form, typed: TypedAnswers): void {
  if (refusesConsent(form, typed)) return;
  const field = form.fields.find((each) => answerTo(each, typed) === undefined);
  if (field) {
    throw new Refusal(`The field "${field.name}" of "${form.name}" needs ${describeExpected(field)}.`);
  }
}

function entryOf(step: string, form: Form, typed: TypedAnswers): NewEntry {
  requireValidAnswers(form, typed);
  if (refusesConsent(form, typed)) return { type: 'no-consent', step };
  const answers = form.fields.flatMap((field) => {
    const value = answerTo(field, typed) ?? null;
    return value === null ? [] : { fieldId: idOf(field), value, private: field.private };
  });
  return { type: 'answered', step, answers };
}

const WHY_NO_VISIT = {
  finished: 'has done every step.',
  withdrawn: 'has withdrawn. Take that back first.',
  'no-consent': 'did not consent. If that has changed, repeat the form on the Study screen.',
};

/** Throws a Refusal if what is stored does not say for certain where the participant stands. */
async function progressOf({ folder, session }: StudyPlace, key: string): Promise<ParticipantView> {
  const stored = await folder.participants.read();
  const record = requireRecord(stored, key);
  const { runs, problems } = await listRuns(folder, {}, session);
  const view = viewOf(record, runsOf(record, stored.records, runs), session);
  if (problems.length > 0) {
    throw new Refusal(
      `A run cannot be read, so a step might be done twice. Repair it or move it away. ${problems[0].message}`,
    );
  }
  if (namesakesOf(record, stored.records).length > 0) {
    throw new Refusal(
      `Two participants have the ID "${view.id}". Correct the ID of one on the Study screen.`,
    );
  }
  return view;
}

/** One visit of one participant, from its first step that is due. */
export class Visit {
  readonly name: string;

  private constructor(
    private readonly place: StudyPlace,
    private readonly study: Study,
    readonly participant: ParticipantView,
    private readonly visitId: string,
  ) {
    this.name = String(nameOfVisit(study, visitId));
  }

  /** Finds the participant's next visit, or the one that they are in. Throws a Refusal if there is none, or the study has a fault. */
  static async next(place: StudyPlace, key: string): Promise<Visit> {
    const { study } = requireValidStudy(place.session);
    const participant = await progressOf(place, key);
    const step = participant.steps.find(isDue);
    if (participant.status !== 'active' || !step) {
      const status = participant.status === 'active' ? 'finished' : participant.status;
      throw new Refusal(`"${participant.id}" ${WHY_NO_VISIT[status]}`);
    }
    const visit = new Visit(place, study, participant, step.visitId);
    for (const due of visit.dueSteps) {
      if (due.kind === 'form') visit.requireContent(study.forms, due);
      if (due.kind === 'experiment') visit.requireContent(place.session.experiments, due);
    }
    return visit;
  }

  get dueSteps(): StepProgress[] {
    return this.participant.steps.filter((step) => step.visitId === this.visitId && isDue(step));
  }

  /** Rejects with a Refusal if a step cannot start, or the participant is in a visit in another program. */
  async run(host: VisitHost): Promise<VisitEnding> {
    const { folder, session } = this.place;
    const { key } = this.participant;
    const lock = await Lock.take(join(folder.participants.path, `${key}-visit`));
    try {
      const steps = unplannedSteps(requireRecord(await folder.participants.read(), key), session);
      if (steps.length > 0) await addEntry(folder, key, { type: 'planned', steps });
      return await this.runSteps(host);
    } finally {
      await lock.release();
    }
  }

  private async runSteps(host: VisitHost): Promise<VisitEnding> {
    for (;;) {
      // What is on the disk decides each step, just as it would after a crash.
      const participant = await progressOf(this.place, this.participant.key);
      if (participant.status === 'no-consent') return 'no-consent';
      const step = participant.steps.find((each) => each.visitId === this.visitId && isDue(each));
      if (!step) return 'finished';
      const isDone =
        participant.status === 'active' && (await host.mayBegin(step)) && (await this.take(step, host));
      if (!isDone) return 'left';
    }
  }

  private async take(step: StepProgress, host: VisitHost): Promise<boolean> {
    if (step.kind === 'experiment') return this.runExperiment(step, host);
    let entry: NewEntry;
    if (step.kind === 'text') {
      if (!(await host.showText(step.content))) return false;
      entry = { type: 'read', step: step.key };
    } else {
      const form = this.requireContent(this.study.forms, step);
      const typed = await host.askForm(form);
      if (!typed) return false;
      entry = entryOf(step.key, form, typed);
      if (entry.type === 'no-consent') await host.store(() => this.excludeRunsAfter(step));
    }
    await host.store(() => addEntry(this.place.folder, this.participant.key, entry));
    return true;
  }

  /** There are such runs only if the form is repeated, and they rested on the consent that is now refused. */
  private async excludeRunsAfter(form: StepProgress): Promise<void> {
    const { steps } = await progressOf(this.place, this.participant.key);
    for (const { runId, state } of steps.slice(steps.findIndex(({ key }) => key === form.key))) {
      if (runId !== null && state !== 'excluded') {
        await setExclusion(this.place.folder, runId, 'Consent was refused.');
      }
    }
  }

  private async runExperiment(step: StepProgress, host: VisitHost): Promise<boolean> {
    const { session } = this.place;
    const { key, attempt, runId, balanceRow } = step;
    const { id, simulated } = this.participant;
    const { words } = this.study;
    const runner = await host.perform((environment, work) => {
      if (runId !== null) return Runner.resume(runId, environment, work);
      const setup = {
        design: session,
        sources: session,
        experiment: this.requireContent(session.experiments, step),
        participant: id,
        simulated,
        ...host.runFlags,
        balanceRow,
        visit: this.name,
        step: { participantKey: this.participant.key, visitId: this.visitId, key, attempt },
        ...(Object.keys(words).length > 0 && { studyWords: words }),
      };
      return Runner.begin(setup, environment, work);
    });
    return runner.summary.status !== 'interrupted' && !runner.control.aborted;
  }

  private requireContent<T extends { id?: string; name: string }>(
    items: readonly T[],
    { kind, content }: StepProgress,
  ): T {
    const item = items.find((each) => idOf(each) === content);
    if (item) return item;
    throw new Refusal(
      `${describeMissing(kind, content)} If it is gone for good, skip that step of "${this.participant.id}" on the Study screen.`,
    );
  }
}
